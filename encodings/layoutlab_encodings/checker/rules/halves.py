"""Rule `halves`, for cutwidth: no set that holds half of the *terminals* has a cut below the bound.

Of t terminals, every ordering has a prefix with exactly k = ceil(t / 2). A tree divides the sets with k terminals into
cases: a branch puts a free vertex inside and then outside, and a leaf has a price p. Take any amounts on the arcs, each
from 0 to the arc's weight, and call a vertex's inflow less its outflow, plus p if it is a terminal, its *surplus*. The
cut at S is at least the net inflow of S, which is the surplus of S less p k. So on a leaf's case it is at least the
surplus of the vertices inside, plus the negative surpluses of the free ones, less p k. Cuts are integers, so it is
enough that this is above the bound less 1. The best amounts are a maximum flow. That is not stored: scipy finds it, and
is not trusted.

If each vertex has equal in- and outweight, an ordering and its reverse have the same cuts. As 2 k >= t, the longest
prefix and the longest suffix with k terminals cover all vertices. So the first branch then has only its inner case.
"""

from collections.abc import Iterator

import numpy as np

from layoutlab_encodings.checker.data import Array, Record, integer, integers, items, require, require_within
from layoutlab_encodings.checker.graph import Graph, sums
from layoutlab_encodings.checker.part import Part

FINE = 1024  # Amounts and prices are in units of 1 / FINE.
MAX_WEIGHT = 2**20
MAX_VERTICES = 6000
_ENDLESS = FINE * MAX_WEIGHT
_ARCS_AT_ONCE = 2**15


def check(part: Part, step: Record, blocks: Iterator[Record]) -> None:
    n = part.graph.n
    require_within(n, MAX_VERTICES, f"a part with a halves step has more than {MAX_VERTICES:,} vertices")
    require_within(part.graph.ceiling, n * MAX_WEIGHT, f"a part with a halves step weighs more than {MAX_WEIGHT:,}")
    graph = part.graph.listed()
    terminals = np.zeros(n, np.int64)
    terminals[[integer(v, 0, n - 1, "a terminal") for v in items(step["terminals"], "the terminals")]] = 1
    is_balanced = np.array_equal(sums(graph.tails, graph.weights, n), sums(graph.heads, graph.weights, n))
    at_once = _ARCS_AT_ONCE // (len(graph.tails) + n) + 1
    for sides, prices in _leaves(blocks, n, is_balanced, at_once):
        part.clock.tick()
        charges = prices[:, None] * terminals
        amounts = np.clip(_maximum_flows(graph, sides, charges), 0, FINE * graph.weights)
        surplus = charges + _inflows(graph, amounts)
        least = np.where(sides > 0, surplus, np.minimum(surplus, 0) * (sides == 0)).sum(axis=1)
        least -= prices * ((terminals.sum() + 1) // 2)
        require(int(least.min()) > FINE * (part.bound - 1), "the flow at a leaf falls short of the bound")
    part.refuted = True


def _leaves(blocks: Iterator[Record], n: int, is_balanced: bool, at_once: int) -> Iterator[tuple[Array, Array]]:
    """Some leaves at a time: their sides (1 inside, 0 free, -1 outside) and prices. The tree must be whole."""
    sides, path, is_whole = np.zeros(n, np.int8), list[int](), False
    for block in blocks:
        nodes, prices = integers(block["nodes"], "the nodes"), integers(block["prices"], "the prices").astype(np.int64)
        require(np.count_nonzero(nodes == -1) == len(prices), "each leaf must have one price")
        require(((prices >= -_ENDLESS) & (prices <= _ENDLESS)).all(), "a price is out of range")
        cases = []
        for node in map(int, nodes):
            require(not is_whole, "the tree goes on after its last leaf")
            if node != -1:
                require(0 <= node < n and sides[node] == 0, "a branch must be on a free vertex")
                sides[node] = 1
                path.append(node)
                continue
            cases.append(sides.copy())
            while path and sides[path[-1]] < 0:
                sides[path.pop()] = 0
            is_whole = len(path) <= (1 if is_balanced else 0)
            if not is_whole:
                sides[path[-1]] = -1
            if len(cases) in (at_once, len(prices)):
                yield np.array(cases), prices[: len(cases)]
                cases, prices = [], prices[len(cases) :]
    require(is_whole, "the tree leaves a case open")


def _inflows(graph: Graph, amounts: Array) -> Array:
    """By leaf and vertex, what enters less what leaves."""
    offsets, size = graph.n * np.arange(len(amounts))[:, None], graph.n * len(amounts)
    entering, leaving = (sums((offsets + ends).ravel(), amounts.ravel(), size) for ends in (graph.heads, graph.tails))
    return np.asarray(entering - leaving).reshape(-1, graph.n)


def _maximum_flows(graph: Graph, sides: Array, charges: Array) -> Array:
    """By leaf and arc, good amounts. One network holds a copy of the digraph for each leaf."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    offsets, source, sink = graph.n * np.arange(len(sides))[:, None], sides.size, sides.size + 1
    tails, heads = (offsets + graph.tails).ravel(), (offsets + graph.heads).ravel()
    supplies = np.where(sides == 0, charges, -_ENDLESS * sides.astype(np.int64)).ravel()
    givers, takers = np.flatnonzero(supplies > 0), np.flatnonzero(supplies < 0)
    rows = np.concatenate([tails, np.full(len(givers), source), takers]).astype(np.int32)
    columns = np.concatenate([heads, givers, np.full(len(takers), sink)]).astype(np.int32)
    capacities = np.concatenate([np.tile(FINE * graph.weights, len(sides)), supplies[givers], -supplies[takers]])
    network = csr_array((capacities.astype(np.int32), (rows, columns)), shape=(sink + 1, sink + 1))
    flow = maximum_flow(network, source, sink).flow
    return np.asarray(flow[tails, heads] if len(tails) else [], np.int64).reshape(len(sides), len(graph.tails))
