"""What the claims do not reach: labels, weights, large inputs, limits and errors."""

import json
import math
from fractions import Fraction
from itertools import combinations

import pytest

from layoutlab import Digraph, algorithms, as_digraph
from layoutlab.generators import (
    circular_tournament,
    few_non_pure,
    no_minimum_digraph,
    planted_width,
    random_digraph,
    random_semi_complete,
    random_tournament,
    transitive_tournament,
)
from layoutlab.model.errors import InputError, OutOfTimeError, PreconditionError
from layoutlab.model.ordering import width
from layoutlab.solving.solve import solve
from tests.oracles import plain_cuts, plain_dp

ON_SEMI_COMPLETE = [
    algorithms.approximate,
    algorithms.degree_tangle,
    algorithms.relaxation,
    algorithms.sorted_ordering,
    lambda graph: algorithms.delete_by_branching(graph, 1),
    lambda graph: algorithms.delete_greedily(graph, 1),
    lambda graph: algorithms.deletion_kernel(graph, 1, 1),
    lambda graph: algorithms.find_obstruction(graph, 1),
    lambda graph: algorithms.is_cutwidth_minimal(graph, 1),
    lambda graph: algorithms.turing_kernel(graph, 1),
]


@pytest.mark.parametrize("function", ON_SEMI_COMPLETE)
def test_a_missing_pair_is_named(function):
    with pytest.raises(PreconditionError, match="no arc joins 'a' and 'c'"):
        function([("a", "b"), ("b", "c")])
    with pytest.raises(PreconditionError, match="no arc joins 7 and 9"):
        function(Digraph.from_arcs([(0, 1), (7, 9), (9, 7)], range(10)).complement())


@pytest.mark.parametrize("function", [algorithms.sorted_ordering, algorithms.degree_tangle])
def test_a_symmetric_pair_is_named(function):
    with pytest.raises(PreconditionError, match="between 'b' and 'c' weigh 2"):
        function([("a", "b"), ("a", "c"), ("b", "c"), ("c", "b")])


@pytest.mark.parametrize("n", [0, 1])
@pytest.mark.parametrize("function", ON_SEMI_COMPLETE)
def test_the_smallest_digraphs_give_printable_results(function, n):
    result = function(transitive_tournament(n))
    if hasattr(result, "to_json"):
        assert json.loads(json.dumps(result.to_json())) == result.to_json()
        assert result.summary() in repr(result) and "<table>" in result._repr_html_()


def test_fractions_are_exact():
    third = Fraction(1, 3)
    assert algorithms.is_fractional_tournament([("a", "b", third), ("b", "a", 2 * third)])
    assert not algorithms.is_fractional_tournament([("a", "b", third), ("b", "a", 2 * third + Fraction(1, 10**30))])
    huge = [("a", "b", 10**30), ("b", "a", 10**30 + 1)]
    assert algorithms.sorted_ordering(algorithms.relaxation(huge)) == ["b", "a"]
    assert algorithms.approximate(huge).lower_bound == 10**30


def test_an_objective_may_return_floats():
    found = algorithms.approximate(random_semi_complete(8, 0.5), lambda cuts: math.hypot(*cuts))
    assert found.lower_bound < found.value <= 2 * found.lower_bound


