"""The fuzzer's loop: draw a case, examine it, and shrink and save what fails."""

import logging
import os
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

from layoutlab.algorithms.preconditions import whole
from layoutlab.model.errors import InputError
from layoutlab.model.numbers import Number, exact
from layoutlab.model.objective import as_objective
from layoutlab.model.task import DEFAULT_TIME_LIMIT, Deadline
from layoutlab.model.text import counted_vertices
from layoutlab.verification.fuzzing.cases import cases as draw_cases
from layoutlab.verification.fuzzing.classes import find_class
from layoutlab.verification.fuzzing.examiner import ORACLE_VERTICES, Examiner
from layoutlab.verification.fuzzing.failure import Failure, make_folder, save_failure
from layoutlab.verification.fuzzing.report import FuzzReport
from layoutlab.verification.fuzzing.shrinking import shrink
from layoutlab.verification.fuzzing.solvers import SolverLike, open_solver

# The rest of the time is kept for shrinking a late failure.
_DRAWING_SHARE = 0.8
_MOST_VERTICES = 1000


def fuzz(
    solver: SolverLike | None = None,
    objective: str = "cutwidth",
    *,
    kind: str = "semi-complete",
    cases: int = 300,
    max_vertices: int = ORACLE_VERTICES,
    factor: Number | float | str = 1,
    seed: int = 0,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    case_time_limit: float | None = None,
    max_failures: int = 1,
    out: str | os.PathLike[str] | None = None,
    on_progress: Callable[[str], None] | None = None,
) -> FuzzReport:
    """Test a solver on digraphs of a `kind`: tournament, semi-complete, general, weighted or undirected.

    The solver is a command line with `{}` for an edge list, or a function from a Digraph to a value or to a pair of a
    value and an ordering. It may be off by `factor`. With no solver, layoutlab's engines are tested against each other.
    Failures are shrunk, and saved in the folder `out`. The run ends after `cases` cases, or within `time_limit`.

    >>> fuzz(lambda digraph: 0, kind="tournament").failures
    [<Failure: value on 3 vertices: the solver says 0: the optimum is 1>]
    """
    deadline = Deadline.after(time_limit)
    _check_counts(cases, max_vertices, max_failures)
    with open_solver(solver) as opened:
        examiner = Examiner(
            solver=opened,
            objective=as_objective(objective),
            kind=find_class(kind),
            factor=_checked_factor(factor, solver),
            seed=seed,
            case_time_limit=patience(case_time_limit, deadline),
            deadline=deadline,
        )
        if out is not None:
            make_folder(out)
        return _run(examiner, cases, max_vertices, max_failures, out, on_progress or (lambda text: None))


def patience(case_time_limit: float | None, deadline: Deadline) -> float:
    """How long one case may take: by default 10 s, or in a short run a third of it, but at least 3 s."""
    if case_time_limit is None:
        return round(min(10, max(3, deadline.remaining / 3)))
    if not case_time_limit > 0:
        raise InputError(f"the time limit of a case must be above 0, not {case_time_limit}")
    return case_time_limit


def replay_options(examiner: Examiner, failure: Failure) -> list[str]:
    waiting = ["--case-time-limit", f"{examiner.case_time_limit:g}"] if failure.kind == "hang" else []
    return (examiner.solver.arguments if examiner.solver else []) + waiting


def _check_counts(cases: int, max_vertices: int, max_failures: int) -> None:
    whole(cases, "the number of cases", least=1)
    whole(max_failures, "the number of failures", least=1)
    if whole(max_vertices, "the number of vertices", least=1) > _MOST_VERTICES:
        raise InputError(f"the fuzzer draws up to {_MOST_VERTICES} vertices, not {max_vertices}")


def _checked_factor(factor: object, solver: SolverLike | None) -> Number:
    allowed = exact(factor, "the factor")
    if allowed < 1:
        raise InputError(f"the approximation factor must be at least 1, not {factor}")
    if allowed > 1 and solver is None:
        raise InputError("an approximation factor needs a solver: layoutlab's engines are exact")
    return allowed


def _run(
    examiner: Examiner,
    cases: int,
    max_vertices: int,
    max_failures: int,
    out: str | os.PathLike[str] | None,
    show: Callable[[str], None],
) -> FuzzReport:
    drawing = examiner.deadline.share(_DRAWING_SHARE)
    tally: Counter[str] = Counter()
    failures: dict[tuple[str, str], Failure] = {}
    largest, out_of_time = 0, False
    drawn = islice(draw_cases(examiner.kind, max_vertices, examiner.seed), cases)
    for number, (source, digraph) in enumerate(drawn, 1):
        if len(failures) >= max_failures or (out_of_time := drawing.passed):
            break
        what = f"{source}, {counted_vertices(digraph.n)}"
        show(f"case {number} of {cases}: {what}")
        outcome = examiner.examine(digraph)
        if outcome != "undecided":
            largest = max(largest, digraph.n)
        if isinstance(outcome, Failure):
            failure = _shrink_and_save(outcome, f"case {number}: {what}", examiner, out, show)
            failures.setdefault((failure.kind, failure.edge_list()), failure)
        tally["failed" if isinstance(outcome, Failure) else outcome] += 1
    enough = tally["decided"] and not tally["undecided"] and not (out_of_time and largest < max_vertices)
    return FuzzReport(
        verdict="fail" if failures else "pass" if enough else "undecided",
        cases=tally.total(),
        decided=tally["decided"],
        consistent=tally["consistent"],
        undecided=tally["undecided"],
        largest=largest,
        out_of_time=out_of_time,
        failures=list(failures.values()),
    )


def _shrink_and_save(
    found: Failure, origin: str, examiner: Examiner, out: str | os.PathLike[str] | None, show: Callable[[str], None]
) -> Failure:
    """Ctrl-C saves the failure as far as it has shrunk."""
    best = found

    def adopt(smaller: Failure) -> None:
        nonlocal best
        best = smaller
        show(f"shrinking a failure: {counted_vertices(best.digraph.n)}")

    def kept(failure: Failure) -> Failure:
        failure = replace(failure, origin=origin)
        return failure if out is None else save_failure(failure, out, replay_options(examiner, failure))

    try:
        adopt(found)
        return kept(examiner.with_optimum(shrink(found, examiner, adopt)))
    except KeyboardInterrupt:
        if out is not None:
            logging.getLogger("layoutlab").info("saved a failure before it was fully shrunk: %s", kept(best).replay)
        raise
