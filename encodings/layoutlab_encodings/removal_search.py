"""A search for few vertices to delete, or few arcs to reverse, after which an ordering has width at most c."""

from collections import Counter
from collections.abc import Sequence
from operator import index
from typing import Any, Literal

from layoutlab_encodings.errors import EncodingFault
from layoutlab_encodings.instance import Instance
from layoutlab_encodings.search import Search, Solution


class RemovalSearch(Search):
    def __init__(self, instance: Instance, width: int, kind: Literal["vertices", "arcs"], deadline: float) -> None:
        if width < 0:
            raise ValueError(f"no cutwidth is at most {width}")
        self.instance = instance
        self.width = index(width)
        self.kind = kind
        ordering = instance.first_ordering()
        arcs = self._backward(ordering) if max(instance.cuts(ordering)) > width else []
        start = self._recounted(ordering, {tail for tail, _ in arcs} if kind == "vertices" else set(arcs))
        super().__init__(start, deadline)

    def take(self, ordering: Sequence[int], chosen: set[Any], promised: int) -> None:
        """Take a solver's ordering of all the vertices, and its choice of at most `promised` vertices or arcs."""
        solution = self._recounted(ordering, chosen)
        if solution.value > promised:
            raise EncodingFault(f"the solver promised at most {promised} {self.kind}, and chose {solution.value}")
        self.found(list(solution.ordering), solution.value, solution.chosen)

    def _backward(self, ordering: Sequence[int]) -> list[tuple[int, int]]:
        position = {vertex: i for i, vertex in enumerate(ordering)}
        return [(tail, head) for tail, head in self.instance.listed if position[head] < position[tail]]

    def _recounted(self, ordering: Sequence[int], chosen: set[Any]) -> Solution:
        if self.kind == "vertices":
            ordering = [vertex for vertex in ordering if vertex not in chosen]
            changed = self.instance
        else:
            chosen = chosen.intersection(self._backward(ordering))  # Reversing a forward arc could only do harm.
            arcs = [(v, u, w) if (u, v) in chosen else (u, v, w) for (u, v), w in self.instance.listed.items()]
            changed = Instance(self.instance.n, arcs)
        if max(changed.cuts(ordering)) > self.width:
            raise EncodingFault(f"the solver's choice of {self.kind} leaves a width above {self.width}")
        return Solution(tuple(ordering), len(chosen), chosen=tuple(sorted(chosen)))


def by_predecessors(n: int, pairs: Sequence[tuple[int, int]]) -> list[int]:
    """The ordering in which u comes before v for each of these pairs, which must cover all pairs."""
    predecessors = Counter(v for _, v in pairs)
    return sorted(range(n), key=lambda v: predecessors[v])
