"""Both encodings against the definitions."""

import random
from itertools import combinations, permutations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from layoutlab.formats import read
from layoutlab.generators import random_digraph, random_semi_complete
from layoutlab.model.convert import as_digraph
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import TooLargeError
from layoutlab.model.task import Task
from layoutlab.solving.encoded import solve_by_ilp, solve_by_sat
from layoutlab_encodings import TooLarge, ilp, sat
from layoutlab_encodings.cut_form import median_form, plain_form, tightest_form
from layoutlab_encodings.ilp.prefixes import MAX_MASS, one_way
from layoutlab_encodings.instance import Instance
from layoutlab_encodings.layout_search import LayoutSearch
from tests.oracles import brute_force, plain_cuts, plain_dp, subset_cuts

PAIRS = {
    "tournament": st.sampled_from([(1, 0), (0, 1)]),
    "semi-complete": st.sampled_from([(1, 0), (0, 1), (1, 1)]),
    "nearly complete": st.sampled_from([(1, 1)] * 6 + [(1, 0), (0, 1), (0, 0)]),
    "general": st.sampled_from([(0, 0), (0, 0), (1, 0), (0, 1), (1, 1)]),
    "weighted": st.tuples(st.integers(0, 40), st.integers(0, 40)),
}
HUGE_PAIRS = st.tuples(*[st.builds(lambda a, b: a * 10**25 + b, st.integers(0, 2), st.integers(0, 3))] * 2)

each_engine = pytest.mark.parametrize("engine", [solve_by_sat, solve_by_ilp])
each_objective = pytest.mark.parametrize("objective", ["cutwidth", "ola"])


@st.composite
def digraphs(draw, pairs, most=6):
    n = draw(st.sampled_from(range(most, -1, -1)))
    arcs = []
    for u, v in combinations(range(n), 2):
        forward, backward = draw(pairs)
        arcs += [(u, v, forward), (v, u, backward)]
    return Digraph.from_arcs(arcs, range(n))


def value_of(digraph, objective, order):
    assert sorted(order) == list(range(digraph.n))
    return (max if objective == "cutwidth" else sum)(plain_cuts(digraph, digraph.named(order)))


def assert_proves(engine, digraph, objective, optimum):
    reports = []
    final = engine(Task(digraph, objective, report=reports.append))
    assert final.lower_bound == final.value == optimum
    for bounds in [*reports, final]:
        assert bounds.lower_bound <= optimum <= bounds.value == value_of(digraph, objective, bounds.order)


@each_engine
@each_objective
@pytest.mark.parametrize("kind", PAIRS)
@given(data=st.data())
def test_matches_brute_force(engine, objective, kind, data):
    digraph = data.draw(digraphs(PAIRS[kind]))
    assert_proves(engine, digraph, objective, brute_force(digraph, objective))


@each_engine
@each_objective
@given(digraph=st.sampled_from(list(PAIRS.values())).flatmap(lambda pairs: digraphs(pairs, most=5)))
def test_whole_orderings_alone_match_brute_force(engine, objective, digraph):
    """Single prefixes settle most small cases, and would hide a fault in the larger model."""
    with patch.object(LayoutSearch, "promising_sizes", return_value=[]):
        assert_proves(engine, digraph, objective, brute_force(digraph, objective))


@each_objective
@given(digraph=digraphs(HUGE_PAIRS, most=4))
def test_sat_is_exact_on_weights_of_any_size(objective, digraph):
    assert_proves(solve_by_sat, digraph, objective, brute_force(digraph, objective))


@each_engine
@each_objective
@given(digraph=digraphs(PAIRS["general"] | PAIRS["weighted"]), offset=st.sampled_from([-1, 0, 1, -1000]))
def test_at_most_is_decided_truly(engine, objective, digraph, offset):
    optimum = brute_force(digraph, objective)
    bounds = engine(Task(digraph, objective, at_most=optimum + offset))
    assert bounds.lower_bound <= optimum <= bounds.value == value_of(digraph, objective, bounds.order)
    assert bounds.value <= optimum + offset if offset >= 0 else bounds.lower_bound > optimum + offset


@each_engine
def test_a_loose_question_ends_before_the_optimum_is_proved(engine):
    digraph = random_digraph(40, 0.3, seed=1)
    start = max(digraph.cuts(Instance(40, digraph.index_arcs()).first_ordering()))
    bounds = engine(Task(digraph, "cutwidth", at_most=start))
    assert bounds.lower_bound < bounds.value <= start


@each_engine
@each_objective
@pytest.mark.parametrize("p", [0.2, 0.5, 0.8])
def test_semi_complete_digraphs_of_ten_vertices(engine, objective, p):
    for seed in range(2):
        digraph = random_semi_complete(10, p, seed=seed)
        assert_proves(engine, digraph, objective, plain_dp(digraph, objective))


@each_engine
@pytest.mark.parametrize(
    ("file", "width", "cost"),
    [("football/footballcsv-eng1-2015-16.csv", 37, 473), ("domarchive/Heitor_2006.csv", 41, 148)],
)
def test_public_files(engine, corpus, file, width, cost):
    assert_proves(engine, read(corpus / file), "cutwidth", width)
    assert_proves(engine, read(corpus / file), "ola", cost)


