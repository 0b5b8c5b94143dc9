"""Making a failure smaller, within its class, for as long as it fails in the same way."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, takewhile
from random import Random

from layoutlab.model.digraph import Digraph
from layoutlab.verification.fuzzing.cases import draw, small_cases
from layoutlab.verification.fuzzing.classes import renumbered
from layoutlab.verification.fuzzing.examiner import Examiner
from layoutlab.verification.fuzzing.failure import Failure

# A failure this small that survives no deletion is often one vertex from the least, so that size is searched afresh.
_SEARCHED_VERTICES = 7
_SEARCHED_CASES = 150


class _Shrinker:
    def __init__(self, failure: Failure, examiner: Examiner, on_progress: Callable[[Failure], None]) -> None:
        self.best = failure
        self._examiner = examiner
        self._on_progress = on_progress
        self._tried = {failure.digraph}

    def adopt_first(self, candidates: Iterable[Digraph]) -> bool:
        """Move to the first of the candidates that still fails."""
        for digraph in takewhile(lambda _: not self._examiner.deadline.passed, candidates):
            if digraph not in self._tried:
                self._tried.add(digraph)
                outcome = self._examiner.examine(digraph)
                if isinstance(outcome, Failure) and outcome.kind == self.best.kind:
                    self.best = outcome
                    self._on_progress(outcome)
                    return True
        return False

    def deletions(self) -> Iterator[Digraph]:
        """Without each half of the vertices, then without each quarter, and so on."""
        digraph = self.best.digraph
        run = digraph.n // 2
        while run:
            for start in range(0, digraph.n, run):
                yield renumbered(digraph, [v for v in range(digraph.n) if not start <= v < start + run])
            run //= 2

    def fresh_smaller(self) -> Iterator[Digraph]:
        kind, seed, n = self._examiner.kind, self._examiner.seed, self.best.digraph.n
        yield from takewhile(lambda digraph: digraph.n < n, small_cases(kind, seed))
        if kind.exhaustive_up_to + 1 < n <= _SEARCHED_VERTICES:
            random = Random(f"smaller {seed}")
            yield from (draw(kind, n - 1, random)[1] for _ in range(_SEARCHED_CASES))

    def simplify_pairs(self) -> bool:
        pairs = combinations(range(self.best.digraph.n), 2)
        adopted = [self.adopt_first(self._simpler_at(u, v)) for u, v in pairs]
        return any(adopted)

    def _simpler_at(self, u: int, v: int) -> Iterator[Digraph]:
        if v < self.best.digraph.n:  # A failure on a related digraph may have taken over, and be smaller.
            matrix = self.best.digraph.matrix()
            for pair in self._examiner.kind.simpler((matrix[u, v], matrix[v, u])):
                matrix[u, v], matrix[v, u] = pair
                yield Digraph.from_matrix(matrix)


def shrink(failure: Failure, examiner: Examiner, on_progress: Callable[[Failure], None]) -> Failure:
    """Delete vertices and simplify pairs until nothing helps or the examiner's time is up."""
    shrinker = _Shrinker(failure, examiner, on_progress)
    # Each step on a hang costs a whole time limit, so it is not spent on mere arcs.
    while (
        shrinker.adopt_first(shrinker.deletions())
        or shrinker.adopt_first(shrinker.fresh_smaller())
        or (failure.kind != "hang" and shrinker.simplify_pairs())
    ):
        pass
    return shrinker.best
