"""The dynamic program over all 2^n prefixes, for both objectives and any weights.

Let best(S) be the least width, or cost, of the cuts up to S in an ordering that starts with the set S. Then

    best(S) = max(cut(S), min of best(S - v) over v in S)    for cutwidth,
    best(S) =     cut(S) + min of best(S - v) over v in S    for OLA.

Nothing is pruned and the digraph is not split, so this engine shares no idea with those that it cross-checks.
"""

from layoutlab.algorithms.subset_dp.engine import solve_by_subsets
from layoutlab.algorithms.subset_dp.plan import subset_dp_bytes, subset_dp_seconds

__all__ = ["solve_by_subsets", "subset_dp_bytes", "subset_dp_seconds"]
