"""The cut of a set of known size, written with few products.

Let x(v) be 1 inside the set S, and s(u, v) = w(u, v) + w(v, u). Then

    cut(S) = sum of in(v) x(v)  -  sum over pairs of s(u, v) x(u) x(v).

Exactly C(|S|, 2) pairs lie inside S, so for any base b

    cut(S) = sum of in(v) x(v)  -  b C(|S|, 2)  -  sum over pairs of (s(u, v) - b) x(u) x(v).

With b the median of s, only the unusual pairs keep a product: the edges of a sparse digraph, the symmetric pairs of a
nearly asymmetric one, the missing arcs of a nearly complete one.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations
from math import comb

from layoutlab_encodings.instance import Instance

Pairs = dict[tuple[int, int], int]


@dataclass(frozen=True)
class CutForm:
    """cut(S) = Σ linear(v) x(v) - base C(|S|, 2) + Σ arcs(u, v) (1 - x(u)) x(v) + Σ gaps(u, v) x(u) x(v).

    `arcs` hold what a pair has above the base and `gaps` what it lacks, so every product has a positive coefficient.
    """

    linear: list[int]
    base: int
    arcs: Pairs
    gaps: Pairs

    @property
    def n(self) -> int:
        return len(self.linear)

    @property
    def products(self) -> int:
        return len(self.arcs) + len(self.gaps)

    def constant(self, size: int) -> int:
        return -self.base * comb(size, 2)


def cut_form(instance: Instance) -> CutForm:
    """The form around the median pair. Its cost is linear in the listed arcs.

    >>> cut_form(Instance(3, [(0, 1, 1), (1, 2, 1), (2, 0, 1), (0, 2, 1)]))
    CutForm(linear=[1, 1, 1], base=1, arcs={(0, 2): 1}, gaps={})
    """
    unlisted = 2 * instance.background
    sums: Pairs = {}
    for (tail, head), weight in instance.listed.items():
        pair = (tail, head) if tail < head else (head, tail)
        sums[pair] = sums.get(pair, unlisted) + weight
    base = _median(Counter(sums.values()) + Counter({unlisted: comb(instance.n, 2) - len(sums)}))
    if base != unlisted:  # Then at least half of the pairs are listed.
        sums = {pair: sums.get(pair, unlisted) for pair in combinations(range(instance.n), 2)}
    form = CutForm(instance.in_weights.copy(), base, {}, {})
    for (u, v), total in sums.items():
        if total < base:
            form.gaps[u, v] = base - total
        elif total > base:
            # -x(u) x(v) = (1 - x(u)) x(v) - x(v), or the same from the other end: share it as the digraph does.
            forward = min(total - base, instance.background + instance.listed[u, v])
            for tail, head, weight in (u, v, forward), (v, u, total - base - forward):
                if weight:
                    form.arcs[tail, head] = weight
                    form.linear[head] -= weight
    return form


def _median(counts: Counter[int]) -> int:
    left = counts.total() / 2
    for value in sorted(counts):
        left -= counts[value]
        if left <= 0:
            return value
    return 0
