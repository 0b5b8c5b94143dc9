import tracemalloc
from dataclasses import replace
from fractions import Fraction
from itertools import product

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import layoutlab
from layoutlab import Digraph, InputError
from layoutlab.generators import planted_nae, random_digraph, random_semi_complete, transitive_tournament
from layoutlab.pictures import pairs, plot_layout
from layoutlab.pictures.canvas import PALE, SKY, VERMILION
from layoutlab.reductions.nae import reduce_formula
from tests.drawn import assert_legible, legend, profile, with_gid


def drawn_arcs(figure, gid):
    """As (tail, head), by the names that stand under the ends of each curve."""
    axes = figure.axes[0]
    names = {label.get_position()[0]: label.get_text() for label in axes.get_xticklabels()}
    (curves,) = with_gid(axes, gid)
    return [(names[round(curve[0][0])], names[round(curve[-1][0])]) for curve in curves.get_segments()]


def backward_arcs(digraph, ordering):
    """Upsets and the rest, as {(tail, head): weight}, from the definition."""
    kinds = {"upset": {}, "symmetric": {}}
    for u, v, weight in digraph.arcs():
        if ordering.index(u) > ordering.index(v):
            kinds["upset" if weight > digraph.weight(v, u) else "symmetric"][u, v] = weight
    return kinds


def inner_cuts(arcs, ordering):
    at = {vertex: i for i, vertex in enumerate(ordering)}
    return [sum(w for (u, v), w in arcs.items() if at[v] < i <= at[u]) for i in range(1, len(ordering))]


def shuffled(digraph):
    return digraph.named(np.random.default_rng(0).permutation(digraph.n).tolist())


