"""What an easy input costs: a large tournament, and starting the command."""

import os
import random
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import permutations
from pathlib import Path
from statistics import median

import numpy as np
from measuring import NAMES, figure, require, run_command, solve_file, timed
from row import Row
from settings import Settings
from subset_dp_speed import plain_optimum

from layoutlab.formats import read
from layoutlab.generators import random_tournament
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
        yield _first_run_row(season, Path(folder, "empty-cache"))


def _made_up_season(seed: int) -> str:
    rng = random.Random(seed)
    matches = (f"T{home},T{away},{rng.randrange(4)}-{rng.randrange(4)}\n" for home, away in permutations(range(20), 2))
    return "home,away,score\n" + "".join(matches)


def _time_solve(season: Path, objective: str) -> float:
    optimum = plain_optimum(read(season), objective)
    runs = [solve_file(season, objective) for _ in range(1 + _REPEATS)]
    require(all(result["lower_bound"] == result["value"] == optimum for result, _ in runs), f"a wrong {objective}")
    return median(seconds for _, seconds in runs[1:])


def _first_run_row(season: Path, cache: Path) -> Row:
    done, seconds = run_command("solve", season, env={**os.environ, "NUMBA_CACHE_DIR": str(cache)})
    compiled, said = any(cache.rglob("*.nbc")), "compiling" in done.stderr
    measured = f"{'compiles' if compiled else 'compiles nothing'}, {'says so' if said else 'says nothing'}"
    return Row(
        "The first run of that", "says that it is compiling", f"{measured}, {figure(seconds)} s", said == compiled
    )
