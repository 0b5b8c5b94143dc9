"""How large a semi-complete digraph `auto` proves."""

import math
import random
import tempfile
from collections.abc import Iterator, Sequence
from itertools import count, product
from pathlib import Path

from measuring import NAMES, figure, recount, require, run_ours, solve_file, span
from row import Row
from settings import Settings

from layoutlab.generators import random_nae, random_semi_complete
from layoutlab.model.digraph import Digraph
from layoutlab.reductions.nae import Reduction, reduce_formula

_VARIABLES = 5
_CLAUSE_COUNTS = [10, 9, 8, 7, 6]


def cutwidth_rows(settings: Settings) -> Iterator[Row]:
    for n, p in [(60, 0.25), (100, 0.1), (200, 0.03), (100, 0.25)]:
        yield _proved_row(settings, "cutwidth", n, p)


def ola_rows(settings: Settings) -> Iterator[Row]:
    for n, p in [(40, 0.25), (60, 0.1), (60, 0.25)]:
        yield _proved_row(settings, "ola", n, p)


def _proved_row(settings: Settings, objective: str, n: int, p: float) -> Row:
    needed = math.ceil(settings.seeds * 4 / 5)
    times, gaps = [], []
    for seed in range(settings.first_seed, settings.first_seed + settings.seeds):
        outcome = run_ours(random_semi_complete(n, p, seed=seed), objective, settings.time_limit)
        if outcome.proved and outcome.seconds <= settings.time_limit:
            times.append(outcome.seconds)
        else:
            gaps.append(f"{outcome.bounds()} after {figure(outcome.seconds)} s")
        if len(gaps) > settings.seeds - needed:  # The row is lost, and each further miss costs a whole time limit.
            break
    measured = f"{len(times)} of {len(times) + len(gaps)} proved" + (f", in {span(times)}" if times else "")
    return Row(
        f"{NAMES[objective]} of R({n}, {p})",
        f"proved within {settings.time_limit:g} s on {needed} of {settings.seeds} seeds",
        measured + (f"; left at {', '.join(gaps)}" if gaps else ""),
        len(times) >= needed,
    )


def frontier_rows(settings: Settings) -> Iterator[Row]:
    for objective, n, p in [("cutwidth", 160, 0.25), ("cutwidth", 250, 0.25), ("ola", 120, 0.25), ("ola", 160, 0.25)]:
        outcome = run_ours(random_semi_complete(n, p, seed=settings.first_seed), objective, settings.time_limit)
        state = "proved" if outcome.proved else f"a gap of {float(1 - outcome.lower_bound / outcome.value):.2%}"
        yield Row(
            f"{NAMES[objective]} of R({n}, {p}), one seed",
            f"report the gap after {settings.time_limit:g} s",
            f"{outcome.bounds()}, {state}, in {figure(outcome.seconds)} s",
            None,
        )


def threshold_rows(settings: Settings) -> Iterator[Row]:
    """The command sees only numbered vertices and shuffled lines. The truth comes from trying every assignment."""
    cases = [
        (_reduction(m, satisfiable, settings.first_seed), satisfiable)
        for m in _CLAUSE_COUNTS[: settings.seeds]
        for satisfiable in (True, False)
    ]
    for objective, name in NAMES.items():
        times: dict[bool | None, list[float]] = {True: [], False: [], None: []}
        for reduction, satisfiable in cases:
            answer, seconds = _decide(reduction, objective, settings)
            require(answer in (None, satisfiable), f"{name} at m = {reduction.m}: the answer {answer} is wrong")
            times[answer].append(seconds)
            if answer is None:
                break
        parts = [(times[True], "yes"), (times[False], "no"), (times[None], "undecided")]
        yield Row(
            f"{name} `--at-most` its threshold: shuffled complement of D(φ) as an edge list, m = {cases[-1][0].m}..10",
            f"decided within {settings.time_limit:g} s, yes and no alike",
            "; ".join(f"{len(seconds)} {word} in {span(seconds)}" for seconds, word in parts if seconds),
            not times[None],
        )


def _reduction(m: int, satisfiable: bool, first_seed: int) -> Reduction:
    formulas = (random_nae(_VARIABLES, m, seed=seed) for seed in count(first_seed))
    reductions = (reduce_formula(clauses) for clauses in formulas if _is_nae_satisfiable(clauses) == satisfiable)
    return next(reduction for reduction in reductions if reduction.m == m)


def _is_nae_satisfiable(clauses: Sequence[Sequence[int]]) -> bool:
    return any(
        all(len({values[abs(literal) - 1] == (literal > 0) for literal in clause}) == 2 for clause in clauses)
        for values in product([False, True], repeat=_VARIABLES)
    )


def _decide(reduction: Reduction, objective: str, settings: Settings) -> tuple[bool | None, float]:
    threshold = reduction.cutwidth_threshold if objective == "cutwidth" else reduction.ola_threshold
    rng = random.Random(settings.first_seed)
    names = [str(number) for number in rng.sample(range(reduction.digraph.n), reduction.digraph.n)]
    arcs = [(names[u], names[v]) for u, v, _ in reduction.digraph.index_arcs()]
    rng.shuffle(arcs)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "digraph.txt")
        path.write_text("".join(f"{u} {v}\n" for u, v in arcs))
        result, seconds = solve_file(path, objective, "--at-most", threshold, "--time-limit", settings.time_limit)
    if result["answer"]:
        value = recount(Digraph.from_arcs(arcs), objective, result["ordering"])
        require(value <= threshold, f"a yes came with an ordering of {value}, above {threshold}")
    return result["answer"], seconds