@given(digraph=digraphs(st.one_of(*PAIRS.values()), most=5) | digraphs(PAIRS["nearly complete"], most=5))
def test_every_form_gives_the_cut_of_every_set(digraph):
    instances = [Instance(digraph.n, digraph.index_arcs())]
    if not digraph.is_weighted:
        instances.append(Instance(digraph.n, digraph.complement().index_arcs(), complement=True))
    makers = plain_form, median_form, tightest_form, lambda instance: one_way(median_form(instance))
    for form in [make(instance) for instance in instances for make in makers]:
        for mask, cut in enumerate(subset_cuts(digraph)):
            x = [mask >> v & 1 for v in range(digraph.n)]
            products = [w * (1 - x[u]) * x[v] for (u, v), w in form.arcs.items()]
            products += [w * x[u] * x[v] for (u, v), w in form.gaps.items()]
            assert form.constant(sum(x)) + np.dot(form.linear, x) + sum(products) == cut
            assert form.least_cuts()[sum(x)] <= cut


def near_ties(unit, seed):
    """Weights that differ in their last digit, where a relative gap or a tolerance would pass the wrong ordering."""
    rng = random.Random(seed)
    return as_digraph([(u, v, unit * rng.randint(0, 2) + rng.randint(0, 3)) for u, v in permutations(range(6), 2)])


@each_objective
def test_ilp_is_exact_up_to_its_weight_limit(objective):
    for seed in range(12):
        digraph = near_ties(MAX_MASS // 60, seed)
        assert_proves(solve_by_ilp, digraph, objective, brute_force(digraph, objective))


def test_ilp_does_not_stop_at_a_small_relative_gap(monkeypatch):
    monkeypatch.setattr(LayoutSearch, "promising_sizes", lambda search: [])
    for seed in range(6):
        # The common weight makes the values large, and their differences less than HiGHS's default gap.
        digraph = as_digraph([(u, v, 10**5 + w) for u, v, w in random_digraph(5, 1, seed=seed, max_weight=30).arcs()])
        assert_proves(solve_by_ilp, digraph, "ola", brute_force(digraph, "ola"))


@each_objective
def test_ilp_refuses_weights_beyond_floating_point(objective):
    reports = []
    with pytest.raises(TooLargeError, match="weights are too large"):
        solve_by_ilp(Task(near_ties(10**9, 0), objective, report=reports.append))
    assert not reports


@pytest.mark.parametrize("encoding", [sat, ilp])
class TestPlainInput:
    def test_loops_repeats_and_numpy_integers(self, encoding):
        arcs = np.array([(0, 0, 9), (0, 1, 2), (0, 1, 2), (1, 2, 5), (2, 0, 6), (1, 0, 0)])
        solution = encoding.solve(np.int64(3), arcs, at_most=np.int64(4))
        assert (solution.ordering, solution.value) == ((1, 2, 0), 4)
        assert encoding.solve(np.int64(3), arcs, at_most=np.int64(3)).lower_bound == 4

    @pytest.mark.parametrize("arc", [(0, 2, 1), (-1, 0, 1), (0, 1, -1)])
    def test_bad_arcs(self, encoding, arc):
        with pytest.raises(ValueError, match="must join two of the vertices"):
            encoding.solve(2, [arc])

    def test_bad_options(self, encoding):
        with pytest.raises(ValueError, match="unknown objective"):
            encoding.solve(2, [], "bandwidth")
        with pytest.raises(ValueError, match="time limit"):
            encoding.solve(2, [], time_limit=float("nan"))
        with pytest.raises(TooLarge):
            encoding.solve(10**9, [])

    def test_a_seed_repeats_its_answer(self, encoding):
        arcs = random_digraph(8, 0.4, seed=3).index_arcs()
        assert encoding.solve(8, arcs, seed=-(2**70)) == encoding.solve(8, arcs, seed=-(2**70))


def test_ilp_keeps_an_optimum_that_highs_would_discard_by_rounding():
    """Given an integer objective, HiGHS bounds a node by 49010.00000106 and calls 49011 optimal."""
    weights = [
        [0, 5154, 5156, 0, 3, 2],
        [1, 0, 5157, 2578, 5155, 0],
        [5156, 5157, 0, 1, 2578, 2579],
        [5154, 5155, 5156, 0, 2578, 2580],
        [0, 2577, 2580, 2, 0, 2579],
        [0, 0, 2, 5157, 0, 0],
    ]
    digraph = Digraph.from_matrix(weights)
    assert solve_by_ilp(Task(digraph, "ola", seed=169)).lower_bound == brute_force(digraph, "ola") == 49010


@pytest.mark.parametrize("objective", ["cutwidth", "ola"])
@pytest.mark.parametrize(
    "digraph",
    [
        random_semi_complete(9, 0, seed=1),
        random_semi_complete(14, 0, seed=2),
        as_digraph([(u, v, "1/3" if u < v else "2/3") for u, v in permutations(range(6), 2)]),
        Digraph.from_arcs([], range(6)).complement(),
    ],
    ids=["tournament", "largest", "fractional", "complete"],
)
def test_the_solver_and_not_a_count_of_degrees_proves_a_small_tournament(digraph, objective):
    bounds = solve_by_sat(Task(digraph, objective))
    assert bounds.lower_bound == bounds.value == plain_dp(digraph, objective) * digraph.scale
    assert bounds.proof.startswith("CaDiCaL")


def test_a_large_tournament_is_counted_and_says_so():
    bounds = solve_by_sat(Task(random_semi_complete(40, 0, seed=0), "ola"))
    assert bounds.lower_bound == bounds.value and "degrees" in bounds.proof
