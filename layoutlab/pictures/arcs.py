"""The vertices on a line, with the backward arcs above it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.markers import MarkerStyle

from layoutlab.model.digraph import Digraph
from layoutlab.model.storage import Array
from layoutlab.pictures.canvas import GREY, INK, SKY, VERMILION
from layoutlab.pictures.pairs import listed_pairs, shares

_ANGLES = np.linspace(0, np.pi, 49)
# Under 1, so that short arcs stay visible beside long ones.
_HEIGHT_POWER = 0.75
_FEW_ARCS = 40


def draw_arcs(axes: Axes, laid_out: Digraph) -> None:
    """Upsets carry an arrowhead, so that colour is not all that tells them from symmetric pairs."""
    pairs = listed_pairs(laid_out)
    lengths = pairs.late - pairs.early
    heights = (lengths / lengths[pairs.backward > 0].max(initial=1)) ** _HEIGHT_POWER
    middles = (pairs.early + pairs.late) / 2 + 1
    widths = np.ones(len(lengths))
    if laid_out.is_weighted:
        widths = 0.4 + 1.8 * shares(pairs.backward, int(pairs.backward.max(initial=1)))
    widths *= 1.2 if np.count_nonzero(pairs.backward) <= _FEW_ARCS else 0.85
    for gid, colour, chosen in ("symmetric", SKY, pairs.symmetric), ("upset", VERMILION, pairs.upset):
        curves = _half_ellipses(middles[chosen], lengths[chosen] / 2, heights[chosen])
        axes.add_collection(LineCollection(list(curves), colors=colour, linewidths=widths[chosen], gid=gid))
    sizes = (3.6 + 1.4 * widths[pairs.upset]) ** 2
    axes.scatter(middles[pairs.upset], heights[pairs.upset], sizes, VERMILION, marker=MarkerStyle("<"), lw=0, zorder=3)
    places = np.arange(1, laid_out.n + 1)
    axes.plot(places, 0 * places, "o-", color=INK, markersize=5, linewidth=0.6, clip_on=False, zorder=4, gid="vertices")
    if not pairs.backward.any():
        axes.text(0.5, 0.5, "no backward arc", color=GREY, ha="center", transform=axes.transAxes)
    axes.set(xlim=(0.5, laid_out.n + 0.5), ylim=(0, 1.05), yticks=[])
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, pad=6)


def _half_ellipses(middles: Array, radii: Array, heights: Array) -> Array:
    """Each runs from right to left, as its arc does."""
    return np.stack([middles[:, None] + np.outer(radii, np.cos(_ANGLES)), np.outer(heights, np.sin(_ANGLES))], axis=-1)