def test_the_tangle_is_the_best_one():
    for digraph in (random_tournament(9, seed=seed) for seed in range(10)):
        tangles = (part for k in range(5) for part in combinations(digraph.in_weights.tolist(), 2 * k + 1))
        best = max(len(part) // 2 * (len(part) // 2 + 1 - max(part) + min(part)) / 2 for part in tangles)
        assert algorithms.degree_tangle(digraph).lower_bound == best
    assert algorithms.degree_tangle(circular_tournament(20)).lower_bound == 210


def test_minimum_orderings_of_large_digraphs():
    assert algorithms.minimum_ordering(no_minimum_digraph()) is None
    digraph = few_non_pure(100, 2)
    cuts = plain_cuts(digraph, algorithms.minimum_ordering(digraph))
    assert (max(cuts), sum(cuts)) == (solve(digraph, engine="pure").value, solve(digraph, "ola", engine="pure").value)


def test_the_ola_kernel_counts_in_lightest_arcs():
    cycle = [(v, (v + 1) % 10, "1/10") for v in range(10)]
    assert plain_dp(as_digraph(cycle), "ola") == Fraction(9, 10)
    assert algorithms.ola_kernel(cycle, "0.9").answer is None
    refuted = algorithms.ola_kernel(cycle, "0.89")
    assert (refuted.answer, refuted.pieces) == (False, [])
    with pytest.raises(InputError, match="no pieces"):
        refuted.lift([])


@pytest.mark.parametrize(("n", "c"), [(300, 1), (600, 2), (1000, 3)])
def test_the_turing_kernel_splits_yes_and_no_instances(n, c):
    for planted in c, c + 1:
        # The approximation refutes some no-instances before anything is split.
        kernels = (algorithms.turing_kernel(planted_width(n, planted, seed=seed), c) for seed in range(50))
        kernel = next(kernel for kernel in kernels if kernel.answer is None)
        assert len(kernel.pieces) > 5
        assert max(map(len, kernel.pieces)) <= 24 * c * c + 40 * c + 1
        stitched = kernel.solve()
        assert (stitched is not None) == (planted == c)
        assert stitched is None or width(kernel.digraph, stitched) == c


def test_stitching_refuses_wrong_orderings():
    kernel = algorithms.turing_kernel(planted_width(100, 1), 1)
    with pytest.raises(InputError, match="1 orderings for"):
        kernel.stitch(kernel.pieces[:1])
    with pytest.raises(InputError, match="has width"):
        kernel.stitch(piece[::-1] for piece in kernel.pieces)


def test_rearranging_checks_its_hypothesis():
    forward = list(combinations(range(20), 2))
    with pytest.raises(InputError, match="cut at 10 is 1, but the most arc-disjoint paths across it is 0"):
        algorithms.rearrange([*forward, (10, 9)], range(20), range(20), 10)
    with pytest.raises(InputError, match="from both ends"):
        algorithms.rearrange([*forward, (19, 0)], range(20), range(20), 2)


def test_an_ordering_that_is_not_lean_comes_with_its_smaller_cut():
    found = algorithms.leanness([("c", "a"), ("d", "b")], "abcd")
    assert (bool(found), found.violation, found.smaller_cut) == (False, (1, 3), ["a", "c"])
    with pytest.raises(InputError, match="not lean"):
        found.paths(1, 1)


def test_long_refinements_end_lean():
    digraph = random_digraph(60, 0.04, seed=2)
    assert not algorithms.leanness(digraph, range(60))
    assert algorithms.leanness(digraph, algorithms.lean_ordering(digraph, range(60)))


def test_obstructions_in_large_tournaments():
    digraph = random_tournament(300)
    found = algorithms.find_obstruction(digraph, 100)
    assert solve(digraph.subdigraph(found), engine="sort").value > 100
    assert all(solve(digraph.subdigraph(set(found) - {v}), engine="sort").value <= 100 for v in found)


def test_the_tournament_bound_rounds_its_root_up():
    for c in range(1, 200):
        assert algorithms.obstruction_size_bound(c, tournament=True) == 2 * c + 2 * math.ceil(math.sqrt(2 * c)) + 1


@pytest.mark.parametrize(("c", "seed"), [(0, 0), (0, 1), (1, 2), (2, 3)])
def test_the_sunflower_kernel_lists_every_obstruction(c, seed):
    digraph = random_semi_complete(8, 0.15, seed=seed)
    sets = (frozenset(chosen) for size in range(9) for chosen in combinations(range(8), size))
    wide = {chosen for chosen in sets if plain_dp(digraph.subdigraph(chosen), "cutwidth") > c}
    minimal = {chosen for chosen in wide if not any(chosen - {v} in wide for v in chosen)}
    assert set(map(frozenset, algorithms.deletion_kernel(digraph, c, 100).obstructions)) == minimal != set()


@pytest.mark.parametrize(
    ("backward", "answer"), [([(13, 0)], True), ([(13, 0), (0, 13), (1, 0), (13, 1), (1, 13)], False)]
)
def test_sunflowers_remove_vertices_and_keep_the_answer(backward, answer):
    def one_deletion_does(part):
        return any(plain_dp(part.subdigraph(set(part.labels) - {v}), "cutwidth") == 0 for v in part.labels)

    digraph = as_digraph([pair for pair in combinations(range(14), 2) if pair != (0, 13)] + backward)
    (piece,) = algorithms.deletion_kernel(digraph, 0, 1).subdigraphs()
    assert piece.n <= 4
    assert one_deletion_does(piece) == one_deletion_does(digraph) == answer


def test_a_time_out_is_never_an_answer():
    digraph = planted_width(60, 2)
    for function in algorithms.find_obstruction, algorithms.is_cutwidth_minimal:
        with pytest.raises(OutOfTimeError):
            function(digraph, 1, time_limit=0)
    with pytest.raises(OutOfTimeError):
        algorithms.turing_kernel(digraph, 2, time_limit=0)
    with pytest.raises(OutOfTimeError):
        algorithms.deletion_kernel(digraph, 1, 3, time_limit=0)
    for delete in algorithms.delete_by_branching, algorithms.delete_greedily:
        found = delete(digraph, 1, time_limit=0)
        assert found.status == "bounded"
        assert max(plain_cuts(digraph.subdigraph(found.ordering), found.ordering)) <= 1
