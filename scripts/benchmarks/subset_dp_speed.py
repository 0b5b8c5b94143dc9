"""The tuned subset DP beside the loop that anyone would write first."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numba
import numpy as np
from measuring import COMMAND, NAMES, Outcome, figure, require, require_agreement, run_ours, timed
from row import Row
from settings import Settings

from layoutlab.formats import write
from layoutlab.generators import random_semi_complete
from layoutlab.model.digraph import Digraph

_FACTOR = 6
_GIB_AT_32 = 12


@numba.njit
def _count_bits(mask):
    count = 0
    while mask:
        mask &= mask - 1
        count += 1
    return count


@numba.njit
def _plain_loop(into, out_of, summing):
    cuts = np.zeros(1 << len(into), np.int16)
    best = np.zeros(1 << len(into), np.int16)
    for v in range(len(into)):
        for others in range(1 << v):
            subset = others | 1 << v
            cut = cuts[others] + _count_bits(into[v] & ~others) - _count_bits(out_of[v] & others)
            least, rest = best[others], others
            while rest:
                least = min(least, best[subset ^ (rest & -rest)])
                rest &= rest - 1
            cuts[subset] = cut
            best[subset] = least + cut if summing else max(least, cut)
    return best[-1]


def plain_optimum(digraph: Digraph, objective: str) -> int:
    """For an unweighted digraph, on one thread."""
    arcs, bits = digraph.matrix(), 1 << np.arange(digraph.n)
    return int(_plain_loop(bits @ arcs, arcs @ bits, objective == "ola"))


def speed_rows(settings: Settings) -> Iterator[Row]:
    plain_optimum(random_semi_complete(4, 0.25, seed=0), "ola")
    digraph = random_semi_complete(28, 0.25, seed=settings.first_seed)
    for objective, name in NAMES.items():
        # The median of three on each side: a virtual machine is slow to hand out memory that it has not used lately.
        value, seconds = sorted(timed(partial(plain_optimum, digraph, objective)) for _ in range(3))[1]
        runs = [run_ours(digraph, objective, None, engine="dp") for _ in range(3)]
        tuned = sorted(runs, key=lambda run: run.seconds)[1]
        require(tuned.proved and tuned.value == value, f"the DP has {tuned.bounds()}, and the plain loop {value}")
        yield Row(
            f"Subset DP, {name} of R(28, 0.25)",
            f"{_FACTOR} times as fast as the plain one-thread loop",
            f"{figure(seconds / tuned.seconds)} times: {figure(tuned.seconds)} s against {figure(seconds)} s",
            seconds >= _FACTOR * tuned.seconds,
        )


def memory_rows(settings: Settings) -> Iterator[Row]:
    digraph = random_semi_complete(32, 0.25, seed=settings.first_seed)
    for objective, name in NAMES.items():
        auto = run_ours(digraph, objective, settings.time_limit)
        outcome, gib = _solve_in_own_process(digraph, objective)
        require_agreement(f"{objective} of R(32, 0.25)", [outcome, auto])
        yield Row(
            f"Subset DP, {name} of R(32, 0.25)",
            f"within {_GIB_AT_32} GiB",
            f"{figure(gib)} GiB at the peak, {figure(outcome.seconds)} s",
            outcome.proved and gib <= _GIB_AT_32,
        )


def _solve_in_own_process(digraph: Digraph, objective: str) -> tuple[Outcome, float]:
    """The outcome of the whole command, and its peak resident memory in GiB."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "digraph.txt")
        write(digraph, path, format="edgelist")
        limits = ["--time-limit", "inf", "--memory-limit", f"{_GIB_AT_32}G"]
        command = [COMMAND, "solve", path, "--json", "--engine", "dp", "--objective", objective, *limits]
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
            result = json.load(child.stdout)
            usage = os.wait4(child.pid, 0)[2]
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Outcome("layoutlab dp", result["value"], result["lower_bound"], time.perf_counter() - started), peak / 2**30
