"""Running the DP within a task's limits."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from layoutlab.algorithms.degrees import degree_bounds
from layoutlab.algorithms.subset_dp import uncompiled
from layoutlab.algorithms.subset_dp.plan import Plan, plan_for, refuse_if_too_large
from layoutlab.algorithms.subset_dp.table import Table
from layoutlab.model.errors import OutOfTimeError, TooLargeError
from layoutlab.model.objective import Objective
from layoutlab.model.task import Bounds, Task

# A batch takes a few milliseconds. The deadline and Ctrl-C are noticed between batches.
_BATCH_ENTRIES = 2**21


def solve_by_subsets(task: Task) -> Bounds:
    """The optimum and an ordering, or the degree bounds if the deadline comes first.

    >>> from layoutlab.model.digraph import Digraph
    >>> triangle = Digraph.from_arcs([(0, 1, 5), (1, 2, 3), (2, 0, 4)])
    >>> solve_by_subsets(Task(triangle, "ola"))
    Bounds(order=[2, 0, 1], value=6, lower_bound=6, proof='subset DP')

    Takes O(2^n n) time and a table of 2^n entries, and raises TooLargeError if that is more than `task.memory`.
    The recurrence is Bellman's, and Held and Karp's, for sequencing problems.
    """
    refuse_if_too_large(task)
    plan = plan_for(task)
    try:
        task.deadline.check()
        table = Table(task.digraph, plan)
        _fill(table, plan, task)
    except OutOfTimeError:
        return degree_bounds(task)
    except MemoryError:
        raise TooLargeError(f"the system has no memory for the subset DP on {task.digraph.n} vertices") from None
    optimum = table.value((1 << table.n) - 1)
    return Bounds(table.ordering(), optimum, optimum, "subset DP")


def _fill(table: Table, plan: Plan, task: Task) -> None:
    fill_rows = _row_filler(plan)
    batch_rows = _BATCH_ENTRIES >> plan.low_bits if plan.compiled else 1

    def fill_batch(rows: range) -> None:
        task.deadline.check()
        fill_rows(table, task.objective, rows)

    pool = ThreadPoolExecutor(task.threads) if plan.compiled and task.threads > 1 else None
    try:
        for layer in table.layers:
            batches = [layer[start : start + batch_rows] for start in range(0, len(layer), batch_rows)]
            list(pool.map(fill_batch, batches) if pool and len(batches) > 1 else map(fill_batch, batches))
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _row_filler(plan: Plan) -> Callable[[Table, Objective, range], None]:
    if not plan.compiled:
        return uncompiled.fill_rows
    from layoutlab.algorithms.subset_dp import vectorised

    return vectorised.fill_rows
