"""Edge lists: `u v` or `u v weight` a line, a lone name for an isolated vertex, and `#` for comments.

Also the dialects of networkx (`u v {'weight': 2}`), SNAP and KONECT (a comment says whether edges are directed).
"""

import ast
import re
from collections.abc import Iterable
from itertools import islice

from layoutlab.formats.building.arcs import SPACE_FIRST, Arcs, Names
from layoutlab.formats.building.doubts import unused_fields
from layoutlab.formats.reading import Reading, shown
from layoutlab.formats.source.cells import COMMENTS, Row, preamble, without_comment, words
from layoutlab.formats.source.opening import Source, content_lines
from layoutlab.formats.tables import list_top
from layoutlab.formats.tables.grid import KONECT, direction_in
from layoutlab.formats.values import is_numeric, is_zero
from layoutlab.model.errors import InputError

# Written above names, which could otherwise pass for a header or another format's keywords.
BANNER = "# edge list: tail head [weight]"

_BLOCK = 2**16
_GLUED = re.compile(r"[\d.]++#.")
# networkx writes the vertices of a grid or a product as tuples, with their spaces and unquoted.
_TUPLE = r"\((?:[^()\n]|\([^()\n]*+\))*+\)"
_TUPLES = re.compile(rf"[ \t]*+({_TUPLE})[ \t]++({_TUPLE})(?!\S)")
_ATTRIBUTES = re.compile(r"""\s*+([^\s"#%][^\s"]*+)\s++([^\s"#][^\s"]*+)\s++(\{(?:\}|['"].*\}))\s*(?:#.*)?""")


def recognises(source: Source) -> bool:
    top = preamble(source.head + "\n")
    return BANNER in top or bool(KONECT.match(top) or _TUPLES.match(source.head, len(top)))


def plain_vertices(source: Source) -> set[str] | None:
    """The vertices, if the text is an edge list with nothing odd in it: no loop, and no weight but positive ones."""
    vertices: set[str] = set()
    for _, text in content_lines(source.text):
        fields = without_comment(text).split()
        if len(fields) > 3 or text.startswith("%") or (len(fields) > 1 and fields[0] == fields[1]):
            return None
        if len(fields) == 3 and (is_zero(fields[2]) or not is_numeric(fields[2])):
            return None
        vertices.update(fields[:2])
    return vertices


def read(source: Source, vertices: Iterable[str] = ()) -> Reading:
    text = source.text
    top = preamble(text)
    konect, directed = KONECT.match(top), BANNER in top or direction_in(top)
    start = text.find("\n", len(top)) + 1 or len(text) if source.options.header else len(top)
    arcs, names = Arcs(source.options), Names(vertices)
    lone: list[Row] = []
    line = text.count("\n", 0, start) + 1
    while start < len(text):
        stop = text.find("\n", start + _BLOCK) + 1 or len(text)
        block = text[start:stop]
        if not _add_uniform_block(block, line, arcs, names):
            lone += _add_lines(block, line, arcs, names, timestamps=konect is not None)
        start, line = stop, line + block.count("\n")
    for line, (name,) in [] if BANNER in top or source.options.delimiter else lone:
        names.check_lone(name, line)
    if names and BANNER not in top and source.options.header is None:
        lines = islice((row for row in content_lines(text, COMMENTS) if row[0] > top.count("\n")), 50)
        sample = [(line, _fields(content, arcs)) for line, content in lines]
        _refuse_lookalikes(sample, len(arcs) > 0)
        arcs.notes += (
            list_top.doubts(*sample[0], arcs, names) if len(arcs) else ["the file has no arcs, only lone names"]
        )
    arcs.notes += names.hash_notes() if "#" in text and BANNER not in top else []
    arcs.notes += unused_fields(arcs.unused, "attribute")
    if directed is None and " -> " in source.head:
        directed = True
    return arcs.reading("edge list", names.labels, directed=directed)


