"""Text and workbooks in rows and columns: tells edge lists, tables of arcs, match results and matrices apart."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice

from layoutlab.formats import edgelist, matrix, xlsx
from layoutlab.formats.arcs import Arcs, Names
from layoutlab.formats.cells import Row, delimiter_of, rows_of, trimmed
from layoutlab.formats.columns import ROLES, WEIGHTS, Roles, check_roles, find_roles, has_sides, key
from layoutlab.formats.matches import read_matches
from layoutlab.formats.reading import Reading, shown
from layoutlab.formats.source import Source
from layoutlab.formats.values import is_numeric, is_whole, tidy_name
from layoutlab.model.errors import InputError

_TITLE_ROWS = 20
_SAMPLE_ROWS = 200
_NAME_THEM = f"name them with --columns ROLE=NAME,... (roles: {', '.join(ROLES)}; a number also names a column)"


class _Table:
    """The rows of a source. The first ones are held, to be looked at more than once."""

    def __init__(self, source: Source) -> None:
        check_roles(source.options.columns)
        self.options = source.options
        self.delimiter = "," if source.is_zip else delimiter_of(source)
        self._rest = xlsx.rows_of(source) if source.is_zip else rows_of(source, self.delimiter)
        self.top = list(islice(self._rest, _SAMPLE_ROWS))
        self.sample = [(line, trimmed(cells)) for line, cells in self.top if not _is_comment(cells)]

    def rows(self, after_line: int = 0) -> Iterator[Row]:
        return chain((row for row in self.top if row[0] > after_line), self._rest)

    def whole(self) -> list[Row]:
        self.top += self._rest
        return self.top

    def arcs(self) -> Arcs:
        return Arcs(self.options, usual_mark="," if self.delimiter == ";" else ".")


def read(source: Source) -> Reading:
    """Whichever of the four the rows are."""
    table = _Table(source)
    if not table.sample:
        return table.arcs().reading("edge list", [])
    width = max(len(cells) for _, cells in table.sample)
    could_be_square = len(table.top) <= width + _TITLE_ROWS and not has_sides(table.options.columns)
    if could_be_square and (table.delimiter or width > 3) and matrix.is_labelled(table.whole()):
        return matrix.read_matrix(table.whole(), table.arcs())
    if reading := _read_by_roles(table):
        return reading
    if _is_matrix(table, width):
        return matrix.read_matrix(table.whole(), table.arcs())
    return edgelist.read(source) if table.delimiter is None else _read_bare_arcs(table)


def read_as_edge_list(source: Source) -> Reading:
    if not source.is_zip and not has_sides(source.options.columns) and _is_spaced(source):
        return edgelist.read(source)
    table = _Table(source)
    return _read_by_roles(table) or _read_bare_arcs(table)


def read_as_matrix(source: Source) -> Reading:
    table = _Table(source)
    return matrix.read_matrix(table.whole(), table.arcs()) if table.sample else table.arcs().reading("matrix", [])


def _is_spaced(source: Source) -> bool:
    return edgelist.recognises(source) or delimiter_of(source) is None


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "%"))


def _read_by_roles(table: _Table) -> Reading | None:
    """Read the table by its header or by the user's --columns, if either tells which columns are the two sides."""
    columns, header = table.options.columns, table.options.header
    if has_sides(columns) and all(is_whole(str(name)) for name in columns.values()) and table.sample:
        return _read_by_numbers(table)
    for line, cells in [] if header is False else table.top[:_TITLE_ROWS]:
        roles = find_roles(cells, columns, line)
        if roles is not None and not _names_vertices(table, line, cells):
            return _read_below(table, line, cells, roles)
    if columns and (table.delimiter or set(columns) != {"weight"}):
        line, cells = max(table.sample[:_TITLE_ROWS], key=lambda row: len(row[1]), default=(1, []))
        cause = f"--columns does not pick out two sides among the columns {shown(', '.join(cells))}"
        raise InputError(f"{cause}: give source and target, winner and loser, or home and away", line=line)
    return None


def _names_vertices(table: _Table, line: int, cells: list[str]) -> bool:
    """In an edge list, `source target` may be an arc like any other."""
    if table.delimiter is not None or table.options.header or table.options.columns:
        return False
    others = [row for at, row in table.sample if at != line and row != cells]
    earlier_arc = any(at < line and len(row) == 2 for at, row in table.sample) and len(cells) == 2
    return earlier_arc or is_numeric(cells[-1]) or any(name in row for row in others for name in cells[:2])


