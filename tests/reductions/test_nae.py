from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from layoutlab.model.errors import InputError
from layoutlab.reductions.nae import reduce_formula
from layoutlab_encodings.cuts import find_model
from tests.formulas import FANO, FANO_LESS_A_LINE, satisfies, solutions
from tests.oracles import plain_cuts, plain_dp, subset_cuts

literals = st.integers(-5, 5).filter(bool)
formulas = st.lists(st.lists(literals, min_size=1, max_size=6), max_size=6)
sources = st.sampled_from(["nae", "sat"])


def lambda_by_cases(m):
    pieces = [(5, 0, 2), (6, 5, 1), (7, 11, 0), (12, 18, -1), (14, 42, -3)]
    return [next(a * m + b * i for end, a, b in pieces if i <= end * m) for i in range(14 * m + 1)]


@pytest.mark.parametrize(
    ("clauses", "expected"),
    [(FANO, (7, 2324, 152194)), (FANO_LESS_A_LINE, (6, 1698, 95350)), ([[1]], (1, 38, 360)), ([], (0, 0, 0))],
)
def test_thresholds(clauses, expected):
    reduction = reduce_formula(clauses)
    assert (reduction.m, reduction.cutwidth_threshold, reduction.ola_threshold) == expected
    assert (reduction.m, max(reduction.lambda_bar), sum(reduction.lambda_bar)) == expected
    assert reduction.lambda_ == lambda_by_cases(reduction.m)


def test_one_clause_has_the_arcs_of_the_paper():
    paths = [
        "x1_F1 x1_T1 x1_F2 x1_T2 x1_F3 x1_T3 x1_F1",
        "c1_T c1_T1 c1_T2 c1_T3 c1_T1 x1_F1",
        "c1_T c1_T2 x1_T2",
        "c1_T c1_T3 x1_F3",
        "c1_F c1_F1 c1_F2 c1_F3 c1_F1 x1_T1",
        "c1_F c1_F2 x1_F2",
        "c1_F c1_F3 x1_T3",
    ]
    expected = {(path[i], path[i + 1], 1) for path in map(str.split, paths) for i in range(len(path) - 1)}
    reduction = reduce_formula([[1, -1, 1]])
    assert set(reduction.basic.arcs()) == expected
    assert [(gadget.name, gadget.kind, len(gadget.vertices)) for gadget in reduction.gadgets] == [
        ("x1", "variable", 6),
        ("c1_T", "top", 4),
        ("c1_F", "bottom", 4),
    ]


@pytest.mark.parametrize(("clause", "optima"), [([1], (39, 363)), ([], (39, 363)), ([1, -1], (38, 360))])
def test_one_clause_against_all_subsets(clause, optima):
    reduction = reduce_formula([clause])
    assert (plain_dp(reduction.digraph, "cutwidth"), plain_dp(reduction.digraph, "ola")) == optima
    sizes = np.bitwise_count(np.arange(1 << 14))
    assert (subset_cuts(reduction.digraph) >= np.array(reduction.lambda_bar)[sizes]).all()


@settings(max_examples=200)
@given(formulas, sources)
def test_normalising_keeps_the_answer(clauses, source):
    normal = reduce_formula(clauses, source=source).clauses
    assert all(len(clause) == 3 for clause in normal)
    assert 1 not in Counter(abs(literal) for clause in normal for literal in clause).values()
    model = find_model([[sign * literal for literal in clause] for clause in normal for sign in (1, -1)])
    assert (model is None) == (next(solutions(clauses, source), None) is None)


@settings(max_examples=100)
@given(formulas, sources)
def test_every_assignment_goes_to_lambda_and_back(clauses, source):
    reduction = reduce_formula(clauses, source=source)
    for assignment in solutions(clauses, source):
        ordering = reduction.ordering(assignment)
        assert reduction.basic.cuts(reduction.basic.indices(ordering)) == lambda_by_cases(reduction.m)
        assert satisfies(clauses, reduction.assignment(ordering), source)


def test_the_complement_attains_lambda_bar():
    reduction = reduce_formula(FANO_LESS_A_LINE)
    assignment = next(solutions(FANO_LESS_A_LINE, "nae"))
    ordering = reduction.ordering([v if true else -v for v, true in assignment.items()])
    assert plain_cuts(reduction.digraph, ordering) == reduction.lambda_bar
    assert reduction.assignment(ordering) == assignment


def test_a_cut_with_the_false_variable_true_is_negated():
    clauses = [[1, 2], [-1, 2], [1, -2]]
    reduction = reduce_formula(clauses, source="sat")
    prefix = reduction.ordering({1: True, 2: True})[: 7 * reduction.m]
    mirrored = [vertex.translate(str.maketrans("TF", "FT")) for vertex in prefix]
    assert reduction.assignment_from_cut(mirrored) == {1: True, 2: True}


def test_dropping_runs_to_a_fixed_point_and_is_undone():
    chain = [[1, 2, 3], [2, 3, -4], [3, 4, 5], [-5, 4, 4]]
    reduction = reduce_formula(chain)
    assert reduction.m == 0
    assert satisfies(chain, reduction.assignment([]), "nae")


def test_a_three_literal_sat_clause_becomes_two():
    assert reduce_formula(FANO, source="sat").m == 14


def test_a_large_complement_is_never_spelled_out():
    digraph = reduce_formula(FANO * 1000).digraph
    assert digraph.is_semi_complete
    assert digraph.arc_count == 98_000 * 97_999 - 168_000


def test_numpy_clauses_become_plain_ints():
    assert {type(literal) for clause in reduce_formula(np.array(FANO)).clauses for literal in clause} == {int}


@pytest.mark.parametrize("clauses", ["a.cnf", None, [1, 2], [[1, 0]], [[1.5]], [["1"]], [[True]], [b"ab"]])
def test_bad_formulas_are_refused(clauses):
    with pytest.raises(InputError):
        reduce_formula(clauses)


def test_an_unknown_source_is_refused():
    with pytest.raises(InputError, match="choose nae or sat"):
        reduce_formula(FANO, source="xor")


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [([1, 2], r"does not NAE-satisfy the clause \[1, 2\]"), ([1], "variable 2 neither"), ([1, -1, 2], "1 both")],
)
def test_bad_assignments_are_refused(assignment, cause):
    with pytest.raises(InputError, match=cause):
        reduce_formula([[1, 2], [2, 1]]).ordering(assignment)


def test_bad_orderings_are_refused():
    reduction = reduce_formula(FANO)
    with pytest.raises(InputError, match="does not NAE-satisfy"):
        reduction.assignment(reduction.basic.labels)
    with pytest.raises(InputError, match="lacks"):
        reduction.assignment(reduction.basic.labels[1:])
    with pytest.raises(InputError, match="no vertex 'x9_T1'"):
        reduction.assignment_from_cut(["x9_T1"])
