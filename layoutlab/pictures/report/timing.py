"""The report's two charts. Their size does not grow with the number of jobs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from layoutlab.experiments.campaign.results import Job
from layoutlab.model.storage import Array
from layoutlab.pictures.canvas import (
    BLUE,
    FONT_SIZE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    add_legend,
    new_figure,
    styled,
)
from layoutlab.pictures.profile import whole_ticks
from layoutlab.pictures.text import Labels

_MOST_POINTS = 200
_MOST_SIZES = 30
_MOST_MARKS = 25
_SHORTEST_SECONDS = 1e-5  # A logarithmic axis has no 0.


@dataclass(frozen=True)
class Pen:
    colour: str
    marker: str


def pens(engines: Sequence[str]) -> dict[str, Pen]:
    """An engine looks the same in every chart."""
    colours = cycle([BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK, GREY])
    return {engine: Pen(*look) for engine, look in zip(engines, zip(colours, cycle("os^DvPX*p")), strict=False)}


def _seconds(jobs: Sequence[Job]) -> Array:
    return np.array([max(job.seconds or 0, _SHORTEST_SECONDS) for job in jobs])


def _chart(engines: int, x_label: str) -> tuple[Figure, Axes]:
    figure = new_figure(4.4, 3.0 + 0.2 * -(-engines // 3))
    axes = figure.add_subplot(xlabel=x_label, ylabel="seconds", yscale="log")
    axes.grid(axis="y", linewidth=0.4, alpha=0.5)
    axes.xaxis.set_major_locator(whole_ticks(6))
    return figure, axes


def _finish(figure: Figure, axes: Axes, engines: Sequence[str]) -> None:
    low, high = axes.get_ylim()
    axes.set_ylim(10 ** np.floor(np.log10(low)), 10 ** np.ceil(np.log10(high)))
    axes.yaxis.set_major_locator(LogLocator(numticks=12))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: np.format_float_positional(value, 6, trim="-")))
    axes.yaxis.set_minor_formatter(NullFormatter())
    labels = Labels.of(engines, FONT_SIZE)
    for line, text in zip(axes.lines, labels.texts, strict=True):
        line.set_label(text)
    add_legend(figure, axes.lines, **labels.settings)


def _line(axes: Axes, xs: Array, ys: Array, pen: Pen) -> None:
    every = -(-len(xs) // _MOST_MARKS)
    axes.plot(xs, ys, color=pen.colour, marker=pen.marker, markersize=3.5, markevery=every, linewidth=1.2)


def cactus_plot(solved: Mapping[str, Sequence[Job]], looks: Mapping[str, Pen]) -> Figure:
    """A point (k, t) says that the engine solved k instances in at most t seconds each."""
    with styled():
        figure, axes = _chart(len(solved), "instances solved")
        for engine, jobs in solved.items():
            ranks = np.unique(np.linspace(1, len(jobs), _MOST_POINTS).round().astype(int))
            _line(axes, ranks, np.sort(_seconds(jobs))[ranks - 1], looks[engine])
        axes.set_xlim(left=0)
        _finish(figure, axes, list(solved))
    return figure


def _by_size(jobs: Sequence[Job]) -> Array:
    """Rows of n and the least, median and greatest time. Many sizes are merged with their neighbours."""
    sizes, seconds = np.array([job.n or 0 for job in jobs]), _seconds(jobs)
    distinct, rank = np.unique(sizes, return_inverse=True)
    group = rank * min(_MOST_SIZES, len(distinct)) // len(distinct)
    members = (group == each for each in range(group.max() + 1))
    return np.array([(np.median(sizes[these]), *np.quantile(seconds[these], [0, 0.5, 1])) for these in members])


def growth_plot(solved: Mapping[str, Sequence[Job]], looks: Mapping[str, Pen]) -> Figure:
    """The median time at each number of vertices, with a bar from the least to the greatest."""
    with styled():
        figure, axes = _chart(len(solved), "vertices, n")
        for engine, jobs in solved.items():
            sizes, least, median, greatest = _by_size(jobs).T
            axes.vlines(sizes, least, greatest, color=looks[engine].colour, linewidth=2.5, alpha=0.25)
            _line(axes, sizes, median, looks[engine])
        low, high = axes.get_xlim()
        axes.set_xlim(min(low, axes.dataLim.x0 - 0.5), max(high, axes.dataLim.x1 + 0.5))
        _finish(figure, axes, list(solved))
    return figure
