"""The shape and number type of the table, and so what it will cost."""

import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from layoutlab.model.errors import TooLargeError
from layoutlab.model.task import Task

MAX_VERTICES = 40
# Up to here numpy takes under a millisecond, and spares the loading of numba.
MAX_UNCOMPILED_VERTICES = 13
_LOW_BITS_COMPILED = 10
_LOW_BITS_UNCOMPILED = 12
_SCRATCH_ROWS = 256


@dataclass(frozen=True)
class Plan:
    """A set's vertices below `low_bits` name its column, and the other `high_bits` vertices its row."""

    low_bits: int
    high_bits: int
    dtype: np.dtype[Any]
    entry_bytes: int
    compiled: bool


def plan_for(task: Task) -> Plan:
    n = task.digraph.n
    if n > MAX_VERTICES:  # No machine holds this table, so the weights are not worth a look.
        return Plan(_LOW_BITS_COMPILED, n - _LOW_BITS_COMPILED, np.dtype(np.uint8), 1, compiled=True)
    ceiling = _largest_entry(task)
    dtype = np.min_scalar_type(ceiling)
    compiled = n > MAX_UNCOMPILED_VERTICES and not dtype.hasobject
    low_bits = min(n // 2, _LOW_BITS_COMPILED) if compiled else min(n, _LOW_BITS_UNCOMPILED)
    # A Python integer has a pointer, a body, and the allocator's rounding.
    entry_bytes = dtype.itemsize + (sys.getsizeof(ceiling) + 16 if dtype.hasobject else 0)
    return Plan(low_bits, n - low_bits, dtype, entry_bytes, compiled)


def _largest_entry(task: Task) -> int:
    """No ordering at all has a larger value, since a cut at i vertices holds at most i(n-i) arcs."""
    n = task.digraph.n
    weights = sorted(task.digraph.arc_arrays()[2].tolist(), reverse=True)
    if task.objective == "cutwidth":
        return int(sum(weights[: n * n // 4]))
    return int(sum(sum(weights[: i * (n - i)]) for i in range(n)))


def subset_dp_bytes(task: Task) -> int:
    """The memory that `solve_by_subsets` needs; above 40 vertices, the least that it could need."""
    plan = plan_for(task)
    rows, columns = 1 << plan.high_bits, 1 << plan.low_bits
    scratch_rows = _SCRATCH_ROWS * task.threads if plan.compiled else 2 * plan.low_bits + 4
    # Beside its entries, a row has its cut, its links to the low vertices, and its index both ways.
    return rows * ((columns + 2 * plan.low_bits + 2) * plan.entry_bytes + 32) + scratch_rows * columns * max(
        plan.entry_bytes, 8
    )


def subset_dp_seconds(task: Task) -> float:
    """A rough time for `solve_by_subsets` once it is compiled. It depends on the task alone, not on the machine."""
    n = task.digraph.n
    if n > MAX_VERTICES:
        return math.inf
    plan = plan_for(task)
    if not plan.compiled:
        return 1e-4 + 2.0**n * n * (3e-8 if plan.dtype.hasobject else 4e-9)
    return 5e-4 + 2.0**n * plan.entry_bytes * 1e-9 / math.sqrt(task.threads)


def refuse_if_too_large(task: Task) -> None:
    n = task.digraph.n
    if n > MAX_VERTICES:
        raise TooLargeError(f"the subset DP on {n:,} vertices needs at least 2^{n} bytes of memory")
    needed = subset_dp_bytes(task)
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
