"""Position bounds: every set of i vertices has a cut of at least bound(i).

An ordering has a prefix of every size, so its width is at least the largest bound, and its cost at least their sum.

Let x and y, each 0 or 1, say whether the ends of a pair are in S. For any share a from 0 to 1,

    a x + a y - a  <=  x y  <=  a x + (1 - a) y.

In (1) of `graph`, replace x y by the right side where the excess is positive, and by the left where it is negative:

    cut(S) >= (sum over S of a total for each vertex) + constant - base * C(|S|, 2).                              (2)

Over the sets of one size, (2) is least for the smallest totals. A branch tree divides those sets into cases, by
putting a vertex inside or outside, and gives the shares for each case.
"""

from collections.abc import Container
from itertools import accumulate
from math import comb
from typing import Any

import numpy as np

from layoutlab_encodings.checker.data import Clock, Rejected, integer, items, matching, record, require
from layoutlab_encodings.checker.graph import Array, CutForm, Graph, sums

OUTSIDE, FREE, INSIDE = 0, 1, 2
# A share is so many 24ths, written as a letter from a to y.
WHOLE = 24


def _totals(form: CutForm, shares: Array) -> tuple[Array, int]:
    """The totals and the constant of (2), times WHOLE."""
    at_first = form.excess * shares
    at_second = form.excess * np.where(form.excess > 0, WHOLE - shares, shares)
    totals = WHOLE * form.indegree - sums(form.first, at_first, form.n) - sums(form.second, at_second, form.n)
    return totals, int(at_first[form.excess < 0].sum())


def _cut_bound(form: CutForm, size: int, least: int) -> int:
    return -(-least // WHOLE) - form.base * comb(size, 2)  # Cuts are integers, so round up.


def degree_bounds(graph: Graph) -> list[int]:
    """Bounds for the sizes 0..n that need no evidence: (2) with fixed shares. They are exact in a tournament."""
    form, n = graph.form, graph.n
    bounds = [0] * (n + 1)
    for share in 0, WHOLE:
        totals, constant = _totals(form, np.where(form.excess > 0, WHOLE // 2, share))
        for size, least in enumerate(accumulate(sorted(totals.tolist()), initial=constant)):
            bounds[size] = max(bounds[size], _cut_bound(form, size, least))
    if 0 in bounds[1:n] and _is_strong(graph):  # Then an arc enters every set but the empty and the full one.
        lightest = int(graph.weights.min())
        bounds[1:n] = [max(bound, lightest) for bound in bounds[1:n]]
    return bounds


def _is_strong(graph: Graph) -> bool:
    """Whether vertex 0 reaches every vertex, along the arcs and against them."""
    for tails, heads in (graph.tails, graph.heads), (graph.heads, graph.tails):
        successors = np.split(heads[np.argsort(tails)], np.cumsum(np.bincount(tails, minlength=graph.n)))
        reached, waiting = {0}, [0]
        while waiting:
            new = set(successors[waiting.pop()].tolist()) - reached
            reached |= new
            waiting += new
        if len(reached) < graph.n:
            return False
    return True


def position_bounds(graph: Graph, trees: Any, clock: Clock) -> list[int]:
    """The degree bounds, raised by each of the trees."""
    bounds = degree_bounds(graph)
    for entry in items(trees, "the trees"):
        tree = record(entry, "size bound nodes", "a tree")
        size = integer(tree["size"], 0, graph.n, "a tree's size")
        bound = integer(tree["bound"], 0, graph.ceiling, "a tree's bound")
        check_tree(graph.form, size, bound, tree["nodes"], (), clock)
        bounds[size] = max(bounds[size], bound)
    return bounds


def check_tree(form: CutForm, size: int, bound: int, nodes: Any, excused: Container[int], clock: Clock) -> None:
    """Every set of this size has a cut of at least `bound`, unless its bit mask is among the excused.

    The nodes are in preorder. A number branches on that vertex, inside first; a text is a leaf's shares.
    """
    state = np.full(form.n, FREE, np.int8)
    path: list[int] = []
    finished = False
    for node in items(nodes, "a tree's nodes"):
        clock.tick()
        require(not finished, "a tree has nodes after its last leaf")
        if type(node) is not str:
            vertex = integer(node, 0, form.n - 1, "a branch vertex")
            require(state[vertex] == FREE, "a tree branches twice on a vertex")
            state[vertex] = INSIDE
            path.append(vertex)
            continue
        _check_leaf(form, size, bound, state, node, excused)
        while path and state[path[-1]] == OUTSIDE:
            state[path.pop()] = FREE
        if path:
            state[path[-1]] = OUTSIDE
        finished = not path
    require(finished, "a tree leaves a case open")


def _check_leaf(form: CutForm, size: int, bound: int, state: Array, leaf: str, excused: Container[int]) -> None:
    free = int(np.count_nonzero(state == FREE))
    wanted = size - int(np.count_nonzero(state == INSIDE))
    require(0 <= wanted <= free, "a tree has a case with no set in it")
    if wanted in (0, free):  # One set is left.
        state, wanted = np.where(state == FREE, INSIDE if wanted else OUTSIDE, state), 0
        if sum(1 << vertex for vertex in np.flatnonzero(state == INSIDE).tolist()) in excused:
            return
    # Any shares are sound. Those of a pair with a decided end are not stored, since these are the best.
    one, other = state[form.first], state[form.second]
    shares = WHOLE * np.where(form.excess > 0, one < other, one + other > INSIDE)
    stored = (one == FREE) & (other == FREE)
    require(len(leaf) == np.count_nonzero(stored), "a leaf must have one share for each undecided pair")
    shares[stored] = np.frombuffer(matching(leaf, "[a-y]*", "a leaf").encode(), np.uint8) - ord("a")
    totals, constant = _totals(form, shares)
    least = int(totals[state == INSIDE].sum()) + int(np.sort(totals[state == FREE])[:wanted].sum())
    proved = _cut_bound(form, size, least + constant)
    if proved < bound:
        raise Rejected(f"a leaf for the sets of size {size} shows a cut of {proved}, not {bound}")
