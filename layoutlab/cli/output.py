"""How commands print. Results go to stdout and notes to stderr; users' text is never read as markup."""

import json
import re
import sys
from collections.abc import Iterable, Mapping
from enum import IntEnum
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Status(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def printable(value: object) -> str:
    """One line, with terminal escapes and other control characters spelled out."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], str(value))


def _console(*, stderr: bool) -> "Console":
    from rich.console import Console

    # A pipe has no edge to wrap at.
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 200
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


@cache
def stderr_console() -> "Console":
    """For progress bars and live bounds."""
    return _console(stderr=True)


def say(line: object = "", style: str | None = None) -> None:
    """One line of the result. `style` is a Rich style such as `bold green`."""
    _console(stderr=False).print(printable(line), style=style, soft_wrap=True)


def note(line: object) -> None:
    print(printable(line), file=sys.stderr, flush=True)


def say_json(record: Mapping[str, Any]) -> None:
    print(json.dumps(record), flush=True)


def say_table(headers: Iterable[str], rows: Iterable[Iterable[object]], *, right: Iterable[str] = ()) -> None:
    """A table; the columns named in `right` are aligned as numbers."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    numeric = set(right)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        table.add_column(Text(printable(header)), justify="right" if header in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    _console(stderr=False).print(table)
