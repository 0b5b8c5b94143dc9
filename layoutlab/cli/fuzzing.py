"""What `fuzz` and `replay` share: how a solver is named, and how a report is printed."""

from typing import TYPE_CHECKING, Annotated

import typer

from layoutlab.cli.output import Status, say, say_json
from layoutlab.model.errors import InputError

if TYPE_CHECKING:
    from layoutlab.verification.fuzzing import FuzzReport
    from layoutlab.verification.fuzzing.solvers import SolverLike

SolverCommand = Annotated[
    str | None,
    typer.Option("--solver", metavar="'COMMAND {}'", help="Gets an edge list; prints its value, then its ordering."),
]
SolverFunction = Annotated[
    str | None, typer.Option("--function", metavar="FILE.py:NAME", help="A Python function of a Digraph, instead.")
]
CaseTimeLimit = Annotated[
    float | None,
    typer.Option("--case-time-limit", metavar="SECONDS", help="A solver that takes longer hangs.", show_default="10"),
]

_ENDINGS = {
    "pass": ("bold green", Status.DONE),
    "fail": ("bold red", Status.FAILED),
    "undecided": ("bold yellow", Status.UNDECIDED),
}


def chosen_solver(command: str | None, function: str | None) -> "SolverLike | None":
    from layoutlab.verification.fuzzing.solvers import load_function

    if command is not None and function is not None:
        raise InputError("give either --solver or --function")
    return command if function is None else load_function(function)


def conclude(report: "FuzzReport", as_json: bool) -> None:
    style, status = _ENDINGS[report.verdict]
    if as_json:
        say_json(report.to_json())
    else:
        *details, summary = report.lines()
        for line in details:
            say(line)
        say(summary, style)
    raise typer.Exit(status)
