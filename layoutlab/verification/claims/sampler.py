"""Cases for the claims: every small digraph up to isomorphism, and then seeded larger ones."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from layoutlab import generators
from layoutlab.model.digraph import Digraph
from layoutlab.model.storage import Array
from layoutlab.model.task import Deadline

# The arcs (u -> v, v -> u) that a pair may have, and the most vertices at which all are tried.
_CLASSES = {
    "tournament": (((1, 0), (0, 1)), 7),
    "semi-complete": (((1, 0), (0, 1), (1, 1)), 5),
    "digraph": (((0, 0), (1, 0), (0, 1), (1, 1)), 4),
    "graph": (((0, 0), (1, 1)), 5),
}


class Sampler:
    """`effort` multiplies the number of random cases. Below 1, the exhaustive ones also stop a vertex sooner."""

    def __init__(self, seed: str, effort: float, deadline: Deadline) -> None:
        self.random = random.Random(seed)
        self.effort = effort
        self.deadline = deadline

    def seeds(self, count: int) -> Iterator[int]:
        for _ in range(math.ceil(count * self.effort)):
            self.deadline.check()  # Some claims draw all of their cases before they check the first.
            yield self.random.getrandbits(32)

    def between(self, least: int, most: int) -> int:
        return self.random.randint(least, most)

    def shuffled(self, n: int) -> list[int]:
        return self.random.sample(range(n), n)

    def every(self, kind: str) -> Iterator[Digraph]:
        for n in range(1, _CLASSES[kind][1] + (self.effort >= 1)):
            yield from map(Digraph.from_matrix, unlabelled(kind, n))

    def tournaments(self, count: int, most: int) -> Iterator[Digraph]:
        yield from self.every("tournament")
        for seed in self.seeds(count):
            yield generators.random_tournament(self.between(min(8, most), most), seed=seed)

    def semi_complete(self, count: int, most: int) -> Iterator[Digraph]:
        """The random ones are dense in cycles and thin by turns."""
        yield from self.every("semi-complete")
        for seed in self.seeds(count):
            n = self.between(6, most)
            if seed % 2:
                yield generators.random_semi_complete(n, self.random.choice([0, 0.1, 0.3, 0.6]), seed=seed)
            else:
                yield self.narrow(n, self.between(1, min(3, (n - 1) // 2)), seed)

    def digraphs(self, count: int, most: int) -> Iterator[Digraph]:
        yield from self.every("digraph")
        for seed in self.seeds(count):
            yield generators.random_digraph(self.between(5, most), self.random.choice([0.15, 0.3, 0.6]), seed=seed)

    def narrow(self, n: int, c: int, seed: int) -> Digraph:
        """A semi-complete digraph of planted width c, or one with two pairs of it drawn again."""
        arcs = generators.planted_width(n, c, seed=seed).matrix(bool)
        for _ in range(self.random.choice([0, 2])):
            u, v = self.random.sample(range(n), 2)
            arcs[u, v], arcs[v, u] = self.random.choice(_CLASSES["semi-complete"][0])
        return Digraph.from_matrix(arcs)

    def fractional(self, n: int) -> Digraph:
        parts = self.random.choice([2, 3, 6])
        shares = {pair: Fraction(self.between(0, parts), parts) for pair in combinations(range(n), 2)}
        return Digraph.from_arcs([arc for (u, v), w in shares.items() for arc in ((u, v, w), (v, u, 1 - w))], range(n))

    def weighted_semi_complete(self, n: int) -> Digraph:
        lightest = self.between(1, 4)
        totals = {pair: Fraction(self.between(lightest, lightest + 3), 2) for pair in combinations(range(n), 2)}
        shares = self.fractional(n)
        arcs = [(u, v, shares.weight(u, v) * w) for pair, w in totals.items() for u, v in permutations(pair)]
        return Digraph.from_arcs(arcs, range(n))


@cache
def unlabelled(kind: str, n: int) -> Array:
    """One adjacency matrix from each isomorphism class, found by adding a vertex to the smaller ones in every way."""
    if n == 1:
        return np.zeros((1, 1, 1), bool)
    smaller, joins = unlabelled(kind, n - 1), np.array(list(product(_CLASSES[kind][0], repeat=n - 1)))
    grown = np.zeros((len(smaller), len(joins), n, n), bool)
    grown[:, :, :-1, :-1] = smaller[:, None]
    grown[:, :, :-1, -1], grown[:, :, -1, :-1] = joins[..., 0], joins[..., 1]
    candidates = grown.reshape(-1, n * n)
    # A matrix is read as a binary number, which a float holds exactly up to 7 vertices. The least names the class.
    digits = 2.0 ** np.arange(n * n).reshape(n, n)
    readings = np.array([digits[np.ix_(order, order)].ravel() for order in permutations(range(n))]).T
    names = [(candidate @ readings).min() for candidate in candidates]
    return np.asarray(candidates[np.unique(names, return_index=True)[1]].reshape(-1, n, n))
