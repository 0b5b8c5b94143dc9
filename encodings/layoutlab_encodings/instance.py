"""A digraph on vertices 0..n-1, and its cuts counted from the definition."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate
from operator import index
from typing import Literal

from layoutlab_encodings.errors import TooLarge

Arc = tuple[int, int, int]
Objective = Literal["cutwidth", "ola"]

# Reading the digraph cannot be cut short by a time limit, and no model of this size would be solved.
MAX_ARCS = 200_000
MAX_VERTICES = 20_000


def require_listable(n: int, arc_count: int) -> None:
    if n > MAX_VERTICES or arc_count > MAX_ARCS:
        raise TooLarge(f"the encodings take at most {MAX_VERTICES:,} vertices and {MAX_ARCS:,} arcs (or missing arcs)")


def measure(objective: Objective, cuts: Iterable[int]) -> int:
    if objective not in ("cutwidth", "ola"):
        raise ValueError(f"unknown objective {objective!r}: choose cutwidth or ola")
    return max(cuts) if objective == "cutwidth" else sum(cuts)


class Instance:
    """The weight of u -> v is `background + listed[u, v]`.

    With `complement`, the arcs given are the missing ones: the background is 1, and each is listed as -1.

    >>> Instance(3, [(0, 1, 1), (1, 2, 1), (2, 0, 5)]).cuts([0, 1, 2])
    [0, 5, 5, 0]
    """

    def __init__(self, n: int, arcs: Collection[Arc], *, complement: bool = False) -> None:
        require_listable(n, len(arcs))
        if n < 0:
            raise ValueError(f"a digraph cannot have {n} vertices")
        self.n = n = index(n)
        self.background = int(complement)
        self.listed: Counter[tuple[int, int]] = Counter()
        for arc in arcs:
            tail, head, weight = map(index, arc)  # PySAT takes no numpy integers, and they overflow.
            if not (0 <= tail < n and 0 <= head < n) or weight < 0 or (complement and weight != 1):
                wanted = "weight 1" if complement else "a weight that is not negative"
                raise ValueError(f"arc {arc} must join two of the vertices 0..{n - 1} and have {wanted}")
            if tail != head and weight:
                self.listed[tail, head] = -1 if complement else self.listed.get((tail, head), 0) + weight
        self.in_weights = [self.background * (n - 1)] * n
        self.out_weights = self.in_weights.copy()
        for (tail, head), weight in self.listed.items():
            self.in_weights[head] += weight
            self.out_weights[tail] += weight

    def cuts(self, ordering: Sequence[int]) -> list[int]:
        """The cut vector of the subdigraph on the vertices of `ordering`."""
        position = {vertex: i for i, vertex in enumerate(ordering)}
        length = len(ordering)
        change = [0] * (length + 1)
        for (tail, head), weight in self.listed.items():
            if position.get(head, length) < position.get(tail, -1):
                change[position[head] + 1] += weight
                change[position[tail] + 1] -= weight
        return [cut + self.background * i * (length - i) for i, cut in enumerate(accumulate(change))]

    def first_ordering(self) -> list[int]:
        """Somewhere to start: by weight in less weight out."""
        return sorted(range(self.n), key=lambda v: self.in_weights[v] - self.out_weights[v])
