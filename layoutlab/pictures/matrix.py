"""The adjacency matrix with its rows and columns in the order of a layout."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from layoutlab.pictures.canvas import GREY, INK, PALE, SKY, VERMILION
from layoutlab.pictures.pairs import Tally

# So that one light arc shows, even in a cell that stands for thousands of pairs.
_FAINTEST = 0.55


def draw_matrix(axes: Axes, tally: Tally, n: int) -> None:
    """Row u and column v hold the arc u -> v, so the backward arcs lie under the diagonal."""
    colours = np.ones((*tally.upset.shape, 3))
    fullest = (tally.forward + tally.symmetric + tally.upset).max() or 1
    for weights, colour in (tally.forward, PALE), (tally.symmetric, SKY), (tally.upset, VERMILION):
        opacity = np.where(weights > 0, _FAINTEST + (1 - _FAINTEST) * weights / fullest, 0)
        colours += opacity[..., None] * (to_rgb(colour) - colours)
    end = len(colours) * tally.side + 0.5
    pixels = (255 * colours).round().astype(np.uint8)
    axes.imshow(pixels, extent=(0.5, end, end, 0.5), aspect="auto", interpolation="none")
    if tally.side == 1:  # Larger cells on the diagonal hold arcs, which the line would hide.
        axes.plot([0.5, n + 0.5], [0.5, n + 0.5], color=GREY, linewidth=0.4)
    axes.set(xlim=(0.5, end), ylim=(end, 0.5))  # The last cell may stand for one vertex, and is shown whole.
    axes.spines[:].set_position(("outward", 2))


def outline_cut(axes: Axes, place: float, n: int) -> None:
    """The arcs of a cut fill the block of later rows and earlier columns."""
    axes.plot([0.5, place, place], [place, place, n + 0.5], color=INK, linewidth=0.9, linestyle="--")
