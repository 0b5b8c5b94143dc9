import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from layoutlab.cli.options import Json, TimeLimit
from layoutlab.cli.output import Status, note, say, say_json, say_table, stderr_console

if TYPE_CHECKING:
    from layoutlab.experiments import CampaignResults

_SHOWN_FAILURES = 10
_ENDINGS = {
    "agree": ("bold green", Status.DONE),
    "unchecked": ("bold", Status.DONE),
    "undecided": ("bold yellow", Status.UNDECIDED),
    "disagree": ("bold red", Status.FAILED),
}


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A campaign's TOML file, or results to show or export.")],
    out: Annotated[
        Path | None,
        typer.Option("-o", "--out", metavar="OUT", help="The SQLite results.", show_default="FILE's name with .sqlite"),
    ] = None,
    export: Annotated[
        list[Path] | None, typer.Option(metavar="OUT", help="Also write the jobs as .csv or .jsonl; may be repeated.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes.", show_default="one a core")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    retry: Annotated[bool, typer.Option("--retry", help="Run again the jobs that crashed or timed out.")] = False,
    time_limit: TimeLimit = float("inf"),
    as_json: Json = False,
) -> None:
    """Run a campaign of solves and reduction validations, or resume it.

    Exits 1 on any disagreement, and 3 if a job crashed or a case is undecided.

    Example: layoutlab experiment examples/campaign.toml -o results.sqlite --export results.csv
    """
    from layoutlab.experiments import export_results, read_results, run_campaign
    from layoutlab.experiments.campaign.export import check_export_path
    from layoutlab.experiments.campaign.store import is_database

    out = file if is_database(file) else out or Path(f"{file.stem}.sqlite")
    for path in export or []:
        check_export_path(path, out)
    if is_database(file):
        results = read_results(file)
    else:
        with _progress_bar() as show:
            results = run_campaign(
                file, out, workers=workers, scheduler=scheduler, time_limit=time_limit, retry=retry, on_progress=show
            )
    for path in export or []:
        export_results(results, path)
    if as_json:
        say_json(results.to_json() | {"results": str(out)})
    else:
        _print(results, out)
    raise typer.Exit(_ENDINGS[results.verdict][1])


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. In a log, a line at each tenth of a long campaign."""
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    if not sys.stderr.isatty():
        tenths = {0}

        def log(done: int, total: int) -> None:
            if total >= 1000 and 10 * done // total not in tenths:
                tenths.add(10 * done // total)
                note(f"{done} of {total} jobs")

        yield log
        return
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TimeRemainingColumn()
    with Progress(*columns, console=stderr_console(), transient=True, redirect_stdout=False) as progress:
        bar = progress.add_task("jobs", total=None)
        yield lambda done, total: progress.update(bar, completed=done, total=total)


def _print(results: "CampaignResults", out: Path) -> None:
    counts = results.engine_counts()
    statuses = sorted({status for each in counts.values() for status in each})
    rows = [[engine, *(each[status] for status in statuses)] for engine, each in counts.items()]
    say_table(["engine", *statuses], rows, right=statuses)
    for failure in results.failures[:_SHOWN_FAILURES]:
        say(f"{failure.kind} on {failure.instance} ({failure.objective}): {failure.reason}")
        say(f"  replay: {failure.replay}")
    if len(results.failures) > _SHOWN_FAILURES:
        say(f"and {len(results.failures) - _SHOWN_FAILURES} more: --json lists all")
    say(f"results: {out}", "dim")
    say(results.summary(), _ENDINGS[results.verdict][0])
