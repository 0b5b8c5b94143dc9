"""Adjacency and win matrices, with or without labels. The entry in row u and column v weighs the arc u -> v."""

import re
from collections import Counter
from collections.abc import Iterator

from layoutlab.formats.arcs import Arcs, numbered
from layoutlab.formats.cells import Row, trimmed
from layoutlab.formats.columns import key
from layoutlab.formats.reading import Reading, counted, shown
from layoutlab.formats.values import is_numeric, tidy_name
from layoutlab.formats.writing import names_of, out_arcs, weight_speller
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError

_BLANKS = frozenset(["", "-", "–", "—", ".", "·"])
_NOT_A_NAME = _BLANKS | {"na", "n/a", "#n/a", "x", "*", "×", "\\", "--"}
_ZEROS = frozenset(["0", "0.0", "FALSE", "False", "false"])
_ONES = dict.fromkeys(["TRUE", "True", "true"], "1")
# A spreadsheet takes a cell that starts like this for a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[-=+@]")


def is_entry(cell: str) -> bool:
    """Whether a matrix could hold the cell, on its diagonal at least."""
    return is_numeric(cell) or cell.lower() in _NOT_A_NAME or cell in _ZEROS or cell in _ONES


def is_empty_entry(cell: str) -> bool:
    return cell.lower() in _NOT_A_NAME or cell.lower() == "nan" or re.fullmatch(r"0([.,]0*)?(e\+0+)?", cell) is not None


def is_labelled(rows: list[Row]) -> bool:
    """Whether the top row and the left column hold the same names, which no other kind of table does."""
    rows = _without_titles(rows)
    top, left = trimmed(rows[0][1]), [cells[0].strip() for _, cells in rows[1:]]
    if not left or len(top) - len(left) not in (0, 1) or (top[0] and is_numeric(top[0])):
        return False
    same = sorted(map(_name, top[-len(left) :])) == sorted(map(_name, left)) and len(set(left)) == len(left)
    return same and all(len(cells) > 1 and is_entry(cells[1].strip()) for _, cells in rows[1:])


def read_matrix(rows: list[Row], arcs: Arcs) -> Reading:
    rows = _without_titles(rows)
    top = rows.pop(0) if _has_top(rows, arcs.options.header) else None
    rows = [(line, [cell.strip() for cell in cells]) for line, cells in rows]
    if not rows:
        raise InputError("the matrix has no rows")
    left = [cells.pop(0) for _, cells in rows] if _has_left(rows, top) else None
    n = len(rows)
    for line, cells in rows:
        if len(cells) < n - 1 or len(trimmed(cells)) > n or (len(cells) < n and line != rows[-1][0]):
            shape = f"{counted(n, 'row')}, and this one has {counted(len(trimmed(cells)), 'entry', 'entries')}"
            raise InputError(f"the matrix is not square: it has {shape}", line=line)
    labels, vertex_of = _labels(top, left, rows)
    blanks = 0
    for tail, (line, cells) in enumerate(rows):
        if len(cells) < n and vertex_of[-1] != tail:
            raise InputError("the matrix is not square: its last entry is missing", line=line)
        filled = [at for at, cell in enumerate(cells[:n]) if cell not in _ZEROS and vertex_of[at] != tail]
        given = [at for at in filled if cells[at] not in _BLANKS]
        blanks += len(filled) - len(given)
        arcs.add_row(tail, [vertex_of[at] for at in given], [_ONES.get(cells[at], cells[at]) for at in given], line)
    if blanks:
        arcs.notes.append(f"read {counted(blanks, 'blank entry', 'blank entries')} off the diagonal as no arc")
    column_of = {vertex: at for at, vertex in enumerate(vertex_of)}
    diagonal = [cell for v, (_, cells) in enumerate(rows) for cell in cells[column_of[v] : column_of[v] + 1]]
    if loops := sum(is_numeric(cell) and not is_empty_entry(cell) for cell in diagonal):
        arcs.notes.append(f"dropped {counted(loops, 'loop')} on the diagonal")
    return arcs.reading("matrix", labels, rows=True)


