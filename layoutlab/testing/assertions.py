"""One-line tests of a solver. Each raises AssertionError, with a shrunk counterexample, unless the solver passes."""

import os
from typing import Any

from layoutlab.verification.fuzzing import FuzzReport, fuzz, replay
from layoutlab.verification.fuzzing.solvers import SolverLike


def assert_solves_cutwidth(solver: SolverLike, **options: Any) -> None:
    """Fuzz a function of a Digraph, or a command line, on cutwidth. The options are those of `fuzz`.

    >>> import layoutlab
    >>> assert_solves_cutwidth(layoutlab.cutwidth, kind="tournament", cases=10)
    """
    __tracebackhide__ = True
    _require(fuzz(solver, "cutwidth", **options))


def assert_solves_ola(solver: SolverLike, **options: Any) -> None:
    """As `assert_solves_cutwidth`, for the cost of an optimal linear arrangement.

    >>> import layoutlab
    >>> assert_solves_ola(layoutlab.ola, kind="tournament", cases=10)
    """
    __tracebackhide__ = True
    _require(fuzz(solver, "ola", **options))


def assert_replays(path: str | os.PathLike[str], solver: SolverLike | None = None, **options: Any) -> None:
    """Every failure saved in a folder, or the one in a file, now passes. The options are those of `replay`."""
    __tracebackhide__ = True
    _require(replay(path, solver, **options))


def _require(report: FuzzReport) -> None:
    __tracebackhide__ = True
    if not report:
        raise AssertionError("\n".join(report.lines()))
