"""layoutlab and its peers on the same instances."""

from collections.abc import Iterator, Sequence
from functools import cache
from statistics import geometric_mean

from measuring import NAMES, Outcome, figure, require_agreement, run_ours, span
from peer_process import run_peer
from row import Row
from settings import Settings

from layoutlab.generators import random_graph, random_semi_complete
from layoutlab.model.digraph import Digraph

AUTO, DP = "layoutlab auto", "layoutlab dp"
GENERAL_SOLVERS = ("CP-SAT", "DIDPPy")
GRAPH_SIZES = range(28, 32)
SEMI_COMPLETE_SIZES = range(20, 31, 2)
_DENSITIES = (0.15, 0.3, 0.5)
_SAGE_FACTOR = 5
_GENERAL_FACTOR = 100
_MAX_DP_VERTICES = 30

Race = dict[str, Outcome]


@cache
def graph_race(settings: Settings, n: int, p: float) -> Race:
    graph = random_graph(n, p, seed=settings.first_seed + n)
    ours = run_ours(graph, "cutwidth", settings.time_limit)
    return _agreed(f"G({n}, {p})", [ours, run_peer("SageMath", graph, "cutwidth", settings.time_limit)])


@cache
def semi_complete_race(settings: Settings, objective: str, n: int) -> Race:
    digraph = semi_complete_instance(settings, n)
    outcomes = [run_ours(digraph, objective, settings.time_limit)]
    if n <= _MAX_DP_VERTICES:  # It confirms the value where the peers run out of time.
        outcomes.append(run_ours(digraph, objective, settings.time_limit, engine="dp"))
    # A time-out must be long enough to show the target, or it would count against us.
    limit = max(settings.peer_limit, min(settings.time_limit, 1.5 * _GENERAL_FACTOR * outcomes[0].seconds))
    outcomes += [run_peer(peer, digraph, objective, limit) for peer in GENERAL_SOLVERS]
    return _agreed(f"{objective} of R({n}, 0.25)", outcomes)


def semi_complete_instance(settings: Settings, n: int) -> Digraph:
    return random_semi_complete(n, 0.25, seed=settings.first_seed + n)


def _agreed(instance: str, outcomes: list[Outcome]) -> Race:
    require_agreement(instance, outcomes)
    return {outcome.solver: outcome for outcome in outcomes}


def sage_rows(settings: Settings) -> Iterator[Row]:
    races = [graph_race(settings, n, p) for n in GRAPH_SIZES for p in _DENSITIES]
    measured, met = compare(races, "SageMath", _SAGE_FACTOR)
    long_races = [race for race in races if race["SageMath"].seconds > 0.5]
    lost = sum(race[AUTO].seconds > race["SageMath"].seconds for race in long_races)
    yield Row(
        "Undirected cutwidth of G(28..31, 0.15..0.5), beside SageMath",
        f"{_SAGE_FACTOR} times as fast by geometric mean, and never slower where SageMath takes over 0.5 s",
        f"{measured}; slower on {lost} of the {len(long_races)} over 0.5 s",
        met and not lost,
    )


def general_solver_rows(settings: Settings) -> Iterator[Row]:
    for objective, name in NAMES.items():
        races = [semi_complete_race(settings, objective, n) for n in SEMI_COMPLETE_SIZES]
        for peer in GENERAL_SOLVERS:
            yield Row(
                f"{name} of R(20..30, 0.25), beside {peer}",
                f"{_GENERAL_FACTOR} times as fast by geometric mean, warm",
                *compare(races, peer, _GENERAL_FACTOR),
            )


def compare(races: Sequence[Race], peer: str, factor: float) -> tuple[str, bool]:
    """The figures in words, and whether `auto` proved every instance `factor` times as fast by geometric mean."""
    unproved = sum(not race[AUTO].proved for race in races)
    if unproved:
        return f"layoutlab left {unproved} of {len(races)} unproved", False
    ratios = [race[peer].seconds / race[AUTO].seconds for race in races]
    time_outs = sum(not race[peer].proved for race in races)
    mean = geometric_mean(ratios)
    return (
        f"{'at least ' if time_outs else ''}{figure(mean)} times as fast (the least ratio is {figure(min(ratios))}): "
        f"{span(race[AUTO].seconds for race in races)} against {span(race[peer].seconds for race in races)}, "
        f"with {time_outs} of {len(races)} stopped at the peer's limit"
    ), mean >= factor
