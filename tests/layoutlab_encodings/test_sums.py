"""The counting circuits, on every assignment of their inputs."""

from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver

from layoutlab import Digraph
from layoutlab_encodings import sat
from layoutlab_encodings.sat import prefixes
from layoutlab_encodings.sat.formula import Formula
from layoutlab_encodings.sat.sums import BinarySum, UnarySum, weighted_sum
from tests.oracles import brute_force

each_kind = pytest.mark.parametrize("make", [UnarySum, lambda formula, terms, cap: BinarySum(formula, terms)])
weight_lists = st.lists(st.integers(1, 9), max_size=5)


def assignments(terms):
    for signs in product((1, -1), repeat=len(terms)):
        signed = [(weight, sign * literal) for sign, (weight, literal) in zip(signs, terms, strict=True)]
        yield [literal for _, literal in signed], sum(weight for weight, literal in signed if literal > 0)


@each_kind
@given(weights=weight_lists, cap=st.integers(0, 30))
def test_a_bound_admits_exactly_the_sums_within_it(make, weights, cap):
    with Solver() as solver:
        formula = Formula(solver.add_clause)
        terms = [(weight, formula.fresh()) for weight in weights]
        total = make(formula, terms, cap)
        for bound in range(-1, cap + 1):
            within = -total.exceeds(bound)
            for literals, value in assignments(terms):
                assert solver.solve([within, *literals]) == (value <= bound)


@each_kind
@given(weights=weight_lists, data=st.data())
def test_a_restated_sum_is_the_same_sum(make, weights, data):
    cap = sum(weights)
    floor, bound = data.draw(st.integers(0, cap)), data.draw(st.integers(0, cap))
    with Solver() as solver:
        formula = Formula(solver.add_clause)
        terms = [(weight, formula.fresh()) for weight in weights]
        constant, restated = make(formula, terms, cap).restated(floor)
        within = -BinarySum(formula, restated).exceeds(bound - constant)
        for literals, value in assignments(terms):
            assert value < floor or solver.solve([within, *literals]) == (value <= bound)


def test_a_trivial_cardinality_does_not_lose_the_top_variable():
    formula = Formula(lambda clause: None)
    first, last = formula.fresh(), formula.fresh()
    for count, literals in (0, []), (0, [first]), (1, [first]):
        formula.exactly(count, literals)
    assert formula.fresh() > last


@pytest.mark.parametrize("size", [5, 70])
def test_exactly_admits_one_count(size):
    with Solver() as solver:
        formula = Formula(solver.add_clause)
        literals = [formula.fresh() for _ in range(size)]
        formula.exactly(3, literals)
        admitted = [k for k in range(size + 1) if solver.solve([x if x > size - k else -x for x in literals])]
    assert admitted == [3]


def test_the_factors_decide_the_products_in_an_adder():
    """Otherwise the solver has to prove, case by case, that a needlessly true product never helps."""
    with Solver() as solver:
        formula = Formula(solver.add_clause)
        first, second = formula.fresh(), formula.fresh()
        both = formula.implied_by(first, -second)
        BinarySum(formula, [(5, both)])
        for a, b in product((1, -1), repeat=2):
            admitted = [sign for sign in (1, -1) if solver.solve([a * first, b * second, sign * both])]
            assert admitted == [1 if (a, b) == (1, -1) else -1]


def test_weights_of_mixed_sizes_give_the_cost_few_terms(monkeypatch):
    """Counted in unary, these cuts have some 480 values each, and the solver takes many seconds to add them up."""
    heavy = [(0, 2, 97), (0, 4, 378), (2, 0, 564), (2, 4, 427), (3, 1, 84), (4, 2, 800), (5, 3, 736)]
    arcs = heavy + [(u, v, 1) for u in (0, 2, 4) for v in (1, 3, 5)]
    lengths = []

    def counted_sum(formula, terms, cap, **options):
        lengths.append(len(terms))
        return weighted_sum(formula, terms, cap, **options)

    monkeypatch.setattr(prefixes, "weighted_sum", counted_sum)
    solution = sat.solve(6, arcs, "ola")
    assert solution.lower_bound == solution.value == brute_force(Digraph.from_arcs(arcs), "ola")
    assert max(lengths) < 100
