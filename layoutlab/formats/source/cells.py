"""Cutting text into rows of cells."""

import csv
import re
from collections.abc import Iterator

from layoutlab.formats.source.opening import Source, content_lines
from layoutlab.model.errors import InputError

# A line number and the cells on it, not yet stripped.
Row = tuple[int, list[str]]

# A name may start with %, so that sign opens a comment only where no name follows it.
COMMENTS = ("#", "% ", "%\t", "%%")

_WORD = re.compile(r'\s*(?:"((?:[^"]|"")*+)"(?![^\s#])|(#.*)|(\S+))')
# A `#` that touches a name is part of it. After nothing but numbers it may still open a sentence.
_COMMENT = re.compile(r"(?<!\S)#.*|^(\s*+\d++(?:\s++[\d.]++)++)#\S*+\s++[^\d\s].*")
_FROM_HASH = re.compile(r'^((?:"[^"]*+"|[^#])*+)#.*')
_OPENS_A_CELL = re.compile(r'(?:^|[,;|\t]) *"')
DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
# KONECT's header, which some copies have without the space after the sign.
_PREAMBLE = re.compile(r"(?:\s*+%(?:a?sym|bip) [a-z].*+\n(?:%.*+\n)*+)?(?:[^\S\n]*+(?:#.*+|%(?:[% \t].*+)?)?\n)*+")


def preamble(text: str) -> str:
    """The comments and blank lines at the top."""
    found = _PREAMBLE.match(text)
    return found[0] if found else ""


def without_comment(line: str) -> str:
    return _COMMENT.sub(r"\1", line) if "#" in line else line


def before_hash(line: str) -> str:
    """The line up to its first `#` outside quotes, even one that touches a word."""
    return _FROM_HASH.sub(r"\1", line, count=1)


def words(line: str) -> list[str]:
    """The fields between spaces, up to a comment. Double quotes protect both, and `""` inside them is a quote."""
    if '"' not in line:
        return without_comment(line).split()
    fields = []
    for quoted, comment, bare in _WORD.findall(line.rstrip()):
        if bare.startswith('"'):
            raise InputError("a quote is not closed, or text follows it")
        if not comment:
            fields.append(bare or quoted.replace('""', '"'))
    return fields


def rows_of(source: Source, delimiter: str | None) -> Iterator[Row]:
    """The rows that are not blank."""
    text = source.text
    if text.startswith(("%sym ", "%asym ")):
        text = re.sub(r"(?m)^%", "% ", text, count=preamble(text).count("\n"))
    return _spaced_rows(text) if delimiter is None else _delimited_rows(text, delimiter)


def _spaced_rows(text: str) -> Iterator[Row]:
    for line, content in content_lines(text, COMMENTS):
        try:
            fields = words(content)
        except InputError as error:
            raise InputError(error.cause, line=line) from None
        if not "".join(fields).strip():
            raise InputError("a vertex has no name", line=line)
        yield line, fields


def _delimited_rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = text.split("\n")
    if DECLARED_DELIMITER.match(text):
        lines[0] = ""
    if '"' in text:
        # Strict parsing catches a quote left open, but would also refuse a space after a closing one.
        stray = re.compile(rf'(?<=[^{re.escape(delimiter)} ]") +(?={re.escape(delimiter)}|$)')
        lines = list(_tidied_quotes(lines, stray))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"a quote is not closed, or the row is malformed ({error})", line=line) from None


def _tidied_quotes(lines: list[str], stray: re.Pattern[str]) -> Iterator[str]:
    """A quoted cell may hold lines of prose, which stay as they are."""
    is_inside = False
    for line in lines:
        text = line if is_inside else _apart_from_comments(stray.sub("", line) if '" ' in line else line)
        is_inside ^= text.count('"') % 2 == 1 and (is_inside or _OPENS_A_CELL.search(text) is not None)
        yield text + "\n"


def _apart_from_comments(line: str) -> str:
    """Quotes in a comment open nothing, and a quoted `#` opens no comment: a space, stripped later, marks it."""
    if line.startswith(('"#', '"%')):
        return '" ' + line[1:]
    return line.replace('"', "") if line.startswith("# ") else line


def trimmed(cells: list[str]) -> list[str]:
    """The cells stripped, without the empty ones at the end."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
