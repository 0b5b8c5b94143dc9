"""The fewest changes that bring the cutwidth down to c, and vertex cover. None of it uses obstructions.

Each function returns by its time limit with a recounted witness in `chosen` and a true `lower_bound`. The time is
exponential at worst, and a model beyond `memory` bytes raises TooLarge.
"""

from collections.abc import Collection
from functools import partial

from layoutlab_encodings.instance import Arc, Instance
from layoutlab_encodings.removal_search import RemovalSearch
from layoutlab_encodings.search import DEFAULT_MEMORY, Solution, deadline_after

__all__ = ["minimum_deletion", "minimum_reversals", "minimum_vertex_cover"]


def minimum_deletion(
    n: int, arcs: Collection[Arc], c: int, *, time_limit: float = 60, seed: int = 0, memory: int = DEFAULT_MEMORY
) -> Solution:
    """The fewest vertices whose deletion leaves cutwidth at most c, by SAT. `ordering` lays out the others.

    >>> minimum_deletion(4, [(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 3, 1), (3, 1, 1)], 0).chosen
    (1,)
    """
    deadline = deadline_after(time_limit)
    from layoutlab_encodings.sat.removal import remove_fewest

    search = RemovalSearch(Instance(n, arcs), c, "vertices", deadline)
    return search.run(partial(remove_fewest, search, seed, memory))


def minimum_reversals(
    n: int, arcs: Collection[Arc], c: int, *, time_limit: float = 60, seed: int = 0, memory: int = DEFAULT_MEMORY
) -> Solution:
    """The fewest arcs (tail, head) whose reversal leaves cutwidth at most c, with an `ordering` of that width.

    Reversing u -> v moves its weight onto v -> u, and counts once whatever the weight. A symmetric pair becomes one
    arc that weighs as much as both did. So c = 0 is minimum feedback arc set, which goes to ILP; the rest go to SAT.

    >>> minimum_reversals(3, [(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 0, 1)], 0).chosen
    ((0, 1),)
    """
    deadline = deadline_after(time_limit)
    if c == 0:
        from layoutlab_encodings.ilp.covering import break_cycles as strategy
    else:
        from layoutlab_encodings.sat.removal import remove_fewest as strategy

    search = RemovalSearch(Instance(n, arcs), c, "arcs", deadline)
    return search.run(partial(strategy, search, seed, memory))


def minimum_vertex_cover(
    n: int, edges: Collection[tuple[int, int]], *, time_limit: float = 60, seed: int = 0, memory: int = DEFAULT_MEMORY
) -> Solution:
    """The fewest vertices that touch every edge, by ILP. `ordering` holds the others, an independent set.

    >>> minimum_vertex_cover(4, [(0, 1), (1, 2), (1, 3)]).chosen
    (1,)
    """
    deadline = deadline_after(time_limit)
    from layoutlab_encodings.ilp.covering import cover_edges

    if any(u == v for u, v in edges):
        raise ValueError("an edge must join two different vertices")
    # With each edge as two arcs, the sets that leave cutwidth 0 are the covers.
    arcs = [(*ends, 1) for u, v in edges for ends in ((u, v), (v, u))]
    search = RemovalSearch(Instance(n, arcs), 0, "vertices", deadline)
    return search.run(partial(cover_edges, search, seed, memory))