def _read_by_numbers(table: _Table) -> Reading:
    width = max(len(cells) for _, cells in table.top)
    roles = find_roles([""] * width, table.options.columns, table.top[0][0])
    if roles is None:
        raise InputError(f"--columns counts from 1, and the table has {width} columns")
    line, first = next((row for row in table.sample if len(row[1]) > max(roles.values())), table.sample[0])
    if _starts_with_header(table, (line, first), roles):
        return _read_below(table, line, first + [""] * (width - len(first)), roles)
    return _read_below(table, 0, [""] * width, roles)


def _starts_with_header(table: _Table, first: Row, roles: Roles) -> bool:
    """Whether a first row of unknown words is a header. A row whose names never come again could be either."""
    if table.options.header is not None:
        return table.options.header
    line, cells = first
    if len(cells) <= max(roles.values()):
        return False
    sides = [at for role, at in roles.items() if role != "weight" and not role.endswith("score")]
    names, values = {tidy_name(cells[at]) for at in sides}, [cells[at] for at in roles.values() if at not in sides]
    if any(map(is_numeric, names)) or any(character.isdigit() for value in values for character in value):
        return False
    later = (row[at] for number, row in table.whole() if number > line for at in sides if at < len(row))
    others = set(map(tidy_name, set(later)))
    if not others or names & others:
        return False
    if values or all(map(is_numeric, others)) or find_roles(cells, {}, line):
        return True
    raise InputError(f"{shown(', '.join(cells))} may be a header or an arc: give --header or --no-header", line=line)


def _read_bare_arcs(table: _Table) -> Reading:
    """Two or three columns under no header, or under one of unknown words."""
    width = max((len(cells) for _, cells in table.sample), default=0)
    line, first = next((row for row in table.sample if len(row[1]) > 1), (0, []))
    if width > 3:
        line, first = next(row for row in table.sample if len(row[1]) > 3)
        raise InputError(f"cannot tell what the columns {shown(', '.join(first))} are: {_NAME_THEM}", line=line)
    roles = {"source": 0, "target": 1, **({"weight": 2} if len(first) == 3 else {})}
    if first and _starts_with_header(table, (line, first), roles):
        if len(first) == 3 and key(first[2]) not in WEIGHTS and not table.options.header:
            raise InputError(f"cannot tell what the columns {shown(', '.join(first))} are: {_NAME_THEM}", line=line)
        arcs = table.arcs()
        arcs.notes.append(f"took line {line} for a header, and its first column for the tails")
        return _read_arcs(_body(table.rows(line), first), roles, arcs, "table of arcs")
    rows = ((line, cells) for line, cells in table.rows() if not _is_comment(cells))
    return _read_arcs(_bare_body(rows), {"source": 0, "target": 1, "weight": 2}, table.arcs(), "edge list")


def _bare_body(rows: Iterable[Row]) -> Iterator[Row]:
    for line, cells in rows:
        if "#" in cells[-1]:
            cells[-1] = cells[-1].split(" #")[0]
        if len(cells) > 3 and len(cells := trimmed(cells)) > 3:
            raise InputError(f"{len(cells)} fields, where an edge list has two or three", line=line)
        yield line, cells if len(cells) == 3 and cells[2].strip() else [*[*cells, ""][:2], "1"]


def _read_below(table: _Table, line: int, headings: list[str], roles: Roles) -> Reading:
    below = [cells for at, cells in table.sample if at > line]
    # R writes no heading over its row names.
    if below and all(len(cells) == len(headings) + 1 for cells in below) and _are_row_names(below):
        headings, roles = ["", *headings], {role: at + 1 for role, at in roles.items()}
    rows = _body(table.rows(line), headings)
    if "home" in roles or ("winner" in roles and "weight" not in roles):
        return read_matches(rows, roles, table.options)
    arcs, keys = table.arcs(), [key(heading) for heading in headings]
    roles = {{"winner": "source", "loser": "target"}.get(role, role): at for role, at in roles.items()}
    if "type" in keys:
        roles["type"] = keys.index("type")
    if "weight" in roles and keys[roles["weight"]] not in ("weight", "") and "weight" not in table.options.columns:
        arcs.notes.append(f"took the weights from the column {shown(headings[roles['weight']])}")
    spare = [at for at, name in enumerate(keys) if name not in ("", "id") and at not in roles.values()]
    spare = [at for at in spare if below and all(at < len(cells) and is_numeric(cells[at]) for cells in below)]
    if spare and "weight" not in roles:
        arcs.notes.append(f"the column {shown(headings[spare[0]])} is unused; --columns weight=NAME makes it weights")
    return _read_arcs(rows, roles, arcs, "table of arcs")