def _without_titles(rows: list[Row]) -> list[Row]:
    """Drop what stands above the matrix, and the empty columns to its left."""
    rows = [row for row in rows if not row[1][0].startswith("# ")] or rows
    margin = min(next((at for at, cell in enumerate(cells) if cell.strip()), 0) for _, cells in rows)
    width = max(len(trimmed(cells)) for _, cells in rows[-2:]) - margin
    for start, (_, cells) in enumerate(rows):
        cells = trimmed(cells[margin:])
        lone_text = len(cells) == 1 and (width > 2 or not is_entry(cells[0]))
        if not (lone_text or (len(cells) < width - 1 and not all(map(is_entry, cells[1:])))):
            return [(line, cells[margin:]) for line, cells in rows[start:]]
    return rows


def _has_top(rows: list[Row], header: bool | None) -> bool:
    if header is not None:
        return header
    first = trimmed(rows[0][1])
    if is_labelled(rows) or not all(map(is_entry, first[1:])):
        return True
    # Column numbers, as a data frame writes them.
    count = len(rows) - 1
    return count > 1 and first[-count:] in (numbered(count, 0), numbered(count, 1)) and first[:-count] in ([], [""])


def _has_left(rows: list[Row], top: Row | None) -> bool:
    if all(not is_entry(cells[0]) for _, cells in rows[1:] or rows):
        return True
    if top is None:
        return False
    return len(trimmed(top[1])) > len(rows) or all(len(trimmed(cells)) > len(rows) for _, cells in rows[:-1] or rows)


def _name(cell: str) -> str:
    name = tidy_name(cell)
    return name[1:] if name.startswith("'") and _FORMULA.match(name) else name


def _labels(top: Row | None, left: list[str] | None, rows: list[Row]) -> tuple[list[str], list[int]]:
    """The vertices in the order of the rows, and the vertex of each column."""
    n = len(rows)
    line, above = (top[0], [_name(cell) for cell in trimmed(top[1])]) if top else (rows[0][0], None)
    if above is not None and left is not None and len(above) == n + 1:
        del above[0]
    if above is not None and len(above) != n:
        raise InputError(f"the matrix is not square: it has {counted(n, 'row')} and {len(above)} headings", line=line)
    labels = [_name(cell) for cell in left] if left else above or numbered(n, 0)
    for names in (labels, above or labels):
        name, uses = Counter(names).most_common(1)[0]
        if uses > 1 or "" in names:
            raise InputError(f"two vertices are named {shown(name)}" if uses > 1 else "a label is missing", line=line)
    if above is not None and set(above) == set(labels):
        index = {label: vertex for vertex, label in enumerate(labels)}
        return labels, [index[name] for name in above]
    if above is None or _is_counter(above) or all(map(_is_respelled, above, labels)):
        return labels, list(range(n))
    if _is_counter(labels):
        return above, list(range(n))
    stray = next(name for name in above if name not in labels)
    raise InputError(f"the matrix has a column {shown(stray)} but no such row", line=line)


def _is_counter(names: list[str]) -> bool:
    """Whether the names only count: 0, 1, 2 or V1, V2, V3."""
    return [name.lstrip("VX") for name in names] in (numbered(len(names), 0), numbered(len(names), 1))


def _is_respelled(column: str, row: str) -> bool:
    """R turns the heading `1st team` into `X1st.team`."""
    return key(column) in (key(row), "x" + key(row)) and key(row) != ""


def write(digraph: Digraph) -> Iterator[str]:
    """A labelled CSV matrix."""
    names, spell = [_cell(name) for name in names_of(digraph)], weight_speller(digraph)
    yield ",".join(["", *names]) + "\n" if names else "# a matrix of no vertices\n"
    for tail, heads, weights in out_arcs(digraph):
        cells = ["0"] * digraph.n
        for head, weight in zip(heads, weights, strict=True):
            cells[head] = spell(weight)
        yield ",".join([names[tail], *cells]) + "\n"


def _cell(name: str) -> str:
    text = "'" + name if _FORMULA.match(name) else name
    return text if re.fullmatch(r"[\w .'-]+", text) else '"' + text.replace('"', '""') + '"'
