"""The classes of digraphs that a solver may be tested on. Drawing, shrinking and composing never leave the class."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations, product

import numpy as np

from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError

# The weights of u -> v and of v -> u, for u < v.
Pair = tuple[int, int]
_NEITHER, _FORWARD, _BACKWARD, _BOTH = (0, 0), (1, 0), (0, 1), (1, 1)


@dataclass(frozen=True)
class DigraphClass:
    """`pairs` are the ways to join two vertices, simplest first. Up to `exhaustive_up_to` vertices, all are tried."""

    name: str
    pairs: tuple[Pair, ...]
    exhaustive_up_to: int
    weighted: bool = False

    @property
    def undirected(self) -> bool:
        return _FORWARD not in self.pairs

    def simpler(self, pair: Pair) -> list[Pair]:
        if pair in self.pairs:
            return list(self.pairs[: self.pairs.index(pair)])
        forward, backward = pair
        lighter = [(0, backward), (forward, 0), (forward // 2, backward), (forward, backward // 2)]
        return [each for each in dict.fromkeys([*self.pairs, *lighter]) if each != pair]

    def small_digraphs(self) -> Iterator[Digraph]:
        """One of each isomorphism class, by size. Small enough to mark every numbering of each."""
        for n in range(1, self.exhaustive_up_to + 1):
            tails, heads = np.array(list(combinations(range(n), 2)), int).reshape(-1, 2).T
            seen: set[bytes] = set()
            for pairs in product(self.pairs, repeat=len(tails)):
                matrix = np.zeros((n, n), np.int8)
                matrix[tails, heads], matrix[heads, tails] = np.array(pairs).reshape(-1, 2).T
                if matrix.tobytes() not in seen:
                    seen.update(matrix[np.ix_(order, order)].tobytes() for order in permutations(range(n)))
                    yield Digraph.from_matrix(matrix)


_TABLE = [
    DigraphClass("tournament", (_FORWARD, _BACKWARD), 5),
    DigraphClass("semi-complete", (_FORWARD, _BACKWARD, _BOTH), 4),
    DigraphClass("general", (_NEITHER, _FORWARD, _BACKWARD, _BOTH), 3),
    DigraphClass("weighted", (_NEITHER, _FORWARD, _BACKWARD, _BOTH), 3, weighted=True),
    DigraphClass("undirected", (_NEITHER, _BOTH), 5),
]
CLASSES = {each.name: each for each in _TABLE}


def find_class(name: str) -> DigraphClass:
    if name not in CLASSES:
        raise InputError(f"unknown class {name!r}: choose from {', '.join(CLASSES)}")
    return CLASSES[name]


def renumbered(digraph: Digraph, vertices: list[int]) -> Digraph:
    """The subdigraph whose vertex i is `vertices[i]`, labelled 0, 1, ... as a solver expects."""
    return digraph.induced(vertices).relabelled(range(len(vertices)))
