"""Seeded digraphs of every class, larger than Hypothesis likes to draw."""

import numpy as np

from layoutlab import Digraph, as_digraph

KINDS = ["general", "undirected", "semi-complete", "nearly complete", "sparse", "weighted", "heavy"]


def sample(kind, n, seed):
    random = np.random.default_rng([seed, n, KINDS.index(kind)])
    density = {"nearly complete": 0.88, "sparse": 2.5 / max(n, 1)}.get(kind, random.uniform(0.1, 0.8))
    arcs = random.random((n, n)) < density
    if kind == "undirected":
        arcs = np.triu(arcs) | np.triu(arcs).T
    if kind == "semi-complete":
        forward, both = np.triu(random.random((n, n)) < 0.5), np.triu(arcs)
        arcs = forward | np.triu(~forward).T | both | both.T
    if kind in ("weighted", "heavy"):
        arcs = arcs * random.integers(1, 8 if kind == "weighted" else 10**9, (n, n))
    return as_digraph(arcs)


def strong_sample(kind, n, seed):
    """The same, with a cycle through every vertex added."""
    weights = sample(kind, n, seed).matrix()
    cycle = np.arange(n), np.roll(np.arange(n), 1)
    weights[cycle] = np.maximum(weights[cycle], 1)
    return Digraph.from_matrix(weights)
