import tracemalloc
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from layoutlab import Digraph, InputError, as_digraph, cost, cut_vector, width
from layoutlab.algorithms.components import strong_components
from layoutlab.testing import digraphs, weighted_digraphs
from tests.oracles import plain_cuts
from tests.samples import KINDS, sample


def every_storage(digraph):
    yield digraph
    yield Digraph.from_arcs(digraph.arcs(), digraph.labels)
    if digraph.scale == 1:
        yield Digraph.from_matrix(digraph.matrix(), digraph.labels)
    if not digraph.is_weighted:
        yield Digraph.from_arcs(digraph.complement().arcs(), digraph.labels).complement()


@given(digraphs() | weighted_digraphs(max_denominator=4), st.randoms(use_true_random=False))
def test_every_storage_answers_as_the_definitions_do(digraph, random):
    arcs = {(u, v): w for u, v, w in digraph.arcs()}
    ordering = random.sample(digraph.labels, digraph.n)
    part = ordering[: digraph.n // 2 + 1]
    pairs = [(u, v) for u in digraph.labels for v in digraph.labels if u < v]
    for stored in every_storage(digraph):
        assert stored == digraph
        assert cut_vector(stored, ordering) == plain_cuts(digraph, ordering)
        assert cost(stored, ordering) == sum(
            w * max(0, ordering.index(u) - ordering.index(v)) for (u, v), w in arcs.items()
        )
        assert stored.total_weight == sum(arcs.values())
        assert stored.is_semi_complete == all((u, v) in arcs or (v, u) in arcs for u, v in pairs)
        assert stored.is_tournament == all(((u, v) in arcs) != ((v, u) in arcs) for u, v in pairs)
        assert all(stored.weight(v, u) == stored.reverse().weight(u, v) == arcs.get((v, u), 0) for u, v in pairs)
        assert {(u, v): w for u, v, w in stored.subdigraph(part).arcs()} == {
            arc: w for arc, w in arcs.items() if set(arc) <= set(part)
        }


@pytest.mark.parametrize("kind", ["semi-complete", "weighted"])
def test_a_matrix_of_several_tiles(kind):
    digraph = sample(kind, 300, 0)
    listed = Digraph.from_indices(300, *digraph.arc_arrays())
    order = np.random.default_rng(0).permutation(300)
    assert digraph.cuts(order) == listed.cuts(order)
    assert digraph.symmetric_pairs == listed.symmetric_pairs
    assert as_digraph(np.asfortranarray(digraph.matrix())) == digraph


@pytest.mark.parametrize("kind", KINDS)
def test_strong_components_are_those_of_networkx_in_a_forward_order(kind):
    for seed in range(25):
        weights = sample(kind, seed % 6 + 12 * (seed % 2), seed).matrix()
        weights[2:, :2] = 0  # Dense samples would hardly ever split.
        weights[:1, 2:3] = 0
        digraph = as_digraph(weights)
        components = strong_components(digraph)
        home = {vertex: i for i, component in enumerate(components) for vertex in component}
        assert sorted(components) == sorted(map(sorted, nx.strongly_connected_components(digraph.to_networkx())))
        assert all(home[u] <= home[v] for u, v, _ in digraph.arcs())


def test_a_nearly_complete_digraph_costs_only_its_missing_arcs():
    n = 20_000
    tracemalloc.start()
    digraph = Digraph.from_indices(n, [0, 1, 5], [1, 0, 6]).complement()
    cuts, components = digraph.cuts(range(n)), strong_components(digraph)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (digraph.arc_count, digraph.kind, len(components)) == (n * (n - 1) - 3, "general", 1)
    assert cuts[:3] == [0, n - 2, 2 * (n - 2)]
    assert peak < n * n / 20


def test_the_forms_that_users_hold():
    expected = Digraph.from_arcs([(0, 1, "1/2"), (1, 2, 3), (2, 0, 0.1)])
    matrix = np.array([[np.nan, 0.5, 0], [0, 7, 3], [0.1, 0, 0]])
    forms = [
        matrix,
        matrix.astype(np.float32),
        scipy.sparse.csr_array(matrix),
        expected.to_networkx(),
        {0: {1: Fraction(1, 2)}, 1: {2: np.int8(3)}, 2: {0: Decimal("0.1")}},
        nx.MultiDiGraph([(0, 1, {"weight": 0.25})] * 2 + [(1, 2)] * 3 + [(2, 0, {"weight": 0.1}), (1, 1)]),
    ]
    assert [as_digraph(form) for form in forms] == [expected] * len(forms)
    assert as_digraph(expected.to_networkx(), weight=None) == as_digraph({0: [1], 1: [2], 2: [0]})
    assert as_digraph(nx.path_graph(2)) == as_digraph([(0, 1), (1, 0), (1, 0)])


def test_weights_past_64_bits_stay_exact():
    huge = 10**30
    assert width([(0, 1, huge), (0, 2, huge + 1)], [1, 2, 0]) == 2 * huge + 1
    assert cost(np.array([[0, 2**62, 2**62], [0, 0, 0], [0, 0, 0]]), [1, 2, 0]) == 3 * 2**62
    assert width(np.array([[0, 2**64 - 1], [0, 0]], np.uint64), [1, 0]) == 2**64 - 1


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        ([(0, 1, -1)], "negative"),
        (np.array([[0, -1], [1, 0]]), "negative"),
        (np.array([[0, np.nan], [1, 0]]), "not finite"),
        ([(0, 1, float("inf"))], "not finite"),
        ([(0, 1, "1/0")], "not a number"),
        ([(0, 1, "1e999999999")], "digits"),
        (np.zeros((2, 3)), "not square"),
        ([[0, 1, 0], [0, 0, 1], [1, 0, 0]], "looks like a matrix"),
        (["ab"], "an arc is"),
        ([(1,)], "an arc is"),
        ("league.csv", "layoutlab.read"),
        (7, "cannot use"),
    ],
)
def test_bad_graphs_name_their_cause(graph, cause):
    with pytest.raises(InputError, match=cause):
        as_digraph(graph)


@pytest.mark.parametrize(
    ("ordering", "cause"), [("ab", "lacks 'c'"), ("abb", "repeats vertex 'b'"), ("abx", "no vertex 'x'")]
)
def test_bad_orderings_name_the_vertex(ordering, cause):
    with pytest.raises(InputError, match=cause):
        cut_vector([("a", "b"), ("b", "c")], ordering)
