"""CaDiCaL, run in short slices because it cannot be interrupted."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Self

from pysat.solvers import Cadical195

from layoutlab_encodings.sat.formula import Formula
from layoutlab_encodings.search import Search, Stop

BYTES_PER_CLAUSE = 300

# A conflict takes longer in a larger formula. Counting conflicts instead of seconds makes a seed repeatable.
_SLICE_WORK = 10**8
_SLICE_CONFLICTS = (20, 2000)


class Solver:
    """A formula and the solver that holds it."""

    def __init__(self, search: Search, seed: int, memory: int) -> None:
        self._search = search
        self._memory = memory
        self._cadical = Cadical195()
        # The lucky phase is tried again in every slice, and no budget limits it.
        self._cadical.configure({"seed": seed % 2**30, "lucky": 0, "phase": 0})
        self.formula = Formula(self._cadical.add_clause, self._check)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._cadical.delete()

    def _check(self, clauses: int) -> None:
        self._search.check()
        if clauses * BYTES_PER_CLAUSE > self._memory:
            raise Stop

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """Whether the formula has a model with these literals true, or None after this many conflicts."""
        fewest, most = _SLICE_CONFLICTS
        step = max(fewest, min(most, _SLICE_WORK // (self.formula.clauses + 1)))
        while conflicts > 0:
            self._search.check()
            self._cadical.conf_budget(step)
            answer: bool | None = self._cadical.solve_limited(list(assumptions))
            if answer is not None:
                return answer
            conflicts -= step
        return None

    def prefer(self, literals: list[int]) -> None:
        """Try these values first."""
        self._cadical.set_phases(literals)

    def model(self) -> set[int]:
        """The literals that the last solve made true."""
        return set(self._cadical.get_model())


def efforts() -> Iterator[int]:
    """How many conflicts one question gets, round after round."""
    return (4000 * 4**round_ for round_ in count())


def narrow(window: Callable[[], range], decide: Callable[[int], bool]) -> None:
    """Ask about the values in `window()`, which shrinks whenever `decide(value)` manages to give an answer.

    Halve it for as long as that works. The hard questions lie near the optimum, so then try each end.
    """
    for eighths in 4, 8, 1:
        while (values := window()) and decide(values.start + (values.stop - 1 - values.start) * eighths // 8):
            pass
