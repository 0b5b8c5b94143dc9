"""Adjacency lists, as networkx writes them: a vertex and then its successors, with or without a colon between."""

import re

from layoutlab.formats.building.arcs import Arcs, Names
from layoutlab.formats.reading import DELIMITERS, Reading, shown
from layoutlab.formats.source import hashtags
from layoutlab.formats.source.cells import rows_of, trimmed
from layoutlab.formats.source.opening import Source
from layoutlab.model.errors import InputError


def recognises(source: Source) -> bool:
    """By the time stamp in networkx's three lines of comments."""
    return re.match(r"\s*#.*\n# GMT .*\n#", source.head) is not None


def read(source: Source) -> Reading:
    arcs, names = Arcs(source.options), Names()
    delimiter = DELIMITERS[source.options.delimiter or "space"]
    hashtags.protect(source)
    rows = [
        (line, cells) for line, cells in rows_of(source, delimiter) if not (delimiter and cells[0].startswith("# "))
    ]
    for line, cells in rows[bool(source.options.header) :]:
        first, *rest = trimmed(cells)
        if delimiter and ": " in first:
            first, rest = first.split(": ", 1)[0], [first.split(": ", 1)[1], *rest]
        try:
            if any(field.startswith("{") for field in rest):
                raise InputError("adjacency lists over several lines are not supported: write an edge list")
            tail, heads = names[first.removesuffix(":")], [names[name] for name in rest if name not in (":", "")]
        except InputError as error:
            raise InputError(error.cause, line=line) from None
        arcs.add_row(tail, heads, None, line)
    for name in [] if source.options.delimiter else names.labels:
        if (mark := re.search("[,;|]", name)) and (not len(arcs) or name.split(mark[0])[0] in names):
            raise InputError(f"{shown(name)} may be several names: give --delimiter {mark[0]!r} or --delimiter space")
    arcs.notes += names.hash_notes()
    return arcs.reading("adjacency lists", names.labels, directed=None, rows=True)
