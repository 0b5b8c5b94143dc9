"""Deletion, reversal and vertex cover against brute force."""

from itertools import combinations, permutations

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from layoutlab.generators import random_digraph
from layoutlab.model.digraph import Digraph
from layoutlab_encodings import EncodingFault, TooLarge
from layoutlab_encodings.modification import minimum_deletion, minimum_reversals, minimum_vertex_cover
from layoutlab_encodings.sat import removal
from tests.oracles import plain_cuts, plain_dp


@st.composite
def digraphs(draw, most):
    n, weights = draw(st.sampled_from(range(most, -1, -1))), draw(st.sampled_from([[1, 0], [1, 1, 0], [2, 0, 1, 3]]))
    return Digraph.from_arcs([(u, v, draw(st.sampled_from(weights))) for u, v in permutations(range(n), 2)], range(n))


def fewest(items, suffices):
    return next(k for k in range(len(items) + 1) if any(suffices(set(chosen)) for chosen in combinations(items, k)))


def without(digraph, vertices):
    return digraph.subdigraph(v for v in digraph.labels if v not in vertices)


def reversing(digraph, arcs):
    return Digraph.from_arcs([(v, u, w) if (u, v) in arcs else (u, v, w) for u, v, w in digraph.arcs()], digraph.labels)


@pytest.mark.parametrize("c", [0, 1, 2])
@given(digraph=digraphs(6))
def test_deletion(c, digraph):
    solution = minimum_deletion(digraph.n, digraph.index_arcs(), c)
    best = fewest(digraph.labels, lambda chosen: plain_dp(without(digraph, chosen), "cutwidth") <= c)
    assert solution.lower_bound == solution.value == len(solution.chosen) == best
    assert sorted(solution.ordering + solution.chosen) == list(digraph.labels)
    assert max(plain_cuts(without(digraph, solution.chosen), solution.ordering)) <= c


@pytest.mark.parametrize("c", [0, 1, 2])
@given(digraph=digraphs(4))
def test_reversals(c, digraph):
    solution = minimum_reversals(digraph.n, digraph.index_arcs(), c)
    arcs = [(u, v) for u, v, _ in digraph.arcs()]
    best = fewest(arcs, lambda chosen: plain_dp(reversing(digraph, chosen), "cutwidth") <= c)
    assert solution.lower_bound == solution.value == len(solution.chosen) == best
    assert sorted(solution.ordering) == list(digraph.labels) and set(solution.chosen) <= set(arcs)
    assert max(plain_cuts(reversing(digraph, solution.chosen), solution.ordering)) <= c


@pytest.mark.parametrize("seed", range(4))
def test_reversals_to_width_zero_are_a_feedback_arc_set(seed):
    arcs = random_digraph(7, 0.5, seed=seed).index_arcs()
    best = min(sum(place[v] < place[u] for u, v, _ in arcs) for place in permutations(range(7)))
    solution = minimum_reversals(7, arcs, 0)
    assert solution.lower_bound == solution.value == best


@given(digraph=digraphs(7))
def test_vertex_cover(digraph):
    edges = [(u, v) for u, v, _ in digraph.arcs() if u < v]
    solution = minimum_vertex_cover(digraph.n, edges)
    best = fewest(digraph.labels, lambda chosen: all(chosen & {*edge} for edge in edges))
    assert solution.lower_bound == solution.value == len(solution.chosen) == best
    assert all({*solution.chosen} & {*edge} for edge in edges)
    assert sorted(solution.ordering + solution.chosen) == list(digraph.labels)


def test_deletion_on_the_vertex_cover_tournament_of_the_petersen_graph():
    """Vertex 4i stands for vertex i of the graph, whose least cover has 6, and the next three form a triangle."""
    petersen = nx.petersen_graph()
    backward = {(4 * min(edge), 4 * max(edge)) for edge in petersen.edges} | {(4 * i + 1, 4 * i + 3) for i in petersen}
    arcs = [(v, u, 1) if (u, v) in backward else (u, v, 1) for u, v in combinations(range(40), 2)]
    solution = minimum_deletion(40, arcs, 1)
    assert solution.lower_bound == solution.value == 6


@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_time_out_keeps_a_witness(seconds):
    digraph = random_digraph(25, 0.5, seed=0)
    solution = minimum_reversals(25, digraph.index_arcs(), 2, time_limit=seconds)
    assert not solution.optimal
    assert max(plain_cuts(reversing(digraph, solution.chosen), solution.ordering)) <= 2


def test_refusals():
    arcs = random_digraph(20, 0.5, seed=0).index_arcs()
    for c in 0, 1:
        with pytest.raises(TooLarge):
            minimum_reversals(20, arcs, c, memory=1000)
    with pytest.raises(ValueError, match="at most -1"):
        minimum_deletion(20, arcs, -1)
    with pytest.raises(ValueError, match="two different"):
        minimum_vertex_cover(2, [(1, 1)])


def test_a_false_witness_is_not_returned(monkeypatch):
    monkeypatch.setattr(removal, "_bound_cut_after", lambda *_: None)
    with pytest.raises(EncodingFault, match="leaves a width above 1"):
        minimum_deletion(8, random_digraph(8, 0.7, seed=0).index_arcs(), 1)
