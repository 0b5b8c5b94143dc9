"""A CNF formula under construction, which passes its clauses on instead of keeping them."""

from collections.abc import Callable, Iterable

from pysat.card import CardEnc, EncType

Clause = list[int]

# A totalizer propagates best, and is quadratic.
_TOTALIZER_UP_TO = 64


class Formula:
    def __init__(self, sink: Callable[[Clause], object], check: Callable[[int], None] = lambda clauses: None) -> None:
        """`check` is shown the number of clauses now and then, and may raise to end the building."""
        self.variables = 0
        self.clauses = 0
        self._sink = sink
        self._check = check
        self._factors: dict[int, tuple[int, ...]] = {}

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *literals: int) -> None:
        self._sink(list(literals))
        self.clauses += 1
        if not self.clauses % 2048:
            self._check(self.clauses)

    def constant(self, truth: bool) -> int:
        literal = self.fresh()
        self.add(literal if truth else -literal)
        return literal

    def implied_by(self, *literals: int) -> int:
        """A new variable that is true whenever all of these are."""
        result = self.fresh()
        self.add(result, *(-literal for literal in literals))
        self._factors[result] = literals
        return result

    def pin(self, literal: int) -> None:
        """If `implied_by` made this variable, let it be true only when it must."""
        for factor in self._factors.pop(literal, ()):
            self.add(-literal, factor)

    def exactly(self, count: int, literals: Iterable[int]) -> None:
        listed = list(literals)
        encoding = EncType.totalizer if len(listed) <= _TOTALIZER_UP_TO else EncType.cardnetwrk
        encoded = CardEnc.equals(listed, count, top_id=self.variables, encoding=encoding)
        self.variables = max(self.variables, encoded.nv)  # PySAT forgets the top variable when the bound is trivial.
        for clause in encoded.clauses:
            self.add(*clause)


def exactly_clauses(literals: int) -> int:
    """About how many clauses `Formula.exactly` writes."""
    return 2 * literals**2 if literals <= _TOTALIZER_UP_TO else 2 * literals * literals.bit_length() ** 2
