"""Vertex deletion and arc reversal as clauses. The variable before(u, v) says that u comes before v.

1. before has no cycle of three, so it is an ordering.
2. An arc is spared when one of its ends is deleted, or when it is reversed: only backward arcs ever need to be.
3. The arcs that are not spared, and run from after v to v or before it, weigh at most c.
4. At most k vertices are deleted, or at most k arcs reversed.

Positions are not named, so what the solver learns about a few vertices holds wherever they stand.
"""

from itertools import combinations
from typing import Any

from layoutlab_encodings.errors import require_memory
from layoutlab_encodings.removal_search import RemovalSearch, by_predecessors
from layoutlab_encodings.sat.formula import Formula
from layoutlab_encodings.sat.solver import BYTES_PER_CLAUSE, Solver, efforts, narrow
from layoutlab_encodings.sat.sums import sum_clauses, weighted_sum

Before = dict[tuple[int, int], int]


def remove_fewest(search: RemovalSearch, seed: int, memory: int) -> None:
    def decide(count: int) -> bool:
        answer = solver.solve([-removals.exceeds(count)], effort)
        if answer:
            true = solver.model()
            ordering = by_predecessors(n, [pair for pair, literal in before.items() if literal in true])
            search.take(ordering, {item for item, literal in removed.items() if literal in true}, count)
        elif answer is False:
            search.proved(count + 1, "CaDiCaL refuted every smaller choice")
        return answer is not None

    n, weights = search.instance.n, list(search.instance.listed.values())
    clauses = n**3 // 3 + n * (len(weights) + sum_clauses(weights, search.width))
    require_memory("SAT formula", clauses * BYTES_PER_CLAUSE, memory)
    with Solver(search, seed, memory) as solver:
        formula = solver.formula
        before = _ordering(formula, n)
        items: Any = range(n) if search.kind == "vertices" else search.instance.listed
        removed = {item: formula.fresh() for item in items}
        for vertex in range(n):
            _bound_cut_after(vertex, formula, search, before, removed)
        removals = weighted_sum(formula, [(1, literal) for literal in removed.values()], search.target)
        for effort in efforts():  # noqa: B007 (decide reads it)
            narrow(lambda: search.window, decide)
            search.check()


def _ordering(formula: Formula, n: int) -> Before:
    before = {pair: formula.fresh() for pair in combinations(range(n), 2)}
    before |= {(v, u): -literal for (u, v), literal in before.items()}
    for u, v, w in combinations(range(n), 3):
        formula.add(before[u, v], before[v, w], before[w, u])
        formula.add(before[v, u], before[w, v], before[u, w])
    return before


def _bound_cut_after(v: int, formula: Formula, search: RemovalSearch, before: Before, removed: dict[Any, int]) -> None:
    terms = []
    for (tail, head), weight in search.instance.listed.items():
        # An arc that is too heavy to cross any cut is ruled out at its head, where it would cross first.
        if v == head or (v != tail and weight <= search.width):
            spans = [before[v, tail]] if v == head else [before[head, v], before[v, tail]]
            # The cut after a deleted vertex repeats an earlier one.
            spared = {removed[tail], removed[head], removed[v]} if search.kind == "vertices" else {removed[tail, head]}
            terms.append((weight, formula.implied_by(*spans, *(-literal for literal in spared))))
    formula.add(-weighted_sum(formula, terms, search.width).exceeds(search.width))
