"""Text and workbooks in rows and columns: tells edge lists, tables of arcs, matches, crosstables and matrices apart."""

import re
from dataclasses import replace
from itertools import dropwhile

from layoutlab.formats.building.doubts import ignored_options
from layoutlab.formats.reading import ROLES, Reading, shown
from layoutlab.formats.source import hashtags
from layoutlab.formats.source.cells import Row, preamble
from layoutlab.formats.source.opening import Source
from layoutlab.formats.tables import crosstable, edgelist, glued_comments, list_top, matrix, swiss
from layoutlab.formats.tables.arc_table import read_arc_table, read_bare_arcs
from layoutlab.formats.tables.columns import Roles, find_roles, first_of, has_sides, side_words
from layoutlab.formats.tables.grid import TITLE_ROWS, Grid
from layoutlab.formats.tables.matches import read_matches
from layoutlab.formats.tables.scores import UNPLAYED, is_outcome
from layoutlab.formats.values import is_numbered, is_numeric, is_weight_name, is_whole, key, tidy_name
from layoutlab.model.errors import InputError

_DRAWS = ("draw", "tie", "isdraw", "draws", "ties", "winnertie")


def read(source: Source) -> Reading:
    """Whichever of them the rows are."""
    glued_comments.drop(source)
    grid = Grid(source)
    if not grid.sample and not source.is_zip and hashtags.protect(source):
        grid = Grid(source)
    if not grid.sample:
        grid.notes.append("the file has only comments, so the digraph is empty")
        return grid.arcs().reading("edge list", [])
    if not has_sides(grid.options.columns) and (square := _read_square(grid) or swiss.read(grid)):
        ignored = ignored_options(grid.options, ("header", "delimiter", "encoding", "sheet"), square.format)
        return replace(square, notes=(*square.notes, *ignored))
    if reading := _read_by_roles(grid) or _read_indexed(grid):
        return reading
    if matrix.has_matrix_shape([cells for _, cells in grid.sample]):
        return matrix.read_matrix(grid.whole(), grid.arcs())
    return _read_without_roles(source, grid)


def _read_square(grid: Grid) -> Reading | None:
    """A crosstable, or a matrix with labels on two sides."""
    if len(grid.top) > grid.width + TITLE_ROWS:
        return None
    is_labelled = matrix.is_labelled(grid.whole())
    reading = crosstable.read(grid) if not is_labelled or crosstable.has_games(grid) else None
    return reading or (matrix.read_matrix(grid.whole(), grid.arcs()) if is_labelled else None)


def read_as_edge_list(source: Source) -> Reading:
    """Anything but a matrix."""
    glued_comments.drop(source)
    if not source.is_zip and not has_sides(source.options.columns) and edgelist.recognises(source):
        top = preamble(source.head)
        has_commas = edgelist.BANNER not in top and re.match(r"\d+,\d+(,[\d.]+)?\n", source.head[len(top) :])
        if source.options.delimiter == "space" or not (source.options.delimiter or has_commas):
            return edgelist.read(source)
    grid = Grid(source)
    return _read_by_roles(grid) or _read_indexed(grid) or _read_without_roles(source, grid)


def read_as_matrix(source: Source) -> Reading:
    glued_comments.drop(source)
    grid = Grid(source)
    if not grid.sample:
        return grid.arcs().reading("matrix", [])
    return _read_square(grid) or matrix.read_matrix(grid.whole(), grid.arcs())


def _read_by_roles(grid: Grid) -> Reading | None:
    """Read the rows by their header or by the user's --columns, if either tells which columns are the two sides."""
    columns = grid.options.columns
    if has_sides(columns) and all(is_whole(str(name)) for name in columns.values()) and grid.sample:
        return _read_by_numbers(grid)
    for line, cells in [] if grid.options.header is False else grid.top[:TITLE_ROWS]:
        roles = find_roles(cells, columns, line)
        if roles is not None and not _is_an_arc(grid, line, cells):
            return read_below(grid, line, cells, _without_idle_winner(grid, line, cells, roles))
    if columns and (grid.delimiter or set(columns) != {"weight"}):
        line, cells = max(grid.sample[:TITLE_ROWS], key=lambda row: len(row[1]), default=(1, []))
        cause = f"--columns does not pick out two sides among the columns {shown(', '.join(cells))}"
        raise InputError(f"{cause}: give source and target, winner and loser, or home and away", line=line)
    return None


