"""One line on a terminal that shows how a long command is getting on."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from layoutlab.cli.output import stderr_console
from layoutlab.model.text import one_line


@contextmanager
def live_line(first: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that replaces the line. Off a terminal, nothing is shown."""
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=stderr_console(), transient=True, redirect_stdout=False) as progress:
        line = progress.add_task(one_line(first), total=None)
        yield lambda text: progress.update(line, description=one_line(text))
