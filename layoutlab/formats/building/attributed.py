"""What GraphML, GML, DOT and node-link JSON share: nodes with ids, and edges with attributes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from layoutlab.formats.building import doubts
from layoutlab.formats.building.arcs import Arcs
from layoutlab.formats.reading import Aliased, Options, Reading, shown
from layoutlab.formats.values import distinct_names, key, telling_names, tidy_name
from layoutlab.model.errors import InputError


@dataclass(frozen=True, slots=True)
class Edge:
    """`directed` is None where the edge follows the graph."""

    source: str
    target: str
    attributes: Mapping[str, str]
    line: int = 0
    directed: bool | None = None


def spelling(name: str, names: Iterable[str]) -> str:
    """Keys that differ by case are different keys. Where `name` itself is absent, one such may stand in for it."""
    alike = sorted({other for other in names if other.lower() == name.lower()})
    if len(alike) > 1 and name not in alike:
        advice = "choose with --columns weight=NAME" if name.lower() == "weight" else f"rename one to {shown(name)}"
        raise InputError(f"both {shown(alike[0])} and {shown(alike[1])} could be the {name}: {advice}")
    return alike[0] if len(alike) == 1 else name


def value_of(name: str, attributes: Mapping[str, str]) -> str | None:
    return attributes[name] if name in attributes else attributes.get(spelling(name, attributes))


def stated_direction(text: str | None, line: int) -> bool | None:
    if text is not None and doubts.direction(text) is None:
        raise InputError(f"{shown(text)} is neither directed nor undirected", line=line or None)
    return None if text is None else doubts.direction(text)


@dataclass
class AttributedGraph:
    """`directed` is None if the file does not say. `drawn` has the labels that a drawing shows, by node id."""

    directed: bool | None = None
    nodes: dict[str, Mapping[str, str]] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    drawn: dict[str, str] = field(default_factory=dict)

    def add_node(self, id: str | None, attributes: Mapping[str, str], line: int | None = None) -> None:
        name = tidy_name(id or "")
        if not name or name in self.nodes:
            raise InputError(f"two nodes have the id {shown(name)}" if name else "a node has no id", line=line)
        self.nodes[name] = attributes

    def attribute_names(self) -> list[str]:
        return sorted({name for edge in self.edges for name in edge.attributes})

    def reading(self, format: str, options: Options) -> Reading:
        arcs, index = Arcs(options), {id: at for at, id in enumerate(self.nodes)}
        present = self.attribute_names()
        weight, flag = (spelling(str(name), present) for name in (options.columns.get("weight", "weight"), "directed"))
        flags = {text: doubts.direction(text) for text in {edge.attributes.get(flag, "") for edge in self.edges}}
        if odd := [text for text, directed in flags.items() if text and directed is None]:
            arcs.notes.append(f"the edge attribute {shown(flag)} is unused where it is {shown(min(odd))}")
        if "weight" in options.columns and weight not in present:
            raise InputError(f"no edge has the attribute {shown(weight)} that --columns names")
        is_unstated = False
        for edge in self.edges:
            try:
                u, v = (index[end if end in index else tidy_name(end)] for end in (edge.source, edge.target))
            except KeyError as error:
                cause = f"an edge names the node {shown(error.args[0])}, which is not declared"
                raise InputError(cause, line=edge.line or None) from None
            directed = flags[edge.attributes.get(flag, "")]
            directed = edge.directed if directed is None else directed
            directed = self.directed if directed is None else directed
            is_unstated |= directed is None
            (arcs.add_edge if directed is False else arcs.add)(u, v, edge.attributes.get(weight, "1"), edge.line)
        arcs.notes += self.notes + self._unused([name for name in present if name != weight], options)
        if is_unstated and not options.undirected:
            arcs.notes.append("the file does not say whether it is directed, and was read as if so; see --undirected")
        labels, aliases = self._names()
        reading = arcs.reading(format, labels, directed=self.directed is not False or bool(self.edges))
        return reading if aliases == labels else replace(reading, digraph=Aliased.of(reading.digraph, aliases))

    def _unused(self, names: list[str], options: Options) -> list[str]:
        notes = [] if options.unweighted else doubts.unused_fields(names, "edge attribute")
        for name in names:
            if key(name) in doubts.RELATIONS:
                kinds = {edge.attributes[name] for edge in self.edges if name in edge.attributes}
                if any(doubts.direction(kind, "type") not in (None, self.directed) for kind in kinds):
                    notes.append(f"the edge attribute {shown(name)} speaks of direction, and is unused")
                notes += doubts.merged_relations(kinds, f"the edge attribute {shown(name)}")
        return notes

    def _names(self) -> tuple[list[str], list[str]]:
        """The labels, and the names in files of version 0.1, which knew neither drawn labels nor the case of keys."""
        ids, nodes = list(self.nodes), list(self.nodes.values())
        folded = [{name.lower(): text for name, text in node.items()} for node in nodes]
        labels = _telling(ids, [lower | dict(node) for lower, node in zip(folded, nodes, strict=True)])
        if labels == ids and self.drawn:
            labels = distinct_names([self.drawn.get(id, "") for id in ids], ids)
        return labels, _telling(ids, folded)


def _telling(ids: list[str], nodes: list[dict[str, str]]) -> list[str]:
    choices = (telling_names(ids, [node.get(name) for node in nodes]) for name in ("label", "name"))
    return next((labels for labels in choices if labels != ids), ids)
