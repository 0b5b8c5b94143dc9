"""GML, the Graph Modelling Language. A graph is undirected unless it says `directed 1`.

networkx's reader is not used: it reads igraph's `weight 1e-05` as 1, and refuses repeated edges and labels.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from layoutlab.formats.building.attributed import AttributedGraph, Edge, value_of
from layoutlab.formats.reading import Reading, shown
from layoutlab.formats.source.opening import Source
from layoutlab.model.errors import InputError

_TOKEN = re.compile(r'\s++|#.*+|("[^"]*+"|[^\s"\[\]]++|["\[\]])')
_OPENING = re.compile(r'(?:\s++|#.*+|(?!graph\b)[a-z]\w*+[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*+\[', re.IGNORECASE)
_SINGLE = {("graph", "directed"), ("node", "id"), ("edge", "source"), ("edge", "target"), ("edge", "weight")}


@dataclass
class _Block:
    """What stands between `name [` and `]`."""

    name: str
    line: int
    values: dict[str, str] = field(default_factory=dict)
    blocks: list["_Block"] = field(default_factory=list)


def recognises(source: Source) -> bool:
    return _OPENING.match(source.head) is not None


def read(source: Source) -> Iterator[Reading]:
    return (_graph(block).reading("GML", source.options) for block in _parse(source.text) if block.name == "graph")


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for found in _TOKEN.finditer(text):
        if found[1] == '"':
            raise InputError("a quote is not closed", line=line)
        if found[1]:
            yield line, found[1]
        line += found[0].count("\n")


def _parse(text: str) -> list[_Block]:
    stack, tokens = [_Block("", 1)], _tokens(text)
    for line, key in tokens:
        if key == "]" and len(stack) > 1:
            stack.pop()
            continue
        _, value = next(tokens, (line, "]"))
        if not re.fullmatch(r"[^\W\d][\w.-]*", key) or value == "]":
            raise InputError(f"expected a GML key and its value at {shown(key)}", line=line)
        if value == "[":
            stack[-1].blocks.append(block := _Block(key.lower(), line))
            stack.append(block)
        else:
            value = re.sub(r"&#?\w{1,10};", lambda found: html.unescape(found[0]), value.strip('"'))
            if stack[-1].values.get(key, value) != value and (stack[-1].name, key) in _SINGLE:
                raise InputError(f"this {stack[-1].name} has two values for `{key}`", line=line)
            stack[-1].values[key] = value
        if len(stack) > 100:
            raise InputError("brackets are nested more than 100 deep", line=line)
    if len(stack) > 1:
        raise InputError(f"`{stack[-1].name} [` is not closed: the file may be cut short", line=stack[-1].line)
    return stack[0].blocks


def _graph(block: _Block) -> AttributedGraph:
    directed = value_of("directed", block.values) or "0"
    if directed not in ("0", "1"):
        raise InputError(f"`directed` is 0 or 1, not {shown(directed)}", line=block.line)
    graph = AttributedGraph(directed == "1")
    for item in block.blocks:
        if item.name == "node":
            graph.add_node(value_of("id", item.values), item.values, item.line)
        elif item.name == "edge":
            source, target = (value_of(end, item.values) or "" for end in ("source", "target"))
            graph.edges.append(Edge(source, target, item.values, item.line))
    return graph
