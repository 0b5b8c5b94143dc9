"""A search for an ordering, which also knows bounds on the least cut of each size."""

from collections.abc import Mapping, Sequence

from layoutlab_encodings.errors import EncodingFault
from layoutlab_encodings.instance import Instance, Objective, measure
from layoutlab_encodings.search import Search, Solution

# Cutwidth needs only one position that cannot be lowered, and it lies where good orderings peak.
_PEAKS = 3

Prefixes = Mapping[int, set[int]]


class LayoutSearch(Search):
    """No set of i vertices has a cut below `floors[i]`, and one with the cut `reached[i]` has been seen."""

    def __init__(self, instance: Instance, objective: Objective, deadline: float, at_most: int | None) -> None:
        ordering = instance.first_ordering()
        self.instance = instance
        self.objective = objective
        self.floors = [0] * (instance.n + 1)
        self.reached = instance.cuts(ordering)
        super().__init__(Solution(tuple(ordering), measure(objective, self.reached)), deadline, at_most)

    def prefix_window(self, size: int) -> range:
        """The values for which it is open, and worth asking, whether a set of this size has so small a cut."""
        low = self.window.start if self.objective == "cutwidth" else self.floors[size]
        return range(low, min(self.reached[size], self.target + 1))

    def promising_sizes(self) -> list[int]:
        cuts = self.instance.cuts(self.best.ordering)
        sizes = [size for size in range(1, self.instance.n) if self.prefix_window(size)]
        if self.objective == "cutwidth":
            return sorted(sizes, key=lambda size: -cuts[size])[:_PEAKS]
        return sorted(sizes, key=lambda size: min(size, self.instance.n - size))

    def raise_floor(self, size: int, floor: int, solver: str) -> None:
        self.floors[size] = max(self.floors[size], floor)
        self._check_floors()
        where = f"the cuts of {size} vertices" if self.objective == "cutwidth" else "the cuts of each size"
        self.proved(measure(self.objective, self.floors), f"{solver} bounded {where}")

    def take_set(self, size: int, inside: set[int], promised: int) -> None:
        """Take a solver's set, which should have this size and a cut of at most `promised`."""
        _require(self._take({size: inside})[size], promised)

    def take_ordering(self, prefixes: Prefixes, promised: int) -> None:
        """Take a solver's chain of prefixes, which should be an ordering of value at most `promised`."""
        _require(measure(self.objective, self._take(prefixes)), promised)

    def _take(self, prefixes: Prefixes) -> list[int]:
        ordering = _decode(prefixes, self.best.ordering)
        cuts = self.instance.cuts(ordering)
        self.reached = list(map(min, self.reached, cuts))
        self._check_floors()
        self.found(ordering, measure(self.objective, cuts))
        return cuts

    def _check_floors(self) -> None:
        for size, (floor, cut) in enumerate(zip(self.floors, self.reached, strict=True)):
            if cut < floor:
                raise EncodingFault(f"a set of {size} vertices has the cut {cut}, below the proved {floor}")


def _decode(prefixes: Prefixes, ties: Sequence[int]) -> list[int]:
    ordering = sorted(ties, key=lambda v: sum(v not in prefix for prefix in prefixes.values()))
    if any(prefix != set(ordering[:size]) for size, prefix in prefixes.items()):
        raise EncodingFault("the solver's sets are not the prefixes of an ordering")
    return ordering


def _require(value: int, promised: int) -> None:
    if value > promised:
        raise EncodingFault(f"the solver promised at most {promised}, and its answer recounts to {value}")
