"""Section 6: the reduction from NAE-3SAT. Formulas are decided by trying every assignment."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product
from typing import Any

from layoutlab.generators import planted_nae, random_nae
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import OutOfTimeError
from layoutlab.model.objective import OBJECTIVES, Objective
from layoutlab.model.ordering import cut_vector
from layoutlab.reductions.nae import reduce_formula
from layoutlab.verification.claims import oracle
from layoutlab.verification.claims.claim import Case, Part, assume, claim, require, require_at_most, require_equal
from layoutlab.verification.claims.sampler import Sampler

Formula = list[list[int]]


def _formulas(sample: Sampler) -> Iterator[Case]:
    """Every formula of one or two clauses on two variables, and then larger ones with clauses of any length."""
    clauses = [list(one) for size in (1, 2, 3) for one in combinations_with_replacement([1, -1, 2, -2], size)]
    for size in (1, 2) if sample.effort >= 1 else (1,):
        yield from zip(map(list, combinations_with_replacement(clauses, size)))
    for seed in sample.seeds(150):
        variables = sample.between(3, 7)
        formula = (planted_nae if seed % 2 else random_nae)(variables, sample.between(2, 3 * variables), seed=seed)
        yield ([clause[: sample.between(2, 12)] for clause in formula],)


def _solutions(formula: Any, needed: frozenset[bool] = frozenset({True, False})) -> Iterator[dict[int, bool]]:
    variables = sorted({abs(literal) for clause in formula for literal in clause})
    for values in product([False, True], repeat=len(variables)):
        assignment = dict(zip(variables, values, strict=True))
        if all(needed <= {assignment[abs(literal)] == (literal > 0) for literal in clause} for clause in formula):
            yield assignment


def _is_satisfiable(formula: Any) -> bool:
    return next(_solutions(formula), None) is not None


def _lambda(m: int) -> list[int]:
    pieces = [(5 * m, 0, 2), (6 * m, 5 * m, 1), (7 * m, 11 * m, 0), (12 * m, 18 * m, -1), (14 * m, 42 * m, -3)]
    return [next(base + slope * i for last, base, slope in pieces if i <= last) for i in range(14 * m + 1)]


def _reduced(reduce: Part, formula: Formula) -> Any:
    reduction = reduce(formula)
    assume(reduction.m)
    return reduction


def _has_cut_above(digraph: Digraph, base: int, slope: int = 0) -> bool:
    """Whether some set of i vertices has a cut above base + slope * i."""
    from layoutlab_encodings.cuts import largest_cut

    found = largest_cut(digraph.n, [(u, v) for u, v, _ in digraph.index_arcs()], slope=slope, at_most=base)
    if found.value <= base < found.upper_bound:
        raise OutOfTimeError("the encoding that serves as the oracle ran out of time")
    return found.value > base


def _ordinary_formulas(sample: Sampler) -> Iterator[Case]:
    yield from _formulas(sample)
    for _ in sample.seeds(200):
        clauses = (sample.shuffled(5)[: sample.between(1, 5)] for _ in range(sample.between(2, 6)))
        yield ([[sample.random.choice([1, -1]) * (x + 1) for x in clause] for clause in clauses],)


@claim("sat-to-nae", "Corollary 1", _ordinary_formulas)
def _sat_to_nae(formula: Formula, *, reduce: Part = reduce_formula) -> None:
    """A formula is satisfiable exactly when its translation, of linear size, is NAE-satisfiable."""
    from layoutlab_encodings.cuts import find_model

    translated = reduce(formula, source="sat").clauses
    require_at_most(len(translated), sum(map(len, formula)), "the number of clauses")
    model = find_model([*translated, *([-literal for literal in clause] for clause in translated)])
    satisfiable = next(_solutions(formula, frozenset({True})), None) is not None
    require_equal(model is not None, satisfiable, "whether the translation is NAE-satisfiable")


@claim(
    "nae-shape",
    "Lemma 9, Figure 6",
    _formulas,
    misprint="The proof pads a clause by repeating a literal, and then names the clause's vertices by literal, so that "
    "some coincide. They must be named by slot, and m must count the clauses that normalising leaves.",
)
def _nae_shape(formula: Formula, *, reduce: Part = reduce_formula) -> None:
    """Normalising to m clauses keeps the answer, and D(φ) has 14m vertices, 24m arcs and no symmetric pair."""
    reduction = reduce(formula)
    require_equal(_is_satisfiable(reduction.clauses), _is_satisfiable(formula), "the answer after normalising")
    basic, m = reduction.basic, len(reduction.clauses)
    require_equal((basic.n, basic.arc_count, basic.symmetric_pairs), (14 * m, 24 * m, 0), "the shape")


@claim("nae-largest-cut", "Claims 3 and 5", _formulas)
def _nae_largest_cut(formula: Formula, *, reduce: Part = reduce_formula) -> None:
    """No cut of D(φ) has more than 11m arcs, and one has that many exactly when the formula is NAE-satisfiable."""
    reduction = _reduced(reduce, formula)
    require(not _has_cut_above(reduction.basic, 11 * reduction.m), "a cut has more than 11m arcs")
    reached = _has_cut_above(reduction.basic, 11 * reduction.m - 1)
    require_equal(reached, _is_satisfiable(formula), "whether a cut has 11m arcs")


@claim("nae-envelope", "Claim 4", _formulas)
def _nae_envelope(formula: Formula, *, reduce: Part = reduce_formula, slack: int = 0) -> None:
    """No ordering of D(φ) has a cut above λ at any position."""
    reduction = _reduced(reduce, formula)
    m = reduction.m
    require_equal(reduction.lambda_, _lambda(m), "λ")
    for base, slope in (0, 2), (5 * m, 1), (11 * m, 0), (18 * m, -1), (42 * m, -3):
        require(not _has_cut_above(reduction.basic, base + slack, slope), f"a cut is above {base + slack} + {slope}i")


@claim("nae-ordering", "Claim 6", _formulas)
def _nae_ordering(formula: Formula, *, reduce: Part = reduce_formula) -> None:
    """Each NAE-satisfying assignment gives an ordering of D(φ) whose cut vector is λ."""
    reduction, solutions = _reduced(reduce, formula), list(_solutions(formula))
    assume(solutions)
    for assignment in solutions:
        require_equal(oracle.cuts(reduction.basic, reduction.ordering(assignment)), _lambda(reduction.m), "the cuts")


@claim("complement-cuts", "Lemma 10", lambda sample: ((d, sample.shuffled(d.n)) for d in sample.digraphs(300, 30)))
def _complement_cuts(digraph: Digraph, ordering: list[int], *, complement: Part = Digraph.complement) -> None:
    """At position i, the cuts of a digraph and of its complement add up to i(n - i); and the complement is
    semi-complete exactly when the digraph has no symmetric pair."""
    other = complement(digraph)
    rest = [i * (digraph.n - i) - cut for i, cut in enumerate(oracle.cuts(digraph, ordering))]
    for cuts in oracle.cuts(other, ordering), cut_vector(other, ordering):
        require_equal(cuts, rest, "the complement's cut vector")
    require_equal(other.is_semi_complete, not digraph.symmetric_pairs, "whether the complement is semi-complete")


def _tiny_formulas(sample: Sampler) -> Iterator[Case]:
    yield from (([list(clause)],) for clause in product([1, -1], repeat=3))
    for _ in sample.seeds(8):
        yield ([sample.random.choices([1, -1, 2, -2], k=3) for _ in range(2)],)


def _is_within(digraph: Digraph, objective: Objective, threshold: int) -> bool:
    if digraph.n <= 14:
        return oracle.optimum(digraph, objective) <= threshold
    from layoutlab_encodings import ilp

    found = ilp.solve(digraph.n, digraph.complement().index_arcs(), objective, complement=True, at_most=threshold)
    if found.lower_bound <= threshold < found.value:
        raise OutOfTimeError("the encoding that serves as the oracle ran out of time")
    return found.value <= threshold


@claim("nae-thresholds", "Theorem 14", _tiny_formulas)
def _nae_thresholds(formula: Formula, *, reduce: Part = reduce_formula, slack: int = 0) -> None:
    """The formula is NAE-satisfiable exactly when the complement of D(φ) has cutwidth at most 49m² - 11m, and exactly
    when its OLA is at most the sum of λ̄."""
    reduction = _reduced(reduce, formula)
    floors = [i * (14 * reduction.m - i) - cut for i, cut in enumerate(_lambda(reduction.m))]
    thresholds = reduction.cutwidth_threshold, reduction.ola_threshold
    require_equal(thresholds, (max(floors), sum(floors)), "the pair of thresholds")
    for objective, threshold in zip(OBJECTIVES, thresholds, strict=True):
        within = _is_within(reduction.digraph, objective, threshold + slack)
        require_equal(within, _is_satisfiable(formula), f"whether the {objective} is within its threshold")
