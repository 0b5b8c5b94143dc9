"""SageMath's own cutwidth of an undirected graph, with its default algorithm. It runs on one thread."""

from sage.all__sagemath_graphs import Graph
from sage.graphs.graph_decompositions.cutwidth import cutwidth


def solve(n, arcs, objective, seconds, threads):
    value, order = cutwidth(Graph([range(n), [(u, v) for u, v in arcs if u < v]], format="vertices_and_edges"))
    return [int(vertex) for vertex in order], int(value), int(value)
