"""Whatever users hold in Python, as a Digraph."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError

# A Digraph, a networkx graph, a numpy, scipy or pandas matrix, an arc list or an adjacency mapping.
GraphLike = Any


def as_digraph(graph: GraphLike, *, weight: str | None = "weight") -> Digraph:
    """Convert a networkx graph, a square matrix, a list of `(u, v[, weight])` arcs, or `{u: successors}`.

    An undirected edge becomes two opposite arcs, and parallel edges add up. `weight` names the networkx edge attribute
    to use; None ignores weights. A plain list is always an arc list: wrap a matrix in `numpy.array`.

    >>> as_digraph([(1, 2), (2, 3), (3, 1)])
    <Digraph: 3 vertices, 3 arcs, tournament>
    """
    if isinstance(graph, Digraph):
        return graph
    if isinstance(graph, np.ndarray):
        return Digraph.from_matrix(graph)
    if hasattr(graph, "is_directed") and hasattr(graph, "adj"):
        arcs = ((u, v, data.get(weight, 1)) for u, v, data in graph.edges(data=True))
        return Digraph.from_arcs(arcs, graph.nodes, undirected=not graph.is_directed())
    if hasattr(graph, "tocoo"):
        return _from_sparse(graph.tocoo())
    if hasattr(graph, "columns") and hasattr(graph, "loc"):
        return _from_frame(graph)
    if isinstance(graph, str | bytes | os.PathLike):
        raise InputError(f"{graph!r} is not a graph: load a file with layoutlab.read first")
    if isinstance(graph, Mapping):
        return _from_adjacency(graph)
    if isinstance(graph, Iterable):
        return _from_arc_list(list(graph))
    raise InputError(f"cannot use a {type(graph).__name__} as a digraph")


def _from_sparse(matrix: Any) -> Digraph:
    if matrix.shape[0] != matrix.shape[-1]:
        raise InputError(f"the matrix is not square: its shape is {matrix.shape}")
    arc = matrix.row != matrix.col
    return Digraph.from_indices(matrix.shape[0], matrix.row[arc], matrix.col[arc], matrix.data[arc])


def _from_frame(frame: Any) -> Digraph:
    labels = list(frame.index)
    if set(labels) != set(frame.columns):
        raise InputError("a data frame is read as a matrix, so its rows and columns must have the same names")
    return Digraph.from_matrix(frame[labels].to_numpy(), labels)


def _from_adjacency(successors: Mapping[Any, Any]) -> Digraph:
    arcs: list[tuple[Any, ...]] = []
    for u, heads in successors.items():
        if isinstance(heads, Mapping):
            arcs += [(u, v, weight) for v, weight in heads.items()]
        elif isinstance(heads, Iterable) and not isinstance(heads, str):
            arcs += [(u, v) for v in heads]
        else:
            raise InputError(f"the successors of {u!r} must be a list or a mapping to weights, not {heads!r}")
    return Digraph.from_arcs(arcs, successors)


def _from_arc_list(arcs: list[Any]) -> Digraph:
    # [[0, 1, 0], [0, 0, 1], [1, 0, 0]] would pass as three weighted arcs, one of them a loop.
    square = len(arcs) > 1 and all(isinstance(row, list) and len(row) == len(arcs) for row in arcs)
    if square and (len(arcs) > 3 or all(row[i] == 0 for i, row in enumerate(arcs))):
        raise InputError("this list looks like a matrix: wrap it in numpy.array, or write the arcs as tuples")
    return Digraph.from_arcs(arcs)
