"""A solver to try `layoutlab fuzz` on: it sorts the vertices by indegree less outdegree.

That is exact on tournaments, and wrong on some semi-complete digraphs. Usage: python degree_solver.py FILE [ola]
"""

import sys


def sort_by_degree(vertices, arcs, measure):
    ordering = sorted(vertices, key=lambda v: sum((head == v) - (tail == v) for tail, head in arcs))
    position = {vertex: i for i, vertex in enumerate(ordering)}
    cuts = [sum(position[head] < i <= position[tail] for tail, head in arcs) for i in range(len(ordering) + 1)]
    return measure(cuts), ordering


def cutwidth(digraph):
    """The same solver as a Python function."""
    return sort_by_degree(digraph.labels, [(u, v) for u, v, _ in digraph.arcs()], max)


if __name__ == "__main__":
    with open(sys.argv[1]) as file:
        lines = [[int(word) for word in line.split()] for line in file]
    vertices = sorted({vertex for line in lines for vertex in line})
    value, ordering = sort_by_degree(
        vertices, [line for line in lines if len(line) == 2], sum if "ola" in sys.argv else max
    )
    print(value)
    print(*ordering)
