"""Weighted sums of literals, which can be bounded from above and added up again.

Small sums are counted in unary by a generalised totalizer (Joshi, Martins and Manquinho, 2015), which propagates well.
The others go through binary adders (Warners, 1998), whose size grows only with the digits of the weights.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise, product
from typing import TypeVar

from layoutlab_encodings.sat.formula import Formula

Term = tuple[int, int]  # A positive weight and a literal.

_ADDER_CLAUSES = 14
# Unary is worth this many times the clauses of binary.
_UNARY_WORTH = 16
# Each value of a unary sum is a term of the sum that it goes into. Weights of mixed sizes make far too many.
_MOST_VALUES_A_TERM = 2

_T = TypeVar("_T")


class UnarySum:
    """For each value that the sum can take, a literal that is true if it gets there. All above `cap` count as one."""

    def __init__(self, formula: Formula, terms: Sequence[Term], cap: int) -> None:
        self._formula = formula
        self._cap = cap
        leaves = [{min(weight, cap + 1): literal} for weight, literal in sorted(terms)]
        self._reaches = dict(sorted(fold(leaves, self._merge).items())) if leaves else {}
        for lower, higher in pairwise(self._reaches.values()):
            formula.add(-higher, lower)

    def _merge(self, left: dict[int, int], right: dict[int, int]) -> dict[int, int]:
        add, overflow = self._formula.add, self._cap + 1
        reaches: defaultdict[int, int] = defaultdict(self._formula.fresh)
        for value, literal in (*left.items(), *right.items()):
            add(-literal, reaches[value])
        for (a, first), (b, second) in product(left.items(), right.items()):
            if a < overflow and b < overflow:
                add(-first, -second, reaches[min(a + b, overflow)])
        return dict(reaches)

    def exceeds(self, bound: int) -> int:
        """A literal that is true if the sum is above `bound`, which is at most the cap. Otherwise it can be false."""
        if bound < 0:
            return self._formula.constant(True)
        return next((r for value, r in self._reaches.items() if value > bound), 0) or self._formula.constant(False)

    def restated(self, floor: int) -> tuple[int, list[Term]]:
        """The sum as a constant and few terms, given that it lies between `floor` and the cap."""
        values = [floor, *(value for value in self._reaches if floor < value <= self._cap)]
        return floor, [(value - before, self._reaches[value]) for before, value in pairwise(values)]


class BinarySum:
    """The binary digits of the sum."""

    def __init__(self, formula: Formula, terms: Sequence[Term]) -> None:
        self._formula = formula
        self._digits: list[int] = []
        for _, literal in terms:
            formula.pin(literal)  # An adder propagates nothing until all of its inputs are known.
        carries: list[int] = []
        places = max((weight.bit_length() for weight, _ in terms), default=0)
        while carries or len(self._digits) < places:
            column = deque([literal for weight, literal in terms if weight >> len(self._digits) & 1] + carries)
            carries = []
            while len(column) > 1:
                digit, carry = self._add([column.popleft() for _ in range(min(3, len(column)))])
                column.append(digit)
                carries.append(carry)
            self._digits.append(column[0] if column else formula.constant(False))

    def _add(self, bits: list[int]) -> tuple[int, int]:
        add, digit, carry = self._formula.add, self._formula.fresh(), self._formula.fresh()
        for values in product((False, True), repeat=len(bits)):
            differs = (-bit if value else bit for bit, value in zip(bits, values, strict=True))
            add(*differs, digit if sum(values) % 2 else -digit)
        for first, second in combinations(bits, 2):
            add(-first, -second, carry)
        for others in combinations(bits, len(bits) - 1):
            add(*others, -carry)
        return digit, carry

    def exceeds(self, bound: int) -> int:
        """A literal that is true if the sum is above `bound`. Otherwise it can be false."""
        if bound < 0 or bound >> len(self._digits):
            return self._formula.constant(bound < 0)
        return self._above(self._digits, bound)

    def _above(self, digits: list[int], bound: int) -> int:
        above = self._formula.fresh()
        ones: list[int] = []
        for place, digit in reversed(list(enumerate(digits))):
            if bound >> place & 1:
                ones.append(-digit)
            else:
                self._formula.add(above, -digit, *ones)
        return above

    def restated(self, floor: int) -> tuple[int, list[Term]]:
        """The sum as a constant and few terms, given that it is at least `floor`."""
        # Flipping every digit turns "below the floor" into "above".
        self._formula.add(-self._above([-digit for digit in self._digits], 2 ** len(self._digits) - 1 - floor))
        return 0, [(1 << place, digit) for place, digit in enumerate(self._digits)]


Sum = UnarySum | BinarySum


def weighted_sum(formula: Formula, terms: Sequence[Term], cap: int, *, is_restated: bool = False) -> Sum:
    """A sum that can be compared with any bound up to `cap`. One that `is_restated` goes into another sum."""
    cap = max(cap, 0)
    weights = [weight for weight, _ in terms]
    values, clauses = _unary_size(weights, cap)
    has_too_many = is_restated and values > _MOST_VALUES_A_TERM * len(terms)
    if clauses <= _UNARY_WORTH * _binary_clauses(weights) and not has_too_many:
        return UnarySum(formula, terms, cap)
    return BinarySum(formula, terms)


def sum_clauses(weights: Sequence[int], cap: int) -> int:
    """About how many clauses `weighted_sum` writes."""
    unary, binary = _unary_size(weights, max(cap, 0))[1], _binary_clauses(weights)
    return unary if unary <= _UNARY_WORTH * binary else binary


def _binary_clauses(weights: Sequence[int]) -> int:
    return _ADDER_CLAUSES * sum(weight.bit_count() for weight in weights)


def _unary_size(weights: Sequence[int], cap: int) -> tuple[int, int]:
    """At most how many values and clauses a unary sum has."""

    def merge(left: tuple[int, int, int], right: tuple[int, int, int]) -> tuple[int, int, int]:
        """Each is: how many values a node has, the largest, and the clauses so far."""
        pairs, largest = (left[0] + 1) * (right[0] + 1) - 1, min(left[1] + right[1], cap + 1)
        return min(pairs, largest), largest, left[2] + right[2] + pairs

    values, _, clauses = fold([(1, weight, 0) for weight in sorted(weights)] or [(0, 0, 0)], merge)
    return values, clauses


def fold(leaves: list[_T], merge: Callable[[_T, _T], _T]) -> _T:
    middle = len(leaves) // 2
    return merge(fold(leaves[:middle], merge), fold(leaves[middle:], merge)) if middle else leaves[0]