GRAPHS = {
    "semi-complete": random_semi_complete(9, 0.3, seed=1),
    "weighted": random_digraph(9, 0.5, seed=2, max_weight=4),
    "sparse": random_digraph(40, 0.02, seed=3),
    "nearly complete": random_digraph(9, 0.08, seed=4).complement(),
    "undirected": layoutlab.as_digraph(nx.petersen_graph()),
    "fractions": Digraph.from_arcs([(0, 1, "1/3"), (1, 0, "1/2"), (1, 2, "7/2"), (2, 0, "1/7"), (0, 2, "1/7")]),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_the_arcs_and_the_profile_are_those_of_the_ordering(name):
    digraph = GRAPHS[name]
    ordering = shuffled(digraph)
    figure, expected = plot_layout(digraph, ordering), backward_arcs(digraph, ordering)
    for kind, arcs in expected.items():
        assert sorted(drawn_arcs(figure, kind)) == sorted((str(u), str(v)) for u, v in arcs)
    cuts = inner_cuts(expected["upset"] | expected["symmetric"], ordering)
    assert profile(figure.axes[1]) == pytest.approx(cuts)
    assert profile(figure.axes[1], "upset") == pytest.approx(inner_cuts(expected["upset"], ordering))
    (marks,) = with_gid(figure.axes[1], "widest")
    assert sorted(marks.get_xdata()) == [i + 1.5 for i, cut in enumerate(cuts) if cut == max(cuts)]
    assert f"widest cut: {max(cuts)}" in legend(figure)
    assert_legible(figure)


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("most_cells", [4, 100])
def test_the_cells_hold_every_arc_once(name, most_cells, monkeypatch):
    monkeypatch.setattr(pairs, "_PAIRS_AT_ONCE", 20)
    digraph = GRAPHS[name]
    tally = pairs.Tally.of(digraph, most_cells)
    expected = {kind: np.zeros_like(tally.upset) for kind in ("forward", "symmetric", "upset")}
    heaviest = max(weight for _, _, weight in digraph.arcs())
    for u, v, weight in digraph.arcs():
        forward, backward = digraph.weight(min(u, v), max(u, v)), digraph.weight(max(u, v), min(u, v))
        kind = "symmetric" if 0 < backward <= forward else "forward" if u < v else "upset"
        expected[kind][u // tally.side, v // tally.side] += weight / heaviest
    for kind, cells in expected.items():
        assert getattr(tally, kind) == pytest.approx(cells)


def test_a_heavier_arc_is_thicker():
    figure = plot_layout([("b", "a", 1), ("c", "a", 5)], "abc")
    widths = dict(zip(drawn_arcs(figure, "upset"), with_gid(figure.axes[0], "upset")[0].get_linewidths(), strict=True))
    assert widths["c", "a"] > 2 * widths["b", "a"]


def test_hundreds_of_vertices_become_the_reordered_matrix():
    digraph = random_semi_complete(110, 0.2, seed=5)
    ordering = shuffled(digraph)
    figure = plot_layout(digraph, ordering)
    pixels = figure.axes[0].images[0].get_array()
    for (row, u), (column, v) in product(enumerate(ordering), repeat=2):
        one_way = PALE if row < column else VERMILION
        colour = "white" if not digraph.weight(u, v) else SKY if digraph.weight(v, u) else one_way
        assert pixels[row, column].tolist() == [round(255 * part) for part in to_rgb(colour)]
    assert profile(figure.axes[1]) == layoutlab.cut_vector(digraph, ordering)[1:-1]
    assert_legible(figure)


def test_one_upset_and_one_peak_among_thousands_stay_visible():
    n = 4005  # The last vertex is alone in its row of cells.
    digraph = Digraph.from_indices(n, [*range(n - 1), n - 1, 2000], [*range(1, n), 10, 1999])
    figure = plot_layout(digraph, range(n))
    red, _, blue = np.moveaxis(figure.axes[0].images[0].get_array().astype(int), 2, 0)
    assert np.argwhere(red - blue > 60).tolist() == [[len(red) - 1, 0]]
    assert figure.axes[0].get_ylim() == (14 * len(red) + 0.5, 0.5)
    assert max(profile(figure.axes[1])) == 2


def test_a_nearly_complete_digraph_is_drawn_from_its_missing_arcs():
    digraph = reduce_formula(planted_nae(150, 430, seed=1)).digraph
    tracemalloc.start()
    try:
        figure = plot_layout(digraph, digraph.labels)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert digraph.n > 6000 and peak < digraph.n**2
    assert_legible(figure)


@pytest.mark.parametrize(("n", "p"), [(20, 0.3), (60, None), (80, 0.3)])
def test_full_names_stay_legible(n, p):
    names = [f"Wolverhampton Wanderers {i}" for i in range(n)]
    digraph = transitive_tournament(n) if p is None else random_semi_complete(n, p, seed=6)
    figure = plot_layout(digraph.relabelled(names), names)
    labels = figure.axes[0].get_xticklabels() if n <= 60 else figure.axes[0].get_yticklabels()
    assert [label.get_text() for label in labels] == names
    assert_legible(figure)
    if n <= 60:
        points_apart = figure.axes[0].bbox.width / n * 72 / figure.dpi
        assert points_apart * np.sin(np.radians(labels[0].get_rotation())) > labels[0].get_fontsize()


def test_only_a_proved_result_is_called_optimal():
    digraph = GRAPHS["undirected"]
    result = layoutlab.solve(digraph, engine="dp")
    assert plot_layout(digraph, result).get_suptitle() == "10 vertices, cutwidth 6 (optimal)"
    assert "optimal" not in plot_layout(digraph, result.ordering).get_suptitle()
    bounded = plot_layout(digraph, replace(result, lower_bound=4))
    assert bounded.get_suptitle() == "10 vertices, 4 ≤ cutwidth ≤ 6 (bounded)"
    assert "lower bound: 4" in legend(bounded)


def test_a_layout_of_another_digraph_is_refused():
    result = layoutlab.solve([(0, 1), (1, 2)], engine="dp")
    with pytest.raises(InputError, match="another digraph"):
        plot_layout([(1, 0), (2, 1)], result)
    with pytest.raises(InputError, match="lacks 2"):
        plot_layout([(0, 1), (1, 2)], [0, 1])


@pytest.mark.parametrize(("n", "title"), [(0, "0 vertices"), (1, "1 vertex"), (3, "3 vertices"), (90, "90 vertices")])
def test_digraphs_without_arcs(n, title):
    figure = plot_layout(Digraph.from_arcs([], range(n)), range(n))
    assert figure.get_suptitle() == f"{title}, width 0, cost 0"
    assert legend(figure) == []
    assert_legible(figure)


@pytest.mark.parametrize("exponent", [390, -390])
def test_weights_beyond_floats(exponent):
    unit = Fraction(10) ** exponent
    figure = plot_layout([("b", "a", 2 * unit), ("c", "b", 3 * unit), ("b", "c", 3 * unit + unit / 10**30)], "abc")
    assert profile(figure.axes[1]) == [2, 3]
    assert f"10^{{{exponent}}}" in figure.axes[1].get_ylabel()
    assert (drawn_arcs(figure, "upset"), drawn_arcs(figure, "symmetric")) == ([("b", "a")], [("c", "b")])
    assert_legible(figure)
