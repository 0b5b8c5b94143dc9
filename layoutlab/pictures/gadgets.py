"""D(φ) itself: the variables' cycles in a row, between the top and bottom gadgets of the clauses."""

import cmath
import math
from collections.abc import Container, Sequence

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from layoutlab.model.digraph import Label
from layoutlab.model.text import one_line
from layoutlab.pictures.canvas import BLUE, GREY, INK
from layoutlab.reductions.nae import Reduction
from layoutlab.reductions.nae.gadgets import Gadget

# Points are complex numbers, in about inches.
_WIDTH, _CLAUSE_HEIGHT, _CLAUSE_RADIUS = 8.4, 1.35, 0.33


def draw_gadgets(axes: Axes, reduction: Reduction, ordering: Sequence[Label] | None) -> None:
    """The first 7m vertices of the ordering are filled, and the arcs of their cut stand out."""
    points: dict[Label, complex] = {}
    for gadget, centre, radius in _sites(reduction.gadgets):
        points.update(_points(gadget, centre, radius).items())
        _name(axes, gadget, centre)
    prefix = set((ordering or [])[: 7 * reduction.m])
    gadget_of: dict[Label, str] = {vertex: gadget.name for gadget in reduction.gadgets for vertex in gadget.vertices}
    cut = 0
    for tail, head, _ in reduction.basic.arcs():
        in_cut = head in prefix and tail not in prefix
        axes.add_patch(_arrow(points[tail], points[head], in_cut, gadget_of[tail] == gadget_of[head]))
        cut += in_cut
    _draw_vertices(axes, points, prefix)
    axes.set(xlim=(0, _WIDTH), ylim=(-1.9, 1.9), aspect="equal")
    axes.set_axis_off()
    title = r"$D(\varphi)$: the cycles of the variables, between the top and bottom gadgets of the clauses"
    axes.set_title(title)
    if prefix:
        filled = Line2D([], [], color=INK, marker="o", markersize=4, linestyle="", label="the first 7m vertices")
        entering = Line2D([], [], color=BLUE, label=f"the {cut} arcs that enter them, where 11m = {11 * reduction.m}")
        axes.legend(handles=[filled, entering], loc="upper center", bbox_to_anchor=(0.5, 0.02), ncols=2, fontsize=8)


def _sites(gadgets: Sequence[Gadget]) -> list[tuple[Gadget, complex, float]]:
    """Each gadget's centre and radius. A longer cycle gets more of its row."""
    sites = []
    for kind, height in ("top", _CLAUSE_HEIGHT), ("variable", 0), ("bottom", -_CLAUSE_HEIGHT):
        row = [gadget for gadget in gadgets if gadget.kind == kind]
        unit, left = _WIDTH / sum(len(gadget.vertices) + 6 for gadget in row), 0.0
        for gadget in row:
            room = unit * (len(gadget.vertices) + 6)
            radius = _CLAUSE_RADIUS if height else min(0.36 * room, 0.3 + 0.02 * len(gadget.vertices), 0.85)
            sites.append((gadget, complex(left + room / 2, height), radius))
            left += room
    return sites


def _points(gadget: Gadget, centre: complex, radius: float) -> dict[str, complex]:
    ring = gadget.vertices if gadget.kind == "variable" else gadget.vertices[1:]
    first = {"top": -math.pi / 2, "bottom": math.pi / 2, "variable": math.pi / len(ring)}[gadget.kind]
    around = {v: centre + cmath.rect(radius, first - math.tau * i / len(ring)) for i, v in enumerate(ring)}
    return {gadget.vertices[0]: centre, **around}


def _name(axes: Axes, gadget: Gadget, centre: complex) -> None:
    lift = {"top": _CLAUSE_RADIUS, "bottom": -_CLAUSE_RADIUS, "variable": 0}[gadget.kind]
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    name = one_line(gadget.name, 7)
    axes.text(centre.real, centre.imag + lift, name, ha="center", va="center", fontsize=7.5, bbox=backing, zorder=5)


def _arrow(tail: complex, head: complex, in_cut: bool, inner: bool) -> FancyArrowPatch:
    return FancyArrowPatch(
        (tail.real, tail.imag),
        (head.real, head.imag),
        arrowstyle="-|>",
        mutation_scale=6,
        shrinkA=2,
        shrinkB=2.5,
        color=BLUE if in_cut else GREY,
        linewidth=(1.1 if inner else 0.6) if in_cut else 0.5,
        alpha=1 if inner else 0.4,
        zorder=2 + inner,
        gid="in-cut" if in_cut else None,
    )


def _draw_vertices(axes: Axes, points: dict[Label, complex], prefix: Container[Label]) -> None:
    xs, ys = [point.real for point in points.values()], [point.imag for point in points.values()]
    faces = [INK if vertex in prefix else "white" for vertex in points]
    axes.scatter(xs, ys, 18, faces, edgecolors=INK, linewidths=0.6, zorder=4, gid="vertices")
