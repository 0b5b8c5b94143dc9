"""A certificate about the source formula of a reduction: a refutation, or an assignment and an ordering.

An assignment gives each clause a true and a false literal exactly when it satisfies the clause and its negated copy.
"""

import hashlib
import json
from collections.abc import Callable
from functools import partial
from typing import Any

from layoutlab_encodings.checker.data import Clock, Record, items, places, record, require, require_about
from layoutlab_encodings.checker.graph import Graph
from layoutlab_encodings.checker.refutation import Cnf, Refutation, check_refutation

# The unweighted digraph whose complement is the reduction's output, its names, and the cutwidth and OLA thresholds.
Instance = tuple[Graph, list[str], int, int]

_FIELDS = "format version about digest source proves"


def formula_digest(clauses: list[list[int]]) -> str:
    """SHA-256 of the clauses in their order, on which the reduction's names depend."""
    return hashlib.sha256(json.dumps(clauses, separators=(",", ":")).encode()).hexdigest()


def formula_variables(clauses: list[list[int]]) -> list[int]:
    return sorted({abs(literal) for clause in clauses for literal in clause})


def formula_cnf(clauses: list[list[int]], source: str, clock: Clock) -> Cnf:
    """The question as plain SAT. The variables that occur are renumbered from 1, in their order."""
    number = {variable: i for i, variable in enumerate(formula_variables(clauses), 1)}
    cnf = Cnf(len(number), clock)
    for clause in clauses:
        for sign in (1, -1) if source == "nae" else (1,):
            cnf.add(*(sign * (number[literal] if literal > 0 else -number[-literal]) for literal in clause))
    return cnf


def check_formula(
    clauses: list[list[int]], reduce: Callable[[str], Instance], document: Record, clock: Clock
) -> list[Refutation]:
    """Raise Rejected unless the certificate's `proves` is proved. Returns the checked refutation, if there is one.

    `reduce` builds the instance for the source `nae` or `sat`.
    """
    require_about(document, "formula")
    require(document.get("digest") == formula_digest(clauses), "the certificate was made for another formula")
    source, proves = document.get("source"), document.get("proves")
    require(source in ("nae", "sat"), "the source must be nae or sat")
    require(proves in ("satisfiable", "unsatisfiable"), "`proves` must be satisfiable or unsatisfiable")
    if proves == "unsatisfiable":
        record(document, f"{_FIELDS} lines", "the certificate")
        return [check_refutation(partial(formula_cnf, clauses, document["source"]), document["lines"], clock)]
    record(document, f"{_FIELDS} assignment ordering", "the certificate")
    _check_assignment(clauses, document["source"], items(document["assignment"], "the assignment"))
    _check_ordering(reduce(document["source"]), document["ordering"])
    return []


def _check_assignment(clauses: list[list[int]], source: str, literals: list[Any]) -> None:
    require(all(type(literal) is int for literal in literals), "the assignment must be a list of literals")
    require(sorted(map(abs, literals)) == formula_variables(clauses), "the assignment must set each variable once")
    true = set(literals)
    for number, clause in enumerate(clauses, 1):
        require(any(literal in true for literal in clause), f"clause {number} has no true literal")
        require(source == "sat" or not true.issuperset(clause), f"clause {number} has no false literal")


def _check_ordering(instance: Instance, ordering: Any) -> None:
    missing, names, most_width, most_cost = instance
    absent = missing.renumbered(places(ordering, names)).cuts()
    cuts = [size * (missing.n - size) - count for size, count in enumerate(absent)]
    require(max(cuts) <= most_width, f"the ordering has the width {max(cuts)}, above the threshold {most_width}")
    require(sum(cuts) <= most_cost, f"the ordering has the cost {sum(cuts)}, above the threshold {most_cost}")
