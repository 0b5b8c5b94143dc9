"""The solvers as the validation calls them: under its deadline, and with nothing that would give the answer away."""

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from layoutlab.model.digraph import Digraph, Label
from layoutlab.model.errors import EngineError, OutOfTimeError
from layoutlab.model.task import Deadline
from layoutlab.solving.isolation import run_isolated
from layoutlab_encodings.cuts import CutBounds, find_model, largest_cut
from layoutlab_encodings.errors import EncodingFault

_T = TypeVar("_T")

# Up to this many literals or arcs, a solver is done sooner than a child process would start.
_LARGEST_IN_PROCESS = 2000


def _run(solver: Callable[..., _T], size: int, deadline: Deadline) -> _T:
    deadline.check()
    job = partial(solver, time_limit=deadline.remaining)
    try:
        return job() if size <= _LARGEST_IN_PROCESS else run_isolated(job, deadline)
    except TimeoutError:
        raise OutOfTimeError("the time limit was reached") from None
    except EncodingFault as fault:
        raise EngineError(f"the cut solver is at fault: {fault}") from fault


def decide(cnf: Sequence[Sequence[int]], deadline: Deadline) -> dict[int, bool] | None:
    return _run(partial(find_model, cnf), sum(map(len, cnf)), deadline)


class BlindSolver:
    """Holds a digraph as sorted arcs between shuffled numbers, so that neither names nor order show the gadgets."""

    def __init__(self, digraph: Digraph, seed: int) -> None:
        number = list(range(digraph.n))
        random.Random(seed).shuffle(number)
        self._labels = dict(zip(number, digraph.labels, strict=True))
        self._arcs = sorted((number[tail], number[head]) for tail, head, _ in digraph.index_arcs())

    def bound(self, slope: int, at_most: int, deadline: Deadline) -> CutBounds:
        """Bounds that settle whether cut(S) - slope * |S| is at most `at_most` for every vertex set S."""
        solver = partial(largest_cut, len(self._labels), self._arcs, slope=slope, at_most=at_most)
        found = _run(solver, len(self._arcs), deadline)
        if found.value <= at_most < found.upper_bound:
            raise OutOfTimeError("the time limit was reached")
        return found

    def named(self, found: CutBounds) -> list[Label]:
        return [self._labels[vertex] for vertex in found.prefix]
