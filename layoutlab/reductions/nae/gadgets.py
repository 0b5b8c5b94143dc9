"""The digraph D(φ) of a normalised formula, and the ordering that an assignment gives it.

A variable x with p occurrences is the cycle x_F1 -> x_T1 -> ... -> x_Fp -> x_Tp -> x_F1. A clause c has a top gadget,
c_T, and a bottom one, c_F. Each is a centre with arcs to three slots, which form a cycle. If slot j holds the i-th
occurrence of x, then c_Tj -> x_Fi and c_Fj -> x_Ti; for a negated x, the two heads change places.

Slots are named by number and not by literal, because a padded clause repeats a literal.
"""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from layoutlab.model.digraph import Digraph, Label
from layoutlab.reductions.nae.formula import Assignment, Clause, is_true


@dataclass(frozen=True)
class Gadget:
    """A variable's cycle, in its order; or one side of a clause, as its centre and then its three slots."""

    name: str
    kind: Literal["variable", "top", "bottom"]
    vertices: tuple[str, ...]


def _cycle_vertex(variable: int, side: bool, occurrence: int) -> str:
    return f"x{variable}_{'T' if side else 'F'}{occurrence}"


def _centre(clause: int, side: bool) -> str:
    return f"c{clause + 1}_{'T' if side else 'F'}"


def _slot(clause: int, side: bool, slot: int) -> str:
    return f"{_centre(clause, side)}{slot + 1}"


def _occurrences(clauses: Sequence[Clause]) -> list[tuple[int, range]]:
    counts = Counter(abs(literal) for clause in clauses for literal in clause)
    return [(variable, range(1, count + 1)) for variable, count in sorted(counts.items())]


def list_gadgets(clauses: Sequence[Clause]) -> Iterator[Gadget]:
    for variable, occurrences in _occurrences(clauses):
        cycle = tuple(_cycle_vertex(variable, side, i) for i in occurrences for side in (False, True))
        yield Gadget(f"x{variable}", "variable", cycle)
    for clause in range(len(clauses)):
        for side in (True, False):
            centre = _centre(clause, side)
            yield Gadget(centre, "top" if side else "bottom", (centre, *(_slot(clause, side, j) for j in range(3))))


def _inner_arcs(gadget: Gadget) -> Iterator[tuple[str, str]]:
    cycle = gadget.vertices
    if gadget.kind != "variable":
        centre, cycle = cycle[0], cycle[1:]
        yield from ((centre, slot) for slot in cycle)
    yield from zip(cycle, cycle[1:] + cycle[:1], strict=True)


def _connecting_arcs(clauses: Sequence[Clause]) -> Iterator[tuple[str, str]]:
    seen: Counter[int] = Counter()
    for clause, literals in enumerate(clauses):
        for slot, literal in enumerate(literals):
            variable = abs(literal)
            seen[variable] += 1
            for side in (True, False):
                yield _slot(clause, side, slot), _cycle_vertex(variable, side != (literal > 0), seen[variable])


def build_digraph(clauses: Sequence[Clause], gadgets: Sequence[Gadget]) -> Digraph:
    index = {vertex: i for i, vertex in enumerate(vertex for gadget in gadgets for vertex in gadget.vertices)}
    arcs = [arc for gadget in gadgets for arc in _inner_arcs(gadget)] + list(_connecting_arcs(clauses))
    return Digraph.from_indices(len(index), [index[u] for u, _ in arcs], [index[v] for _, v in arcs], labels=index)


def order_vertices(clauses: Sequence[Clause], values: Mapping[int, bool]) -> list[Label]:
    """The seven stages of the paper's ordering. Its cut vector is λ if the values NAE-satisfy the clauses."""
    stages: list[list[Label]] = [[] for _ in range(7)]
    for variable, occurrences in _occurrences(clauses):
        stages[0] += (_cycle_vertex(variable, not values[variable], i) for i in occurrences)
        stages[5] += (_cycle_vertex(variable, values[variable], i) for i in occurrences)
    for clause, literals in enumerate(clauses):
        truth = [is_true(literal, values) for literal in literals]
        false, spare, true = sorted(range(3), key=truth.__getitem__)
        stages[1] += _slot(clause, True, false), _slot(clause, False, true)
        stages[2].append(_slot(clause, not truth[spare], spare))
        stages[3].append(_slot(clause, truth[spare], spare))
        stages[4] += _slot(clause, False, false), _slot(clause, True, true)
        stages[6] += _centre(clause, True), _centre(clause, False)
    return [vertex for stage in stages for vertex in stage]


def read_values(clauses: Sequence[Clause], prefix: Container[Label]) -> Assignment:
    """A cut of 11m arcs takes every other vertex of each cycle, and a variable is true if those are its F vertices."""
    return {variable: _cycle_vertex(variable, False, 1) in prefix for variable, _ in _occurrences(clauses)}
