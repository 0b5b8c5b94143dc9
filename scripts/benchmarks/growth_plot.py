"""The plot of time against the number of vertices. It shares its measurements with the side-by-side rows."""

from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from measuring import NAMES, run_ours
from row import Row
from settings import Settings
from side_by_side import (
    AUTO,
    DP,
    GRAPH_SIZES,
    SEMI_COMPLETE_SIZES,
    Race,
    graph_race,
    semi_complete_instance,
    semi_complete_race,
)

_STYLES = {
    AUTO: ("#0072b2", "o"),
    DP: ("#56b4e9", "s"),
    "CP-SAT": ("#d55e00", "^"),
    "DIDPPy": ("#009e73", "v"),
    "SageMath": ("#cc79a7", "D"),
}


def plot_rows(settings: Settings) -> Iterator[Row]:
    panels = {f"{name} of R(n, 0.25)": _semi_complete_races(settings, objective) for objective, name in NAMES.items()}
    panels["Cutwidth of G(n, 0.3)"] = {n: graph_race(settings, n, 0.3) for n in (16, 20, 24, *GRAPH_SIZES)}
    picture = Figure(figsize=(12, 4.2), layout="constrained")
    for axes, (title, races) in zip(picture.subplots(1, len(panels), sharey=True), panels.items(), strict=True):
        _draw(axes, title, races)
    picture.axes[0].set_ylabel("seconds to prove the optimum")
    picture.supxlabel("One instance a point. A hollow mark was stopped at its time limit, unproved.", fontsize=9)
    settings.plot.parent.mkdir(parents=True, exist_ok=True)
    picture.savefig(settings.plot, dpi=110)
    yield Row("Time against n", "draw it", settings.plot.name, None)


def _semi_complete_races(settings: Settings, objective: str) -> dict[int, Race]:
    races = {n: semi_complete_race(settings, objective, n) for n in (12, 16, *SEMI_COMPLETE_SIZES)}
    for n in (35, 40, 45, 50, 55, *range(60, 121, 10)):
        outcome = run_ours(semi_complete_instance(settings, n), objective, settings.peer_limit)
        races[n] = {AUTO: outcome}
        if not outcome.proved:
            break
    return races


def _draw(axes: Axes, title: str, races: dict[int, Race]) -> None:
    for solver, (colour, marker) in _STYLES.items():
        curve = {n: race[solver] for n, race in races.items() if solver in race}
        if curve:
            times = [outcome.seconds for outcome in curve.values()]
            faces = [colour if outcome.proved else "white" for outcome in curve.values()]
            axes.plot(list(curve), times, color=colour, label=solver)
            axes.scatter(list(curve), times, marker=marker, facecolors=faces, edgecolors=colour, zorder=3)
    axes.set(title=title, xlabel="vertices", yscale="log")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend()
