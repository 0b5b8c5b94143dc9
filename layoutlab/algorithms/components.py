"""Strong components. Cutwidth is their largest, and OLA their sum."""

import graphlib
from collections.abc import Iterable

import numpy as np

from layoutlab.model.convert import GraphLike, as_digraph
from layoutlab.model.digraph import Digraph, Label


def strong_components(graph: GraphLike) -> list[list[Label]]:
    """The strong components, in an order that no arc goes against.

    >>> strong_components([(2, 3), (3, 2), (1, 2)])
    [[1], [2, 3]]
    """
    digraph = as_digraph(graph)
    return [digraph.named(component) for component in component_indices(digraph)]


def component_indices(digraph: Digraph) -> list[list[int]]:
    if digraph.n == 0:
        return []
    if digraph.is_semi_complete:
        return _of_semi_complete(digraph)
    if digraph.is_nearly_complete:
        return _of_nearly_complete(digraph)
    return _of_general(digraph)


def _of_semi_complete(digraph: Digraph) -> list[list[int]]:
    # A vertex has fewer in-neighbours than any vertex of a later component, so empty cuts part the sorted ordering.
    indegrees = np.bincount(digraph.arc_arrays()[1], minlength=digraph.n) if digraph.is_weighted else digraph.in_weights
    order = np.argsort(indegrees, kind="stable")
    borders = [i for i, cut in enumerate(digraph.cuts(order)) if cut == 0]
    return [sorted(part.tolist()) for part in np.split(order, borders[1:-1])]


def _of_general(digraph: Digraph) -> list[list[int]]:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    tails, heads, _ = digraph.arc_arrays()
    pattern = csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(digraph.n, digraph.n))
    count, component = connected_components(pattern, connection="strong")
    members: list[list[int]] = [[] for _ in range(count)]
    for vertex, home in enumerate(component.tolist()):
        members[home].append(vertex)
    earlier: dict[int, set[int]] = {home: set() for home in component.tolist()}
    between = component[tails] != component[heads]
    for tail, head in zip(component[tails[between]].tolist(), component[heads[between]].tolist(), strict=True):
        earlier[head].add(tail)
    return [members[home] for home in graphlib.TopologicalSorter(earlier).static_order()]


def _of_nearly_complete(digraph: Digraph) -> list[list[int]]:
    """Kosaraju's two searches, in time proportional to the missing arcs."""
    missing = digraph.complement()
    finished = [vertex for tree in _search_complement(missing, range(digraph.n)) for vertex in tree]
    return [sorted(tree) for tree in _search_complement(missing.reverse(), reversed(finished))]


def _search_complement(missing: Digraph, roots: Iterable[int]) -> list[list[int]]:
    """The depth-first trees of the complement of `missing`, each in finishing order."""
    n = missing.n
    blocked = {(tail, head) for tail, head, _ in missing.index_arcs()}
    onward = list(range(n + 1))  # Leads to the next unvisited vertex; n ends the list.

    def unvisited_from(vertex: int) -> int:
        while onward[vertex] != vertex:
            onward[vertex] = onward[onward[vertex]]
            vertex = onward[vertex]
        return vertex

    trees = []
    for root in roots:
        if onward[root] != root:
            continue
        onward[root] = root + 1
        tree: list[int] = []
        stack = [(root, 0)]
        while stack:
            vertex, resume = stack.pop()
            successor = unvisited_from(resume)
            while (vertex, successor) in blocked:
                successor = unvisited_from(successor + 1)
            if successor == n:
                tree.append(vertex)
            else:
                onward[successor] = successor + 1
                stack += [(vertex, successor + 1), (successor, 0)]
        trees.append(tree)
    return trees
