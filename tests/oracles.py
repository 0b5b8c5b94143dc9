"""Expected values from the definitions alone. Nothing here uses the project's own counting."""

from itertools import permutations


def plain_cuts(digraph, ordering):
    position = {vertex: i for i, vertex in enumerate(ordering)}
    arcs = list(digraph.arcs())
    return [sum(w for u, v, w in arcs if position[v] < size <= position[u]) for size in range(len(position) + 1)]


def brute_force(digraph, objective):
    """The optimum over all permutations: up to 7 vertices."""
    arcs = list(digraph.arcs())
    combine = max if objective == "cutwidth" else sum
    cuts = {}

    def cut(prefix):
        if prefix not in cuts:
            cuts[prefix] = sum(w for u, v, w in arcs if v in prefix and u not in prefix)
        return cuts[prefix]

    sizes = range(digraph.n + 1)
    return min(combine(cut(frozenset(order[:i])) for i in sizes) for order in permutations(digraph.labels))


def subset_cuts(digraph):
    """The integer cut of every vertex set, indexed by bit mask: up to about 20 vertices."""
    import numpy as np

    masks = np.arange(1 << digraph.n)
    cuts = np.zeros(len(masks), np.int64 if digraph.fits_int64 else object)
    for u, v, w in digraph.index_arcs():
        cuts += (masks >> v & ~masks >> u & 1).astype(cuts.dtype) * w
    return cuts


def plain_dp(digraph, objective):
    """The optimum by the textbook recurrence over subsets: up to about 18 vertices."""
    import numpy as np

    cuts = subset_cuts(digraph)
    masks = np.arange(len(cuts))
    sizes = np.bitwise_count(masks)
    best = cuts.copy()
    for size in range(1, digraph.n + 1):
        layer = masks[sizes == size]
        before = best[layer & layer - 1]
        for v in range(digraph.n):
            before = np.where(layer >> v & 1, np.minimum(before, best[layer ^ 1 << v]), before)
        best[layer] = np.maximum(before, cuts[layer]) if objective == "cutwidth" else before + cuts[layer]
    return digraph.unscaled(best[-1])