def _add_uniform_block(block: str, line: int, arcs: Arcs, names: Names) -> bool:
    """The fast way, for lines that all have two bare fields or all have three."""
    block = block.replace(" {}\n", "\n")
    if any(mark in block for mark in '#%"{>\u200b') or " -- " in block or ", " in block:
        return False
    count = block.count("\n")
    fields = block.replace("\n", " \0 ").split()
    width = len(fields) // max(count, 1)
    if width not in (3, 4) or len(fields) != width * count or fields[width - 1 :: width].count("\0") != count:
        return False
    del fields[width - 1 :: width]
    weights = None
    if width == 4:
        weights = fields[2::3]
        del fields[2::3]
    ends = list(map(names.__getitem__, fields))
    arcs.extend(ends[0::2], ends[1::2], weights, range(line, line + count))
    return True


def _add_lines(block: str, first_line: int, arcs: Arcs, names: Names, *, timestamps: bool) -> list[Row]:
    """The general way. It gives back the lines of one name."""
    lone = []
    for line, text in enumerate(block.split("\n"), first_line):
        try:
            fields = _fields(text, arcs)
            has_words = len(fields) > 2 and "#" in text and not is_numeric(fields[2]) and not arcs.options.unweighted
            if has_words and (name := next((name for name in fields[:2] if "#" in name), None)):
                raise InputError(f"{shown(name)} is a name, and the line has no weight: {SPACE_FIRST}")
            if len(fields) > 3 + timestamps:
                raise InputError(
                    f"{len(fields)} fields, where an edge list has `u v` or `u v weight`: "
                    "quote names that have spaces, choose fields with --columns source=1,target=2, "
                    "or skip a first line with --header"
                )
            if len(fields) > 1:
                add = arcs.add_edge if text.split()[1:2] == ["--"] else arcs.add
                add(names[fields[0]], names[fields[1]], fields[2] if len(fields) > 2 else "1", line)
            elif fields:
                names[fields[0]]
                lone.append((line, fields))
        except InputError as error:
            raise InputError(error.cause, line=line) from None
    return lone


def _fields(text: str, arcs: Arcs) -> list[str]:
    if "(" in text and (found := _TUPLES.match(text)):
        return [found[1], found[2], *_fields("u v" + text[found.end() :], arcs)[2:]]
    if "{" in text and (found := _ATTRIBUTES.fullmatch(text)):
        return [found[1], found[2], _weight_attribute(found[3], arcs)]
    fields = [] if text.lstrip().startswith(COMMENTS) else words(text)
    if len(fields) > 2 and fields[1] in ("->", "--") and text.split()[1] == fields[1]:
        del fields[1]
    if len(fields) > 2 and _GLUED.match(fields[2]):  # A weight is no name.
        fields[2:] = [fields[2].partition("#")[0]]
    return fields


def _weight_attribute(text: str, arcs: Arcs) -> str:
    try:
        attributes = ast.literal_eval(re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text))
        weight = attributes.pop(str(arcs.options.columns.get("weight", "weight")), 1)
        arcs.unused.update(dict.fromkeys(map(str, attributes)))
        return str(weight)
    except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
        raise InputError(f"cannot read the attributes {shown(text)}") from None


def _refuse_lookalikes(sample: list[Row], has_arcs: bool) -> None:
    """Much text is an edge list only by accident."""
    line, first = sample[0]
    rows = [fields for _, fields in sample]
    if not has_arcs and all(re.fullmatch("[01]{3,}", fields[0]) for fields in rows[len(rows) > 2 :]):
        cause = "rows of bits are no edge list (nauty writes digraph6 with -z)"
    elif not has_arcs and re.search(r"\w[-,;:|>]+\w", first[0]):
        cause = "no line has two fields, so there are no arcs: separate names by spaces, without brackets around them"
    elif len(rows) == len(first) == 1 and re.fullmatch(r"[D-Z][?-~]+", first[0]):
        cause = "this is a single name, or graph6 that is truncated"
    elif all(fields[0].endswith(":") for fields in rows):
        cause = "this looks like adjacency lists, which --format adjlist reads"
    elif all(len(fields) == 3 and fields[1] in ("-", ">", "<", "<-", "<->", "=>", "→", ":") for fields in rows):
        cause = "write `u -> v` for an arc from u to v, and `u -- v` for an edge"
    elif first[0] == "version" and "git-lfs" in first[-1]:
        cause = "this is a Git LFS pointer, not the file that it stands for"
    else:
        return
    raise InputError(f"{cause}; if it is an edge list after all, add --no-header", line=line)
