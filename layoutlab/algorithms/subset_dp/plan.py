"""The shape and number type of the table, and so what it will cost."""

import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from layoutlab.model.errors import TooLargeError
from layoutlab.model.task import Task

MAX_VERTICES = 48
# Up to here numpy takes under a millisecond, and spares the loading of numba.
MAX_UNCOMPILED_VERTICES = 13
_LOW_BITS_COMPILED = 10
_LOW_BITS_UNCOMPILED = 12
_SCRATCH_ROWS = 256


@dataclass(frozen=True)
class Plan:
    """A table for n vertices. A set's vertices below `low_bits` name its column, and the others its row."""

    n: int
    dtype: np.dtype[Any]

    @property
    def compiled(self) -> bool:
        return self.n > MAX_UNCOMPILED_VERTICES and not self.dtype.hasobject

    @property
    def low_bits(self) -> int:
        return min(self.n // 2, _LOW_BITS_COMPILED) if self.compiled else min(self.n, _LOW_BITS_UNCOMPILED)

    @property
    def high_bits(self) -> int:
        return self.n - self.low_bits

    @property
    def kept_rows(self) -> int:
        """The two largest layers together."""
        return math.comb(self.high_bits + 1, (self.high_bits + 1) // 2)


def plan_for(task: Task) -> Plan:
    return Plan(task.digraph.n, np.min_scalar_type(_largest_entry(task)))


def _largest_entry(task: Task) -> int:
    """No ordering at all has a larger value, since a cut at i vertices holds at most i(n-i) arcs."""
    n = task.digraph.n
    weights: list[int] = sorted(task.digraph.arc_arrays()[2].tolist(), reverse=True)
    if task.objective == "cutwidth":
        return sum(weights[: n * n // 4])
    return sum(sum(weights[: i * (n - i)]) for i in range(n))


def subset_dp_bytes(task: Task) -> int:
    """The memory that `solve_by_subsets` needs. Above 48 vertices, no more than a figure that it exceeds."""
    if task.digraph.n > MAX_VERTICES:
        return 1 << MAX_VERTICES - 2
    plan = plan_for(task)
    entry = plan.dtype.itemsize
    if plan.dtype.hasobject:  # A Python integer has a body beside its pointer, and the allocator rounds it up.
        entry += sys.getsizeof(_largest_entry(task)) + 16
    scratch = _SCRATCH_ROWS * task.threads * entry if plan.compiled else (plan.n + 4) * max(entry, 8)
    # Every row, kept or not, has its cut, its links to the low vertices, and its index both ways.
    per_row = (plan.low_bits + 3) * entry + 32
    return (plan.kept_rows * entry + scratch << plan.low_bits) + (per_row << plan.high_bits)


def subset_dp_seconds(task: Task) -> float:
    """A rough time for `solve_by_subsets` once it is compiled. It depends on the task alone, not on the machine."""
    if task.digraph.n > MAX_VERTICES:
        return math.inf
    plan = plan_for(task)
    if not plan.compiled:
        return 1e-4 + 2.0**plan.n * plan.n * (3e-8 if plan.dtype.hasobject else 4e-9)
    return 5e-4 + 2.0**plan.n * plan.dtype.itemsize * 1.4e-9 / math.sqrt(task.threads)


def refuse_if_too_large(task: Task) -> None:
    n, needed = task.digraph.n, subset_dp_bytes(task)
    if n > MAX_VERTICES:
        raise TooLargeError(f"the subset DP on {n:,} vertices needs more than {_in_units(needed)} of memory")
    if needed > task.memory:
        raise TooLargeError(
            f"the subset DP on {n} vertices needs {_in_units(needed)} of memory, "
            f"and the limit is {_in_units(task.memory)}"
        )


def _in_units(size: float) -> str:
    for unit in ("bytes", "KiB", "MiB", "GiB"):
        if size < 1024:
            return f"{size:.4g} {unit}"
        size /= 1024
    return f"{size:.4g} TiB"