def _without_idle_winner(grid: Grid, line: int, headings: list[str], roles: Roles) -> Roles:
    """Beside source and target, a `winner` that never holds a result says something else, and the rows stay arcs."""
    if grid.options.columns or not roles.keys() >= {"home", "winner"}:
        return roles
    home, away, winner = roles["home"], roles["away"], roles["winner"]
    if key(headings[winner]) != "winner" or "source" not in (
        find_roles([headings[home], headings[away]], {}, line) or {}
    ):
        return roles
    words = side_words(headings[home], headings[away])

    def is_result(cells: list[str]) -> bool:
        row = [*cells[grid.has_row_names and len(cells) > len(headings) :], *[""] * len(headings)]
        said = row[winner].strip()
        if said and key(said) in (key(row[home]), key(row[away])):
            return True
        says_nothing = UNPLAYED.fullmatch(said.lower()) or said.lower() in ("", "x", "t")  # Those may be tick marks.
        return not says_nothing and (key(said) in words or is_outcome(said))

    def has_result(rows: list[Row]) -> bool:
        return any(is_result(cells) for at, cells in rows if at > line)

    if has_result(grid.top) or has_result(grid.whole()):  # A long table is held whole only if need be.
        return roles
    return find_roles(["" if at == winner else heading for at, heading in enumerate(headings)], {}, line) or roles


def _read_indexed(grid: Grid) -> Reading | None:
    """Arcs under unknown headings, beside the row numbers that pandas and R write without one."""
    rows = list(dropwhile(lambda row: len(row[1]) < max(grid.width - grid.has_row_names, 2), grid.sample))
    if len(rows) < 2 or grid.options.header is False:
        return None
    (line, headings), body = rows[0], [cells for _, cells in rows[1:]]
    if grid.has_row_names and len(headings) == len(body[0]) - 1:
        headings = ["", *headings]
    if key(headings[0]) not in ("", "unnamed0") or len(headings) not in (3, 4) or not all(headings[1:]):
        return None
    if not all(len(cells) == len(headings) and is_whole(cells[0]) and cells[1] for cells in body):
        return None
    if len(body) < len(headings) and all(matrix.is_entry(cell) for cells in body for cell in cells):
        return None
    if len(headings) == 4 and not _may_weigh(headings[3]):
        raise unknown_columns(line, headings)
    grid.notes.append(f"took line {line} for a header, the first column for row numbers, and the second for tails")
    return read_below(
        grid, line, headings, dict(zip(("source", "target", "weight"), range(1, len(headings)), strict=False))
    )


def _may_weigh(heading: str) -> bool:
    return is_weight_name(heading) or key(heading) in ("2", "v3", "x3")


def _is_an_arc(grid: Grid, line: int, cells: list[str]) -> bool:
    """Whether a row like `node1 node2` or `source target` names two vertices, for all that it looks like a header."""
    if grid.options.header or grid.options.columns or len(cells) > 3:
        return False
    if len(cells) == 3:
        return is_numeric(cells[2])
    ends = [cell.strip() for cell in cells]
    later = {name for at, row in grid.sample if at > line and row != ends for name in row}
    earlier = {name for at, row in grid.sample if at < line and len(row) > 1 for name in row}
    numbered = _stem(ends[0]) != ends[0] and _stem(ends[0]) in map(_stem, later | earlier)
    if numbered or earlier & (later | set(ends)):
        return True
    return grid.delimiter is None and not later.isdisjoint(ends)


def _stem(name: str) -> str:
    """`node` for node12, and `Team` for Team A."""
    return name[:-2] if name[-2:-1] == " " else name.rstrip("0123456789")


def _read_by_numbers(grid: Grid) -> Reading:
    blank = [""] * max(len(cells) for _, cells in grid.top)
    roles = find_roles(blank, grid.options.columns, grid.top[0][0])
    if roles is None:
        raise InputError(f"--columns counts from 1, and the table has {len(blank)} columns")
    line, first = next((row for row in grid.sample if len(row[1]) > max(roles.values())), grid.sample[0])
    if _is_header(grid, line, first, roles):
        return read_below(grid, line, first + blank[len(first) :], roles)
    return read_below(grid, 0, blank, roles)


def _read_without_roles(source: Source, grid: Grid) -> Reading:
    """Two or three columns under no header, or under a title, counts or a header of unknown words."""
    if not source.is_zip and hashtags.protect(source):
        grid = Grid(source)
    if not source.is_zip and grid.sample and grid.options.header is not False:
        skipped = list_top.skip_title(source, grid)
        grid = Grid(source) if skipped else grid
        vertices = list_top.skip_counts(source, grid)
        if vertices or (skipped and is_whole(grid.sample[0][1][0])):
            source.options = replace(source.options, header=False)
            return read_bare_arcs(Grid(source), vertices) if grid.delimiter else edgelist.read(source, vertices)
    line, first = next((row for row in grid.sample if len(row[1]) > 1), (0, []))
    _refuse_words_for_weights(grid)
    if grid.delimiter is None and not (len(first) == 3 and is_weight_name(first[2])):
        return edgelist.read(source)
    _refuse_lookalikes(grid)
    if grid.width > 3:
        crosstable.refuse_unmatched(grid)
        raise unknown_columns(*next(row for row in grid.sample if len(row[1]) > 3))
    roles = {"source": 0, "target": 1, **({"weight": 2} if len(first) == 3 else {})}
    if not first or not _is_header(grid, line, first, roles):
        return read_bare_arcs(grid)
    if len(first) == 3 and not _may_weigh(first[2]) and not grid.options.header:
        raise unknown_columns(line, first)
    grid.notes.append(f"took line {line} for a header, and the first column for the arcs' tails")
    return read_below(grid, line, first, roles)


