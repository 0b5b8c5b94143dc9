"""GEXF 1.1 to 1.3, as Gephi writes it. Edges are undirected unless it says otherwise; nested nodes are flattened.

networkx's reader is not used: it expands entities, rounds weights to floats, and refuses mixed graphs.
"""

from layoutlab.formats.building.attributed import AttributedGraph, Edge, stated_direction
from layoutlab.formats.reading import Reading, shown
from layoutlab.formats.source import markup
from layoutlab.formats.source.opening import Source
from layoutlab.formats.values import tidy_name
from layoutlab.model.errors import InputError

_TIMELESS = "the graph changes over time: every edge counts, whenever it exists, with its last weight"


def recognises(source: Source) -> bool:
    return markup.root_of(source) == "gexf"


class _Handler:
    def __init__(self) -> None:
        self.graph: AttributedGraph | None = None
        self._open: list[tuple[str, dict[str, str]]] = []
        # The attributes that are declared for edges: titles by id, and defaults by title.
        self._titles: dict[str, str] = {}
        self._defaults: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if not self._open and tag != "gexf":
            raise InputError(f"this is XML but not GEXF: its root is {shown(tag)}", line=line)
        if tag == "graph":
            if self.graph is not None:
                raise InputError("a GEXF file holds one graph, and this is a second", line=line)
            directed = stated_direction(attributes.get("defaultedgetype", "undirected"), line)
            self.graph = AttributedGraph(directed)
        elif self.graph is not None:
            attributes = self._element(self.graph, tag, attributes, line)
        self._open.append((tag, attributes))

    def _element(self, graph: AttributedGraph, tag: str, attributes: dict[str, str], line: int) -> dict[str, str]:
        if tag == "node":
            graph.add_node(attributes.get("id"), attributes, line)
            graph.drawn[tidy_name(attributes["id"])] = attributes.get("label", "")
        elif tag == "edge":
            attributes = self._defaults | attributes
            ends = attributes.pop("source", ""), attributes.pop("target", "")
            graph.edges.append(Edge(*ends, attributes, line, stated_direction(attributes.pop("type", None), line)))
        elif tag == "attribute" and self._open[-1][1].get("class") == "edge":
            name = attributes.get("id", "")
            self._titles[name] = "weight" if name == "weight" else attributes.get("title", name)
        elif tag == "attvalue" and self._open[-2:][0][0] == "edge":
            name = attributes.get("for", attributes.get("id", ""))
            self._open[-2][1][self._titles.get(name, name)] = attributes.get("value", "")
        if attributes.keys() & {"start", "end", "timestamp", "timestamps", "intervals"} and not graph.notes:
            graph.notes.append(_TIMELESS)
        return attributes

    def text(self, content: str) -> None:
        if len(self._open) > 3 and self._open[-1][0] == "default" and self._open[-3][1].get("class") == "edge":
            title = self._titles.get(self._open[-2][1].get("id", ""), "")
            if title != "type":  # That name is taken by the edge's direction.
                self._defaults[title] = self._defaults.get(title, "") + content

    def end(self, tag: str) -> None:
        self._open.pop()


def read(source: Source) -> Reading:
    handler = _Handler()
    markup.parse(source, handler.start, handler.end, handler.text)
    if handler.graph is None:
        raise InputError("the file holds no graph")
    return handler.graph.reading("GEXF", source.options)
