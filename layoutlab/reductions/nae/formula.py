"""Any formula as NAE-3SAT in the form that the gadgets need: three literals a clause, every variable at least twice.

1. Under `sat`, each clause gains one shared literal that stands for false. Negating a NAE assignment gives another, so
   that literal may be taken to be false, and then "not all equal" says "some literal is true".
2. NAE(a, b, c, ...) is split into NAE(a, b, y) and NAE(-y, c, ...), with a new variable y.
3. A short clause repeats its last literal.
4. A clause with a variable that occurs nowhere else can always be satisfied, so it is dropped, until none is left.

Step 3 comes before step 4, or a unit clause, which no assignment NAE-satisfies, would be dropped.
"""

import operator
import reprlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

from layoutlab.model.errors import InputError

Source = Literal["nae", "sat"]
Clause = tuple[int, ...]
Assignment = dict[int, bool]


def is_true(literal: int, values: Mapping[int, bool]) -> bool:
    return values[abs(literal)] == (literal > 0)


def satisfiability(source: Source, satisfiable: bool) -> str:
    """The answer in words that name the question, since a satisfiable formula need not be NAE-satisfiable."""
    return f"{'' if satisfiable else 'not '}{'NAE-' if source == 'nae' else ''}satisfiable"


@dataclass(frozen=True)
class NormalForm:
    """The normalised `clauses`, and what is needed to carry an assignment to them and back."""

    source: Source
    source_clauses: tuple[Clause, ...]
    clauses: tuple[Clause, ...]
    false_variable: int
    splits: tuple[Clause, ...]  # The (a, b, c, y) of step 2.
    dropped: tuple[tuple[int, int], ...]  # For step 4, in order: the lone literal, and another of its clause.

    @cached_property
    def source_variables(self) -> list[int]:
        return sorted({abs(literal) for clause in self.source_clauses for literal in clause})

    def violated_clause(self, assignment: Mapping[int, bool]) -> Clause | None:
        """The first source clause that the assignment fails, if any."""
        needed = {True} if self.source == "sat" else {True, False}
        for clause in self.source_clauses:
            if not needed <= {is_true(literal, assignment) for literal in clause}:
                return clause
        return None

    def from_source(self, assignment: Mapping[int, bool]) -> Assignment:
        """Extend an assignment of the source formula to the new variables."""
        values = {**assignment, self.false_variable: False}
        for a, b, c, y in self.splits:
            values[y] = not is_true(a, values) if is_true(a, values) == is_true(b, values) else is_true(c, values)
        return values

    def to_source(self, assignment: Mapping[int, bool]) -> Assignment:
        """Turn an assignment of the normalised clauses into one of the source formula."""
        values = defaultdict(bool, assignment)
        for lone, other in reversed(self.dropped):
            values[abs(lone)] = is_true(other, values) != (lone > 0)
        negate = values[self.false_variable]
        return {variable: values[variable] != negate for variable in self.source_variables}


def normalise(clauses: Iterable[Iterable[int]], source: str) -> NormalForm:
    if source not in ("nae", "sat"):
        raise InputError(f"unknown kind of formula {source!r}: choose nae or sat")
    given = as_clauses(clauses)
    false = max((abs(literal) for clause in given for literal in clause), default=0) + 1
    # An empty clause becomes a unit clause, which is as unsatisfiable.
    widened = [(*clause, false) if source == "sat" or not clause else clause for clause in given]
    triples, splits = _as_triples(widened, false + 1)
    kept, dropped = _drop_lone_variables(triples)
    return NormalForm("sat" if source == "sat" else "nae", given, tuple(kept), false, tuple(splits), tuple(dropped))


def as_literals(items: Iterable[int]) -> Clause:
    """Plain non-zero ints, from any kind of integer."""
    try:
        given = list(items)
        literals = tuple(map(operator.index, given))
        if 0 not in literals and not isinstance(items, str | bytes) and bool not in map(type, given):
            return literals
    except TypeError:
        pass
    raise InputError(f"expected a list of non-zero integers, not {reprlib.repr(items)}")


def as_clauses(clauses: Iterable[Iterable[int]]) -> tuple[Clause, ...]:
    if isinstance(clauses, str | bytes) or not isinstance(clauses, Iterable):
        raise InputError(f"{reprlib.repr(clauses)} is not a list of clauses: load a file with read_formula first")
    return tuple(map(as_literals, clauses))


def _as_triples(clauses: list[Clause], first_new: int) -> tuple[list[Clause], list[Clause]]:
    triples: list[Clause] = []
    splits: list[Clause] = []
    for clause in clauses:
        first, *rest = clause + clause[-1:] * (3 - len(clause))
        for second, third in pairwise(rest[:-1]):
            link = first_new + len(splits)
            triples.append((first, second, link))
            splits.append((first, second, third, link))
            first = -link
        triples.append((first, *rest[-2:]))
    return triples, splits


def _drop_lone_variables(clauses: list[Clause]) -> tuple[list[Clause], list[tuple[int, int]]]:
    places: defaultdict[int, set[tuple[int, int]]] = defaultdict(set)
    for number, clause in enumerate(clauses):
        for slot, literal in enumerate(clause):
            places[abs(literal)].add((number, slot))
    kept = dict(enumerate(clauses))
    dropped = []
    pending = list(places)
    while pending:
        variable = pending.pop()
        if len(places[variable]) == 1:
            ((number, slot),) = places[variable]
            clause = kept.pop(number)
            dropped.append((clause[slot], clause[slot - 1]))
            for slot, literal in enumerate(clause):
                places[abs(literal)].remove((number, slot))
                pending.append(abs(literal))
    return list(kept.values()), dropped
