"""What an easy input costs: a large tournament, and starting the command."""

import json
import os
import random
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import permutations
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from measuring import NAMES, figure, require, run_command, run_ours, solve_file, timed
from row import Row
from settings import Settings
from subset_dp_speed import plain_optimum

from layoutlab.formats import read, write
from layoutlab.generators import random_graph, random_semi_complete, random_tournament
from layoutlab.solving.solve import solve

_REPEATS = 5


def tournament_rows(settings: Settings) -> Iterator[Row]:
    arcs = random_tournament(5000, seed=settings.first_seed).matrix(np.uint8)
    # The cut at a set is the sum of its indegrees less the arcs inside it.
    cutwidth = np.cumsum(np.sort(arcs.sum(axis=0, dtype=np.int64)) - np.arange(len(arcs))).max()
    ratios = {}
    for dtype in ("bool", "int8", "int64", "float64"):
        matrix = arcs.astype(dtype)
        runs = [timed(partial(solve, matrix, "cutwidth")) for _ in range(_REPEATS)]
        require(all(result.lower_bound == result.value == cutwidth for result, _ in runs), "a wrong cutwidth")
        column_sum = median(timed(partial(matrix.sum, axis=0))[1] for _ in range(_REPEATS))
        ratios[dtype] = median(seconds for _, seconds in runs) / column_sum
    yield Row(
        "A 5,000-vertex tournament from a numpy matrix",
        "within 10 times numpy's column sum",
        ", ".join(f"{figure(ratio)} times ({dtype})" for dtype, ratio in ratios.items()),
        max(ratios.values()) <= 10,
    )


def start_up_rows(settings: Settings) -> Iterator[Row]:
    seconds = median(run_command("--help")[1] for _ in range(_REPEATS))
    yield Row("`layoutlab --help`", "0.3 s", f"{figure(seconds)} s", seconds <= 0.3)
    with tempfile.TemporaryDirectory() as folder:
        season = Path(folder, "season.csv")
        season.write_text(_made_up_season(settings.first_seed))
        times = {objective: _time_solve(season, objective) for objective in NAMES}
        yield Row(
            "`layoutlab solve` on a made-up 20-team season",
            "1.5 s once compiled",
            ", ".join(f"{objective} {figure(seconds)} s" for objective, seconds in times.items()),
            max(times.values()) <= 1.5,
        )
        yield from _first_run_rows(season, Path(folder))


def _made_up_season(seed: int) -> str:
    rng = random.Random(seed)
    matches = (f"T{home},T{away},{rng.randrange(4)}-{rng.randrange(4)}\n" for home, away in permutations(range(20), 2))
    return "home,away,score\n" + "".join(matches)


def _time_solve(season: Path, objective: str) -> float:
    optimum = plain_optimum(read(season), objective)
    runs = [solve_file(season, objective) for _ in range(1 + _REPEATS)]
    require(all(result["lower_bound"] == result["value"] == optimum for result, _ in runs), f"a wrong {objective}")
    return median(seconds for _, seconds in runs[1:])


def _first_run_rows(season: Path, folder: Path) -> Iterator[Row]:
    def cold(*arguments: object) -> tuple[dict[str, Any], float]:
        done, seconds = run_command(
            *arguments, "--json", env=os.environ | {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=folder)}
        )
        return json.loads(done.stdout), seconds

    for objective in NAMES:  # Small inputs alone would never fill the cache.
        run_ours(random_semi_complete(36, 0.25), objective, None)
    league = Path(__file__).parents[2] / "examples" / "league.csv"
    pairs = [(cold("crosscheck", league)[1], run_command("crosscheck", league)[1]) for _ in range(_REPEATS)]
    first, later = map(median, zip(*pairs, strict=True))
    yield Row(
        "`layoutlab crosscheck examples/league.csv` with nothing compiled",
        "at most twice as long as with a full cache",
        f"{figure(first / later)} times: {figure(first)} s against {figure(later)} s",
        first <= 2 * later,
    )
    outcome, seconds = cold("crosscheck", season, "--time-limit", 10)
    yield Row(
        "The same on the made-up season, with `--time-limit 10`",
        "agrees within 10 s",
        f"{outcome['verdict']}, in {figure(seconds)} s",
        outcome["agree"] and seconds <= 10,
    )
    large = {"R(100, 0.25)": random_semi_complete(100, 0.25), "G(500, 0.01)": random_graph(500, 0.01)}
    for name, digraph in large.items():
        write(digraph, file := folder / "large.txt")
        runs = {objective: cold("solve", file, "--objective", objective, "--time-limit", 3) for objective in NAMES}
        waits = (f"{objective} {figure(wall - result['seconds'])} s" for objective, (result, wall) in runs.items())
        yield Row(f"The wait for the compiler in a first `layoutlab solve` of {name}", "", ", ".join(waits), None)
