"""Graphviz's DOT language. An arc runs the way its arrow is drawn, so `dir` counts; ports and styles do not.

pydot is not used: its parser takes time exponential in the nesting of subgraphs, and leaves their edges unexpanded.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from layoutlab.formats.building.attributed import AttributedGraph, Edge, spelling, value_of
from layoutlab.formats.reading import Options, Reading, shown
from layoutlab.formats.source.opening import Source
from layoutlab.formats.values import tidy_name
from layoutlab.model.errors import InputError, TooLargeError
from layoutlab.model.text import counted

MAX_NESTING = 100
# `{a b c} -> {d e f}` is short for nine edges, so a small file can stand for very many.
MAX_EXPANDED_EDGES = 10_000_000

_SKIP = r"(?:\s++|//.*+|(?<!\w)#.*+|/\*(?s:.*?)\*/)*+"
_QUOTED = r'"(?:[^"\\]++|\\(?s:.))*+"'
_WORD = r"[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*+"
_TOKEN = re.compile(
    rf"{_SKIP}(?:(?P<quoted>{_QUOTED})|(?P<word>{_WORD}|-?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?+(?![\w.]))"
    r"|(?P<mark>->|--|[{}\[\];,:=+<]|\Z)"
    # Graphviz takes a `#` that touches a name for a comment too, but in `C# -> D` it is meant as part of the name.
    r"|(?P<comment>#(?!.*(?:->|--|[;\[\]{}])).*[^\W\d].*)|(?P<bad>\S{1,20}))"
)
_OPENING = re.compile(rf"{_SKIP}(strict\s+)?(di)?graph\b{_SKIP}({_QUOTED}|[\w.-]++)?{_SKIP}\{{", re.IGNORECASE)
_KEYWORDS = frozenset(["strict", "graph", "digraph", "subgraph", "node", "edge"])
_BACKWARDS = "edges with dir=back were reversed, as they are drawn"
_GLUED = "a `#` that touches a name starts a comment; if it is part of the name, put the name in double quotes"


class _Token(NamedTuple):
    """`kind` is `id`, a keyword, a mark such as `->`, or empty at the end."""

    kind: str
    text: str
    line: int


def recognises(source: Source) -> bool:
    return _OPENING.match(source.head) is not None


def read(source: Source) -> Iterator[Reading]:
    parser = _Parser(_tokens(source.text, source.notes))
    while parser.next.kind:
        graph = parser.graph()
        _settle_weights(graph, source.options)
        yield graph.reading("DOT", source.options)


def _settle_weights(graph: AttributedGraph, options: Options) -> None:
    """To Graphviz, `weight` says how straight to draw an edge. It is taken for data only if every edge has one."""
    if options.weighted or "weight" in options.columns:
        return
    weight = spelling("weight", graph.attribute_names())
    given = [edge.attributes[weight] for edge in graph.edges if weight in edge.attributes]
    if 0 < len(given) < len(graph.edges):
        graph.edges = [replace(edge, attributes={**edge.attributes, weight: "1"}) for edge in graph.edges]
        note = "only some edges have a `weight`, so it was ignored as a hint for drawing; --weighted uses it"
    else:
        note = "the edges' `weight` is used; if it is only a hint for drawing, give --unweighted"
    if set(given) - {"1"} and not options.unweighted:
        graph.notes.append(note)


def _tokens(text: str, notes: list[str]) -> Iterator[_Token]:
    at, line = 0, 1
    while (found := _TOKEN.match(text, at)) and (group := found.lastgroup):
        word, end = found[group], found.end()
        line += text.count("\n", at, found.start(group))
        if group == "bad":
            cause = f"{shown(word)} is not DOT: if it is part of a name, put the name in double quotes"
            raise InputError("a quote is not closed" if word[0] == '"' else cause, line=line)
        if group == "comment":
            notes += [_GLUED] * (_GLUED not in notes)
        elif word == "<":
            end = _html_end(text, found.start(group), line)
            yield _Token("id", text[found.end() : end - 1], line)
        elif group == "quoted":
            yield _Token("id", re.sub(r'(\\\\)|\\(")|\\\n', r"\1\2", word[1:-1]) if "\\" in word else word[1:-1], line)
        else:
            yield _Token(word.lower() if group == "mark" or word.lower() in _KEYWORDS else "id", word, line)
        at, line = end, line + text.count("\n", found.start(group), end)


def _html_end(text: str, start: int, line: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        depth += 1 if bracket[0] == "<" else -1
        if not depth:
            return bracket.end()
    raise InputError("a `<` is not closed", line=line)


class _Parser:
    """Recursive descent. Sets of nodes are dicts, to keep their order."""

    def __init__(self, tokens: Iterator[_Token]) -> None:
        self._tokens = tokens
        self.next = next(tokens)
        self._graph = AttributedGraph()
        self._subgraphs: dict[str, tuple[dict[str, None], dict[str, str]]] = {}
        self._expanded = 0
        # Each edge as written, and the attributes of its own statement.
        self._stated: list[tuple[Edge, dict[str, str]]] = []

    def graph(self) -> AttributedGraph:
        is_strict, self._stated = self._accept("strict"), []
        self._graph, self._subgraphs = AttributedGraph(self._expect("graph", "digraph").kind == "digraph"), {}
        if self.next.kind == "id":
            self._id()
        self._block({}, 0)
        self._accept(";")
        edges = _merged(self._stated, self._graph) if is_strict else [edge for edge, _ in self._stated]
        self._graph.edges = [_as_drawn(edge, self._graph) for edge in edges]
        return self._graph

    def _accept(self, *kinds: str) -> _Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.next = next(self._tokens)
        return token

    def _expect(self, *kinds: str) -> _Token:
        if token := self._accept(*kinds):
            return token
        wanted = " or ".join("a name" if kind == "id" else f"`{kind}`" for kind in kinds)
        found = shown(self.next.text) if self.next.kind else "the end of the file"
        raise InputError(f"expected {wanted} in DOT, not {found}", line=self.next.line)

    def _id(self) -> str:
        parts = [self._expect("id").text]
        while self._accept("+"):
            parts.append(self._expect("id").text)
        return "".join(parts)

    def _block(self, defaults: dict[str, str], depth: int) -> dict[str, None]:
        """The nodes of `{ ... }`. `defaults` are the edge attributes in force, which the block may change."""
        line = self._expect("{").line
        if depth > MAX_NESTING:
            raise InputError(f"subgraphs are nested more than {MAX_NESTING} deep", line=line)
        members: dict[str, None] = {}
        while not self._accept("}"):
            if not self.next.kind:
                raise InputError("this `{` is not closed: the file may be cut short", line=line)
            if keyword := self._accept("graph", "node", "edge"):
                attributes = self._attributes()
                defaults.update(attributes if keyword.kind == "edge" else {})
            elif not self._accept(";"):
                members.update(self._statement(defaults, depth))
        return members

    def _statement(self, defaults: dict[str, str], depth: int) -> dict[str, None]:
        line, stops = self.next.line, [self._nodes(defaults, depth)]
        while arrow := self._accept("->", "--"):
            if (arrow.kind == "->") != self._graph.directed:
                raise InputError("a digraph's edges are written ->, and a graph's --", line=arrow.line)
            stops.append(self._nodes(defaults, depth))
        own = self._attributes()
        for tails, heads in pairwise(stops):
            self._connect(list(tails), list(heads), defaults | own, own, line)
        return {name: None for stop in stops for name in stop}

    def _nodes(self, defaults: dict[str, str], depth: int) -> dict[str, None]:
        """One end of an edge: a subgraph, or nodes between commas. None for a setting such as `rankdir=LR`."""
        if self._accept("subgraph") or self.next.kind == "{":
            name = self._id() if self.next.kind == "id" else None
            members, own = ({}, {}) if name is None else self._subgraphs.setdefault(name, ({}, {}))
            if name is None or self.next.kind == "{":
                scope = {**defaults, **own}
                members.update(self._block(scope, depth + 1))
                own.update(scope.items() - defaults.items())
            return members
        nodes: dict[str, None] = {}
        while not nodes or self._accept(","):
            line, name = self.next.line, tidy_name(self._id())
            if self._accept("="):
                self._id()
                break
            while self._accept(":"):
                self._id()
            if name not in self._graph.nodes:
                self._graph.add_node(name, {}, line)
            nodes[name] = None
        return nodes

    def _attributes(self) -> dict[str, str]:
        attributes = {}
        while self._accept("["):
            while not self._accept("]"):
                name = self._id()
                attributes[name] = self._id() if self._accept("=") else "true"
                self._accept(",", ";")
        return attributes

    def _connect(
        self, tails: list[str], heads: list[str], attributes: dict[str, str], own: dict[str, str], line: int
    ) -> None:
        self._expanded += max(len(tails) * len(heads) - 1, 0)
        if self._expanded > MAX_EXPANDED_EDGES:
            raise TooLargeError(f"edges between subgraphs expand to more than {MAX_EXPANDED_EDGES:,}", line=line)
        self._stated += ((Edge(tail, head, attributes, line), own) for tail in tails for head in heads)


def _merged(stated: list[tuple[Edge, dict[str, str]]], graph: AttributedGraph) -> list[Edge]:
    """In a strict graph, an edge that comes again is the same edge, and takes the new attributes."""
    edges: dict[tuple[str, ...], Edge] = {}
    for edge, own in stated:
        ends = (edge.source, edge.target) if graph.directed else tuple(sorted([edge.source, edge.target]))
        edges[ends] = replace(edges[ends], attributes={**edges[ends].attributes, **own}) if ends in edges else edge
    if repeats := len(stated) - len(edges):
        graph.notes.append(f"merged {counted(repeats, 'repeated edge')}, as `strict` asks: the last attributes hold")
    return list(edges.values())


def _as_drawn(edge: Edge, graph: AttributedGraph) -> Edge:
    if "" in edge.attributes.values():  # Graphviz writes an attribute that is not set as "".
        edge = replace(edge, attributes={name: text for name, text in edge.attributes.items() if text})
    direction = value_of("dir", edge.attributes) if edge.attributes else None
    if direction == "back":
        graph.notes += [_BACKWARDS] * (_BACKWARDS not in graph.notes)
        return replace(edge, source=edge.target, target=edge.source, directed=True)
    return replace(edge, directed=direction == "forward") if direction in ("forward", "both", "none") else edge
