"""One line on a terminal that shows how a long command is getting on."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from layoutlab.cli.output import note, stderr_console
from layoutlab.model.text import one_line

# The spinner, the clock, and the echo of a Ctrl-C: a line that wraps is not erased.
_RESERVED_COLUMNS = 14
_LONG_RUN_JOBS = 1000


@contextmanager
def live_line(first: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that replaces the line. Off a terminal, nothing is shown."""
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=stderr_console(), transient=True, redirect_stdout=False) as progress:
        room = max(progress.console.width - _RESERVED_COLUMNS, 10)
        line = progress.add_task(one_line(first, room), total=None)
        yield lambda text: progress.update(line, description=one_line(text, room))


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Yield a function of the jobs done and their total. Off a terminal, a long run gets a note at each tenth."""
    if not sys.stderr.isatty():
        tenths = {0}

        def log(done: int, total: int) -> None:
            if total >= _LONG_RUN_JOBS and 10 * done // total not in tenths:
                tenths.add(10 * done // total)
                note(f"{done} of {total} jobs")

        yield log
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TimeRemainingColumn()
    with Progress(*columns, console=stderr_console(), transient=True, redirect_stdout=False) as progress:
        bar = progress.add_task("jobs", total=None)
        yield lambda done, total: progress.update(bar, completed=done, total=total)