def _are_row_names(rows: list[list[str]]) -> bool:
    names = [cells[0] for cells in rows]
    return (
        all(map(is_whole, names))
        and len(set(names)) == len(names)
        and not is_numeric(rows[0][1] + "x"[:0])
        or (names == [str(number) for number in range(1, len(names) + 1)])
    )


def _body(rows: Iterable[Row], headings: list[str]) -> Iterator[Row]:
    """The rows under a header, as wide as it is. Comments go, and so does the header where joined files repeat it."""
    width, first = len(headings), headings[0]
    for line, cells in rows:
        if cells[0] == first and trimmed(cells) == trimmed(headings):
            continue
        if cells[0].startswith("#") and (len(cells) < width or cells[0].startswith("# ")):
            continue
        if len(cells) != width:
            if len(trimmed(cells)) > width:
                cause = f"{len(cells)} fields under {width} headings: quote any name or number that holds the delimiter"
                raise InputError(cause, line=line)
            cells = cells + [""] * (width - len(cells))
        yield line, cells


def _read_arcs(rows: Iterable[Row], roles: Roles, arcs: Arcs, format: str) -> Reading:
    names, edges = Names(), 0
    source, target, weight, kind = roles["source"], roles["target"], roles.get("weight"), roles.get("type")
    listed = []
    for line, cells in rows:
        try:
            tail = names[cells[source]]
            if not cells[target].strip() and (weight is None or cells[weight].strip() in ("", "1")):
                continue
            arc = tail, names[cells[target]], "1" if weight is None else cells[weight], line
        except InputError as error:
            raise InputError(error.cause, line=line) from None
        # Gephi marks each row Directed or Undirected.
        if kind is not None and cells[kind].strip().lower() == "undirected":
            listed.append(arc)
        else:
            arcs.add(*arc)
    if not names:
        raise InputError("the table has a header but no rows")
    arcs.notes += names.notes()
    directed = len(arcs) > 0 or not listed
    for arc in listed:
        (arcs.add_edge if directed else arcs.add)(*arc)
    return arcs.reading(format, names.labels, directed=directed)


def _is_matrix(table: _Table, width: int) -> bool:
    """For rows without a known header. Beyond three columns, numbers are a matrix; up to three, an edge list."""
    rows = [cells for _, cells in table.sample]
    if width > 3:
        entries = all(matrix.is_entry(cell) for cells in rows[-2:] for cell in cells[1:])
        return entries and sum(len(cells) > 3 for cells in rows) * 2 >= len(rows) - 1 and len(rows[-1]) > 2
    if table.delimiter and not rows[0][0] and len(rows) <= 3 and all(map(matrix.is_entry, rows[-1][1:])):
        return True
    square = [[*cells, ""][:3] for cells in rows[-3:]]
    if width < 3 or len(rows) not in (3, 4) or not all(len(cells) == 3 for cells in square):
        return False
    if len(rows) == 4 and len(rows[0]) == 3 and any(map(is_numeric, rows[0])) and rows[0] != ["0", "1", "2"]:
        return False
    if not all(matrix.is_entry(cell) for cells in square for cell in cells) or len(rows[0]) == 2:
        return False
    if not all(matrix.is_empty_entry(cells[at]) for at, cells in enumerate(square)):
        return False
    # As an edge list, it would have an arc of weight 0 at least.
    if not is_numeric(square[0][0]) or all(cell in ("0", "1") for cells in square for cell in cells):
        return True
    if len(rows) == 4 and len(rows[0]) == 3 and not is_numeric(rows[0][0]):
        return True
    raise InputError("this is both a 3 by 3 matrix and an edge list: give --format matrix or --format edgelist")
