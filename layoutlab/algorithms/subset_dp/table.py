"""The table of best(S), the cuts that go into it, and the ordering that comes out of it.

With s(u,v) = w(u,v) + w(v,u), and a set split into its high and its low vertices,

    cut(H + L) = cut(H) + cut(L) - the sum of s(h,l) over h in H and l in L.

Unsigned sums may wrap on the way. The cut itself fits the type, so it comes out exact.
"""

import math
from itertools import accumulate, pairwise

import numpy as np

from layoutlab.algorithms.subset_dp.plan import Plan
from layoutlab.model.storage import Array


class Table:
    """best(H + L) is `best[row_of[H], L]`.

    Rows are filled in layers, by the size of H. A layer needs only the one before, so new rows overwrite the oldest.
    """

    def __init__(self, plan: Plan, in_weights: Array, pairs: Array) -> None:
        """`pairs` is the matrix of s. The in-weights may count arcs from further vertices, which come after these."""
        self.plan = plan
        low = plan.low_bits
        self.low_cuts = _subset_cuts(in_weights[:low], pairs[:low, :low])
        self.high_cuts = _subset_cuts(in_weights[low:], pairs[low:, low:])
        self.links = subset_sums(pairs[low:, :low])  # [H, l] is the sum of s(h,l) over h in H.
        self.high_sets = sets_by_size(plan.high_bits)
        self.layers = layer_ranges(plan.high_bits)
        self.row_of = np.empty_like(self.high_sets)
        self.row_of[self.high_sets] = np.arange(len(self.high_sets)) % plan.kept_rows
        self.best = np.empty((plan.kept_rows, 1 << low), plan.dtype)

    def optimum(self) -> int:
        return int(self.best.item(self.row_of.item(-1), -1))

    def last_vertices(self) -> list[int]:
        """The end of an optimal ordering, read backwards from the filled table for as long as its rows survive."""
        n, low_bits = self.plan.n, self.plan.low_bits
        overwritten = len(self.high_sets) - len(self.best)
        first_whole = next(size for size, layer in enumerate(self.layers) if layer.start >= overwritten)
        left, subset, last = list(reversed(range(n))), (1 << n) - 1, []

        def best_without(vertex: int) -> int:
            high, low = divmod(subset ^ 1 << vertex, 1 << low_bits)
            return int(self.best.item(self.row_of.item(high), low))

        while left and (not overwritten or (subset >> low_bits).bit_count() > first_whole):
            vertex = min(left, key=best_without)
            left.remove(vertex)
            last.append(vertex)
            subset ^= 1 << vertex
        return last[::-1]


def sets_by_size(bits: int) -> Array:
    return np.argsort(np.bitwise_count(np.arange(1 << bits)), kind="stable")


def layer_ranges(bits: int) -> list[range]:
    """Where the sets of each size stand in `sets_by_size`."""
    borders = accumulate((math.comb(bits, size) for size in range(bits + 1)), initial=0)
    return [range(start, stop) for start, stop in pairwise(borders)]


def subset_sums(items: Array) -> Array:
    """The sum of every subset of the items, indexed by bit mask."""
    sums = np.zeros((1 << len(items), *items.shape[1:]), items.dtype)
    for bit in range(len(items)):
        np.add(sums[: 1 << bit], items[bit : bit + 1], out=sums[1 << bit : 2 << bit])
    return sums


def _subset_cuts(in_weights: Array, pairs: Array) -> Array:
    cuts = np.zeros(1 << len(pairs), pairs.dtype)
    gains = in_weights[:, None]  # [v - bit, S] is what v adds to the cut at S, a set of vertices below `bit`.
    for bit in range(len(pairs)):
        np.add(cuts[: 1 << bit], gains[0], out=cuts[1 << bit : 2 << bit])
        gains = np.concatenate((gains[1:], gains[1:] - pairs[bit + 1 :, bit, None]), axis=1)
    return cuts