def _refuse_words_for_weights(grid: Grid) -> None:
    """Three columns, and words all down the third: say which two look like the sides."""
    rows = [cells for _, cells in grid.sample]
    if len(rows) < 2 or grid.options.unweighted or any(len(cells) != 3 for cells in rows):
        return
    if any(not cells[2][0].isalpha() or is_numeric(cells[2]) or not key(cells[1]) for cells in rows):
        return
    first, second, third = (set(column) for column in zip(*rows, strict=True))
    if all(cells[2] in cells[:2] for cells in rows[1:]):
        columns = "home=1,away=2,winner=3 if it names the winner"
    elif all(map(is_whole, first)) and not all(map(is_whole, second)):
        columns = "source=2,target=3 if the first only numbers the rows"
    elif first & third and not first & second:
        columns = "source=1,target=3 if the second names a relation"
    else:
        columns = "source=1,target=2 to ignore it"
    raise InputError(f"the third column holds words, not weights: give --columns {columns}", line=grid.sample[0][0])


def _refuse_lookalikes(grid: Grid) -> None:
    """Some text has commas, and is no table."""
    rows = [cells for _, cells in grid.sample]
    if not rows or grid.options.delimiter or grid.options.header is False:
        return
    if all(re.match(r"[(\[{][^)\]}]*$", cells[0]) for cells in rows):
        cause = "write the arcs without brackets around them"
    elif all(re.match(r"\d+:\s*\{?\d+$", cells[0]) for cells in rows):
        cause = "give --format ballots if these are ballots, or --format adjlist --delimiter , for adjacency lists"
    elif list(map(len, rows)) == [2, 2] and rows[0][0] == rows[1][1] == "0" and _are_weights(rows[0][1], rows[1][0]):
        cause = "this may be a 2 by 2 matrix, which --format matrix reads"
    else:
        return
    raise InputError(f"{cause}; if it is an edge list after all, add --no-header", line=grid.sample[0][0])


def _are_weights(*cells: str) -> bool:
    """Whether the cells are numbers, and not just the vertices 0..n-1."""
    return all(map(is_numeric, cells)) and not is_numbered(list({"0", *cells}))


def unknown_columns(line: int, cells: list[str]) -> InputError:
    cause = f"cannot tell what the columns {shown(', '.join(cells))} are: name or number them"
    return InputError(f"{cause} with --columns ROLE=NAME,... (roles: {', '.join(ROLES)})", line=line)


def _is_header(grid: Grid, line: int, cells: list[str], roles: Roles) -> bool:
    """Whether a first row of unknown words is a header. If its names never come again, it could be either."""
    if grid.options.header is not None or len(cells) <= max(roles.values()):
        return bool(grid.options.header)
    sides = [at for role, at in roles.items() if role != "weight" and not role.endswith("score")]
    names, values = {tidy_name(cells[at]) for at in sides}, [cells[at] for at in roles.values() if at not in sides]
    others = {tidy_name(row[at]) for number, row in grid.sample if number > line for at in sides if at < len(row)}
    if cells in (["0", "1"], ["0", "1", "2"]):  # A data frame's own headings, unless the vertices are numbers too.
        return bool(others) and not any(map(is_numeric, others))
    if any(map(is_numeric, names)) or any(re.match(r"[-+.,(]?[\d½]", text) or is_numeric(text) for text in values):
        return False
    if find_roles(cells, {}, line) and grid.options.columns:
        return True
    if not others or names & others:
        return bool(others) and "weight" in roles and is_weight_name(cells[roles["weight"]])
    if values or all(map(is_numeric, others)):
        return True
    if any(tidy_name(row[at]) in names for number, row in grid.whole() if number > line for at in sides if row[at:]):
        return False
    raise InputError(f"{shown(', '.join(cells))} may be a header or an arc: give --header or --no-header", line=line)


def read_below(grid: Grid, line: int, headings: list[str], roles: Roles) -> Reading:
    if titles := [at for at, _ in grid.sample if at < line]:
        grid.notes.append(f"skipped what stands above the header on line {line}, from line {titles[0]}")
    if grid.has_row_names and all(len(cells) == len(headings) + 1 for at, cells in grid.top if at > line):
        headings, roles = ["", *headings], {role: at + 1 for role, at in roles.items()}
    if "home" in roles or ("winner" in roles and "weight" not in roles):
        keys = ["" if at in roles.values() else key(heading) for at, heading in enumerate(headings)]
        roles |= first_of(keys, "draw", _DRAWS, line)
        return read_matches(grid, line, headings, roles)
    return read_arc_table(grid, line, headings, roles)
