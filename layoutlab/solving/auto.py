"""The `auto` engine."""

from layoutlab.algorithms.degrees import degree_bounds
from layoutlab.model.task import Bounds, Task


def solve_auto(task: Task) -> Bounds:
    bounds = degree_bounds(task)
    if task.is_settled(bounds.value, bounds.lower_bound):
        return bounds
    from layoutlab.algorithms.subset_dp import solve_by_subsets, subset_dp_bytes

    return solve_by_subsets(task) if subset_dp_bytes(task) <= task.memory else bounds
