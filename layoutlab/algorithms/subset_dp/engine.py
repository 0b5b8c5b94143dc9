"""Running the DP within a task's limits."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from layoutlab.algorithms.degrees import degree_bounds
from layoutlab.algorithms.subset_dp import uncompiled
from layoutlab.algorithms.subset_dp.plan import MAX_UNCOMPILED_VERTICES, Plan, plan_for, refuse_if_too_large
from layoutlab.algorithms.subset_dp.table import Table
from layoutlab.model.errors import OutOfTimeError, TooLargeError
from layoutlab.model.objective import Objective
from layoutlab.model.storage import Array
from layoutlab.model.task import Bounds, Task

# A batch takes a few milliseconds. The deadline and Ctrl-C are noticed between batches.
_BATCH_ENTRIES = 2**22


def solve_by_subsets(task: Task) -> Bounds:
    """The optimum and an ordering, or the degree bounds if the deadline comes first.

    >>> from layoutlab.model.digraph import Digraph
    >>> triangle = Digraph.from_arcs([(0, 1, 5), (1, 2, 3), (2, 0, 4)])
    >>> solve_by_subsets(Task(triangle, "ola"))
    Bounds(order=[2, 0, 1], value=6, lower_bound=6, proof='subset DP')

    Takes O(2^n n) time and O(2^n / sqrt(n)) memory, and raises TooLargeError if that is more than `task.memory`.
    The recurrence is the classical one of Held and Karp for sequencing problems.
    """
    refuse_if_too_large(task)
    if task.digraph.n > MAX_UNCOMPILED_VERTICES:  # Long enough to be interrupted.
        task.report(degree_bounds(task))
    dtype = plan_for(task).dtype
    weights = task.digraph.matrix(object).astype(dtype)
    try:
        optimum, order = _solve(task, weights.sum(axis=0, dtype=dtype), weights + weights.T)
    except OutOfTimeError:
        return degree_bounds(task)
    except MemoryError:
        raise TooLargeError(f"the system has no memory for the subset DP on {task.digraph.n} vertices") from None
    return Bounds(order, optimum, optimum, "subset DP")


def _solve(task: Task, in_weights: Array, pairs: Array) -> tuple[int, list[int]]:
    table = Table(Plan(len(pairs), pairs.dtype), in_weights, pairs)
    _fill(table, task)
    optimum, last = table.optimum(), table.last_vertices()
    del table
    # The rows that would order the other vertices are gone. Their own table is tiny beside this one.
    first = [vertex for vertex in range(len(pairs)) if vertex not in last]
    order = _solve(task, in_weights[first], pairs[first][:, first])[1] if first else []
    return optimum, [first[i] for i in order] + last


def _fill(table: Table, task: Task) -> None:
    plan = table.plan
    fill_rows = _row_filler(plan)
    batch_rows = _BATCH_ENTRIES >> plan.low_bits if plan.compiled else 1

    def fill_batch(high_sets: Array) -> None:
        task.deadline.check()
        fill_rows(table, task.objective, high_sets)

    pool = ThreadPoolExecutor(task.threads) if plan.compiled and task.threads > 1 else None
    try:
        for layer in table.layers:
            batches = [table.high_sets[start : min(start + batch_rows, layer.stop)] for start in layer[::batch_rows]]
            list(pool.map(fill_batch, batches) if pool and len(batches) > 1 else map(fill_batch, batches))
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _row_filler(plan: Plan) -> Callable[[Table, Objective, Array], None]:
    if not plan.compiled:
        return uncompiled.fill_rows
    from layoutlab.algorithms.subset_dp import vectorised

    return vectorised.fill_rows
