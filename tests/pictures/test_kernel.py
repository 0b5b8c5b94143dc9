from itertools import pairwise

import pytest

from layoutlab import Digraph, InputError, cut_vector
from layoutlab.algorithms import deletion_kernel, ola_kernel, turing_kernel
from layoutlab.generators import planted_width
from layoutlab.pictures import plot_kernel
from tests.drawn import assert_legible, legend, profile, with_gid


def rows(figure, gid, ordering):
    """The vertices that the boxes of each row cover."""
    covered = {}
    for box in with_gid(figure.axes[1], gid)[0].get_paths():
        extents = box.get_extents()
        covered.setdefault(round(extents.y0), []).extend(ordering[int(extents.x0) : int(extents.x1)])
    return [covered[row] for row in sorted(covered)]


def test_the_profile_milestones_and_pieces_are_the_kernels():
    digraph = planted_width(150, 2, seed=1)
    kernel = turing_kernel(digraph, 2)
    figure, ordering = plot_kernel(kernel), kernel.ordering
    assert len(kernel.pieces) > 2
    assert profile(figure.axes[0]) == cut_vector(digraph, ordering)[1:-1]
    assert (with_gid(figure.axes[0], "milestones")[0].get_xdata() - 0.5).tolist() == kernel.milestones
    assert rows(figure, "pieces", ordering) == kernel.pieces
    assert rows(figure, "blocks", ordering) == [ordering[first:last] for first, last in pairwise(kernel.milestones)]
    assert_legible(figure)


def test_many_pieces_share_rows():
    digraph = planted_width(600, 1, seed=1)
    kernel = turing_kernel(digraph, 1)
    figure = plot_kernel(kernel)
    blocks = rows(figure, "blocks", kernel.ordering)
    assert len(blocks) == 20 < len(kernel.pieces) and sum(map(len, blocks)) == 600
    assert figure.axes[1].get_ylabel() == "piece, modulo 20"
    assert_legible(figure)


def test_a_refuted_kernel_shows_the_cut_above_twice_the_bound():
    digraph = planted_width(40, 8, seed=1)
    kernel = turing_kernel(digraph, 2)
    figure = plot_kernel(kernel)
    (axes,) = figure.axes
    assert figure.get_suptitle() == "Cutwidth at most 2? No"
    assert axes.get_title("left") == kernel.refutation and "lean" not in axes.get_xlabel()
    assert max(profile(axes)) > 4 and "2c = 4" in legend(figure)
    assert_legible(figure)


def test_the_ola_kernel_shows_the_vertices_on_cycles():
    arcs = [("a", "b"), ("b", "c"), ("c", "b"), ("c", "d"), ("d", "e"), ("e", "f"), ("f", "e")]
    figure = plot_kernel(ola_kernel(arcs, 2))
    assert profile(figure.axes[0]) == [0, 1, 0, 0, 1]
    assert rows(figure, "pieces", "abcdef") == [list("bcef")]
    refuted = plot_kernel(ola_kernel(arcs, 1))
    assert (refuted.get_suptitle(), len(refuted.axes)) == ("OLA at most 1? No", 1)


@pytest.mark.parametrize("make", [turing_kernel, ola_kernel])
@pytest.mark.parametrize(("n", "bound"), [(0, 0), (1, 10**300)], ids=["empty", "huge bound"])
def test_trivial_kernels(make, n, bound):
    digraph = Digraph.from_arcs([], range(n))
    figure = plot_kernel(make(digraph, bound))
    assert profile(figure.axes[0]) == []
    assert_legible(figure)


def test_what_cannot_be_drawn_is_refused():
    digraph = planted_width(8, 1, seed=1)
    with pytest.raises(InputError, match="only the Turing kernel and the OLA kernel"):
        plot_kernel(deletion_kernel(digraph, 0, 1))
