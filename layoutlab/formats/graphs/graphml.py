"""GraphML. Nested graphs are flattened, and yEd's node labels are names.

networkx's reader is not used: it rounds weights to floats, overlooks their defaults, and refuses mixed graphs.
"""

import re
from collections.abc import Iterator

from layoutlab.formats.building.attributed import AttributedGraph, Edge, stated_direction
from layoutlab.formats.reading import Reading, shown
from layoutlab.formats.source import markup
from layoutlab.formats.source.opening import Source
from layoutlab.formats.values import is_numeric, tidy_name
from layoutlab.model.errors import InputError

_ARROWS = "some edges are drawn without an arrow at their target, yet run from source to target; see --undirected"
_NUMBERS = "some edges are labelled with numbers, which are weights only with --columns weight=label"


def recognises(source: Source) -> bool:
    """Any XML, so that other kinds are refused by name."""
    return re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|html)", source.head, re.IGNORECASE) is not None


class _Handler:
    def __init__(self) -> None:
        self.graphs: list[AttributedGraph] = []
        self._key_names: dict[str, str] = {}
        self._edge_defaults: dict[str, str] = {}
        # The open elements: tag, XML attributes, the data found inside so far, and line.
        self._open: list[tuple[str, dict[str, str], dict[str, str], int]] = []
        self._directions: list[bool | None] = []
        # The open data element, and what drawing programs keep inside it: each with its own text.
        self._inside: list[list[str]] = []

    def start(self, tag: str, attributes: dict[str, str], line: int) -> None:
        if self._inside:
            self._inside.append([])
            is_headless = tag == "Arrows" and attributes.get("target") == "none"
            if is_headless and any(self._directions[-1:]):
                self._note(_ARROWS)
            return
        if not self._open and tag != "graphml":
            raise InputError(f"this is XML but not GraphML or GEXF: its root is {shown(tag)}", line=line)
        if tag == "hyperedge" or (tag in ("node", "edge") and not self._directions):
            raise InputError(f"cannot read a {tag} here", line=line)
        data = dict(self._edge_defaults) if tag == "edge" else {}
        self._open.append((tag, attributes, data, line))
        if tag == "graph":
            direction = stated_direction(attributes.get("edgedefault"), line)
            if not self._directions:
                self.graphs.append(AttributedGraph(direction))
            self._directions.append(direction)
        elif tag == "node":
            self.graphs[-1].add_node(attributes.get("id"), data, line)
        elif tag in ("data", "default"):
            self._inside.append([])

    def _note(self, text: str) -> None:
        if self.graphs and text not in self.graphs[-1].notes:
            self.graphs[-1].notes.append(text)

    def text(self, content: str) -> None:
        if self._inside:
            self._inside[-1].append(content)

    def end(self, tag: str) -> None:
        text = "".join(self._inside.pop()) if self._inside else ""
        if self._inside:
            if tag in ("NodeLabel", "Label.Text") and text.strip() and self._open[-2][0] == "node":
                self.graphs[-1].drawn.setdefault(tidy_name(self._open[-2][1]["id"]), text)
            elif tag in ("EdgeLabel", "Label.Text") and is_numeric(text.strip()) and self._open[-2][0] == "edge":
                self._open[-2][2].setdefault("label", text.strip())
                self._note(_NUMBERS)
            return
        tag, attributes, data, line = self._open.pop()
        if tag in ("data", "default"):
            key = attributes.get("key", tag)
            self._open[-1][2][self._key_names.get(key, key)] = text
        elif tag == "key":
            key = attributes.get("id", "")
            self._key_names[key] = attributes.get("attr.name", key)
            if "default" in data and attributes.get("for", "all") in ("edge", "all"):
                self._edge_defaults[self._key_names[key]] = data["default"]
        elif tag == "graph":
            self._directions.pop()
        elif tag == "edge":
            own = stated_direction(attributes.get("directed"), line)
            ends = attributes.get("source", ""), attributes.get("target", "")
            self.graphs[-1].edges.append(Edge(*ends, data, line, self._directions[-1] if own is None else own))


def read(source: Source) -> Iterator[Reading]:
    handler = _Handler()
    markup.parse(source, handler.start, handler.end, handler.text)
    return (graph.reading("GraphML", source.options) for graph in handler.graphs)
