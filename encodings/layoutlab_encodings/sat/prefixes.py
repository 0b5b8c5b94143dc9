"""Orderings and their cuts as clauses. The variable inside(v, i) says that v is among the first i vertices.

1. Exactly i vertices are inside prefix i.
2. inside(v, i) implies inside(v, i + 1).
3. Each product of the cut form has a variable, true when both of its factors are.
4. Cutwidth: every cut is at most k. OLA: the cuts add up to at most k.
5. A pinned vertex is inside the prefixes that reach its position, and no vertex is inside without those it must follow.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from layoutlab_encodings.constraints import Constraints
from layoutlab_encodings.cut_form import CutForm
from layoutlab_encodings.errors import EncodingFault
from layoutlab_encodings.instance import Objective
from layoutlab_encodings.sat.formula import Formula, exactly_clauses
from layoutlab_encodings.sat.sums import Sum, Term, sum_clauses, weighted_sum

# From a bound to a literal that must be true if the bound is exceeded, and otherwise can be false.
Exceeds = Callable[[int], int]


def _linear_terms(form: CutForm, size: int) -> list[int]:
    """The price of each vertex for being inside (if positive) or outside (if negative), on top of the least cut."""
    threshold = sorted(form.linear)[size - 1]
    return [coefficient - threshold for coefficient in form.linear]


def require_least(form: CutForm, floors: Sequence[int]) -> None:
    """Work out a second way the least cuts that a formula builds on, and see that they bear out these floors."""
    least_cuts = form.least_cuts()
    for size in range(1, form.n + 1):
        prices = _linear_terms(form, size)
        thresholds = {coefficient - price for coefficient, price in zip(form.linear, prices, strict=True)}
        least = form.constant(size) + size * min(thresholds) + sum(price for price in prices if price < 0)
        if len(thresholds) > 1 or least != least_cuts[size] or floors[size] != max(0, least):
            raise EncodingFault(f"two counts of the degrees differ on the least cut of {size} vertices")


def prefix_clauses(form: CutForm, size: int, cap: int) -> int:
    """About how many clauses one prefix takes, if its cut can be bounded by up to `cap`."""
    weights = [*filter(None, map(abs, _linear_terms(form, size))), *form.arcs.values(), *form.gaps.values()]
    return exactly_clauses(form.n) + form.products + sum_clauses(weights, cap - form.least_cuts()[size])


class Prefixes:
    """Nested vertex sets of the given sizes. Their variables come first in the formula, size by size."""

    def __init__(
        self, formula: Formula, form: CutForm, sizes: Iterable[int], constraints: Constraints | None = None
    ) -> None:
        self._formula = formula
        self._form = form
        self.inside = {size: [formula.fresh() for _ in range(form.n)] for size in sizes}
        self._fix_sizes()
        self._nest()
        if constraints:
            self._constrain(constraints)

    def _fix_sizes(self) -> None:
        for size, inside in self.inside.items():
            self._formula.exactly(size, inside)

    def _nest(self) -> None:
        for smaller, larger in pairwise(self.inside.values()):
            for earlier, later in zip(smaller, larger, strict=True):
                self._formula.add(-earlier, later)

    def _constrain(self, constraints: Constraints) -> None:
        for size, inside in self.inside.items():
            for vertex, position in constraints.at.items():
                self._formula.add(inside[vertex] if position < size else -inside[vertex])
            for u, v in constraints.before:
                self._formula.add(inside[u], -inside[v])

    def _products(self, inside: list[int]) -> list[Term]:
        both = self._formula.implied_by
        terms = [(weight, both(-inside[u], inside[v])) for (u, v), weight in self._form.arcs.items()]
        return terms + [(weight, both(inside[u], inside[v])) for (u, v), weight in self._form.gaps.items()]

    def _cut(self, size: int, cap: int, *, is_restated: bool = False) -> tuple[int, Sum]:
        """The cut as a constant and a sum."""
        inside, least = self.inside[size], self._form.least_cuts()[size]
        prices = zip(_linear_terms(self._form, size), inside, strict=True)
        terms = [(abs(price), literal if price > 0 else -literal) for price, literal in prices if price]
        return least, weighted_sum(self._formula, terms + self._products(inside), cap - least, is_restated=is_restated)

    def width(self, cap: int) -> Exceeds:
        """The largest cut, to be compared with bounds up to `cap`."""
        cuts = [self._cut(size, cap) for size in self.inside]

        def exceeds(bound: int) -> int:
            any_cut = self._formula.fresh() if bound >= 0 else self._formula.constant(True)
            for least, rest in cuts:
                self._formula.add(-rest.exceeds(bound - least), any_cut)
            return any_cut

        return exceeds

    def cost(self, cap: int, floors: Sequence[int]) -> Exceeds:
        """The sum of the cuts, to be compared with bounds up to `cap`. No cut of size i may be below `floors[i]`."""
        slack = cap - sum(floors)
        constant, terms = 0, []
        for size in self.inside:
            least, rest = self._cut(size, floors[size] + slack, is_restated=True)
            self._formula.add(-rest.exceeds(floors[size] + slack - least))
            floor, excess = rest.restated(floors[size] - least)
            constant += least + floor
            terms += excess
        total = weighted_sum(self._formula, terms, cap - constant)
        return lambda bound: total.exceeds(bound - constant)

    def value(self, objective: Objective, cap: int, floors: Sequence[int]) -> Exceeds:
        return self.width(cap) if objective == "cutwidth" else self.cost(cap, floors)

    def literals_of(self, ordering: Sequence[int]) -> list[int]:
        return [x[v] if i < size else -x[v] for size, x in self.inside.items() for i, v in enumerate(ordering)]

    def decode(self, true: set[int]) -> dict[int, set[int]]:
        return {size: {v for v, x in enumerate(inside) if x in true} for size, inside in self.inside.items()}
