"""The table of graph formats, and how a file's format is told."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from layoutlab.formats import edgelist, graph6, matrix, table
from layoutlab.formats.reading import Reading, shown
from layoutlab.formats.source import FilePath, Source, suffix_of
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError


@dataclass(frozen=True)
class Format:
    names: str
    suffixes: str
    read: Callable[[Source], Reading | Iterator[Reading]]
    recognises: Callable[[Source], bool] | None = None
    write: Callable[[Digraph], Iterator[str]] = edgelist.write


FORMATS = (
    Format("digraph6", ".d6", graph6.read, graph6.recognises, graph6.write),
    Format("edgelist", ".edges", table.read_as_edge_list, edgelist.recognises),
    Format("matrix", ".csv", table.read_as_matrix, None, matrix.write),
)


def named(name: str) -> Format:
    for format in FORMATS:
        if name == format.names:
            return format
    raise InputError(f"unknown format {shown(name)}")


def detect(source: Source) -> Format:
    return next((f for f in FORMATS if f.recognises and f.recognises(source)), Format("table", "", table.read))


def writer_for(name: str | None, path: FilePath) -> Format:
    return named(name) if name else next((f for f in FORMATS if f.suffixes == suffix_of(path)), FORMATS[1])
