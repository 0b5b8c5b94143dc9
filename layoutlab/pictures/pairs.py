"""What lies between each two vertices of an ordering. Here vertex i of a digraph is the one at position i."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from layoutlab.model.digraph import Digraph
from layoutlab.model.storage import Array

_PAIRS_AT_ONCE = 2**20


@dataclass(frozen=True)
class Pairs:
    """Positions `early` < `late` joined by an arc, with the integer weight of the arc each way."""

    early: Array
    late: Array
    forward: Array
    backward: Array

    @property
    def upset(self) -> Array:
        """The backward arc is alone, or the heavier."""
        return np.asarray(self.backward > self.forward)

    @property
    def symmetric(self) -> Array:
        """There is a backward arc, and a forward one at least as heavy."""
        return np.asarray((self.backward > 0) & ~self.upset)


def listed_pairs(digraph: Digraph) -> Pairs:
    tails, heads, weights = digraph.arc_arrays()
    keys, pair = np.unique(np.minimum(tails, heads) * digraph.n + np.maximum(tails, heads), return_inverse=True)
    both = np.zeros((2, len(keys)), weights.dtype)
    both[(tails > heads).astype(int), pair] = weights
    return Pairs(*np.divmod(keys, max(digraph.n, 1)), *both)


def _pairs_in_strips(digraph: Digraph) -> Iterator[Pairs]:
    """A dense digraph's arc list would take many times the memory of its matrix."""
    if 32 * digraph.arc_count < digraph.n**2 or not digraph.fits_int64:
        yield listed_pairs(digraph)
        return
    cells = digraph.matrix(np.min_scalar_type(digraph.max_weight).type)
    rows = max(1, _PAIRS_AT_ONCE // digraph.n)
    for start in range(0, digraph.n, rows):
        forward, backward = cells[start : start + rows], cells[:, start : start + rows].T
        joined = np.nonzero(np.triu(forward | backward, start + 1))
        yield Pairs(joined[0] + start, joined[1], forward[joined], backward[joined])


def shares(weights: Array, whole: int) -> Array:
    """Integers of any size as floats, in units of `whole`. Only 0 becomes 0."""
    ratios = np.asarray(weights / (whole if weights.dtype == object else float(whole)), float)
    return np.where(weights > 0, np.maximum(ratios, np.finfo(float).tiny), 0)


@dataclass(frozen=True)
class Tally:
    """The matrix in cells of `side` by `side` positions, each with its weight of the three kinds of arc.

    Those weights are in units of the heaviest arc. `upset_cuts` is the part of the integer cut vector that upsets make.
    """

    side: int
    forward: Array
    symmetric: Array
    upset: Array
    upset_cuts: Array

    @classmethod
    def of(cls, digraph: Digraph, most_cells: int) -> "Tally":
        """Memory goes with what the digraph holds: a nearly complete one is read from its missing arcs."""
        side = -(-digraph.n // most_cells)
        cells = -(-digraph.n // side)
        forward, symmetric, upset = np.zeros((3, cells, cells))
        tally = cls(side, forward, symmetric, upset, np.zeros(digraph.n + 1, digraph.in_weights.dtype))
        if digraph.is_nearly_complete:
            sizes = np.bincount(np.arange(digraph.n) // side)
            tally.symmetric[:] = np.outer(sizes, sizes) - np.diag(sizes)
            for missing in _pairs_in_strips(digraph.complement()):
                tally._put(tally.symmetric, missing.early, missing.late, -1)
                tally._put(tally.symmetric, missing.late, missing.early, -1)
                tally._add(Pairs(missing.early, missing.late, 1 - missing.forward, 1 - missing.backward), 1)
        else:
            for pairs in _pairs_in_strips(digraph):
                tally._add(pairs, max(digraph.max_weight, 1))
        return tally

    def _put(self, cells: Array, rows: Array, columns: Array, weights: Array | int) -> None:
        np.add.at(cells.ravel(), rows // self.side * len(cells) + columns // self.side, np.asarray(weights, float))

    def _add(self, pairs: Pairs, heaviest: int) -> None:
        forward, backward = shares(pairs.forward, heaviest), shares(pairs.backward, heaviest)
        symmetric, upset = pairs.symmetric, pairs.upset
        self._put(self.forward, pairs.early, pairs.late, forward * ~symmetric)
        self._put(self.symmetric, pairs.early, pairs.late, forward * symmetric)
        self._put(self.symmetric, pairs.late, pairs.early, backward * symmetric)
        self._put(self.upset, pairs.late, pairs.early, backward * upset)
        changes = np.zeros_like(self.upset_cuts)
        weights = pairs.backward[upset].astype(changes.dtype)
        np.add.at(changes, pairs.early[upset] + 1, weights)
        np.subtract.at(changes, pairs.late[upset] + 1, weights)
        self.upset_cuts[:] += np.cumsum(changes)
