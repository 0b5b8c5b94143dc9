"""A quadratic function as a ceiling less the number of violated clauses.

Give each vertex as many tokens as its gain, and pack triangles and edges, each of which takes its edges and one token
from each of its vertices. Write v for "v is in the set". The function is then the sum of these terms, exactly:

    a packed triangle   u + v + w - uv - vw - uw  =  1 - [not (u or v or w)] - [not (-u or -v or -w)]
    a packed edge       u + v - uv                =  1 - [not (u or v)]
    a token left over   v                         =  1 - [not v]
    an edge left over   -uv                       =  0 - [not (-u or -v)]

Any packing is right. A larger one gives a lower ceiling, and leaves a MaxSAT solver fewer cores to find.
"""

import heapq
from collections.abc import Iterator

from layoutlab_encodings.cuts.quadratic import Quadratic


def as_clauses(function: Quadratic) -> tuple[int, list[list[int]]]:
    """The ceiling and the clauses, for positive gains. Variable i stands for the i-th vertex of `function.gain`."""
    packing = _Packing(function)
    clauses = []
    ceiling = 0
    for triangle in packing.triangles():
        clauses += [triangle, [-v for v in triangle]]
        ceiling += 1
    for edge in packing.single_edges():
        clauses.append(edge)
        ceiling += 1
    for v, tokens in packing.tokens.items():
        clauses += [[v] for _ in range(tokens)]
        ceiling += tokens
        clauses += [[-u, -v] for u, count in packing.edges[v].items() if u < v for _ in range(count)]
    return ceiling, clauses


class _Packing:
    """The tokens and edges that are still free."""

    def __init__(self, function: Quadratic) -> None:
        variable = {v: i for i, v in enumerate(function.gain, 1)}
        self.tokens = {variable[v]: gain for v, gain in function.gain.items()}
        self.edges = {variable[v]: {variable[u]: k for u, k in function.edges[v].items()} for v in function.gain}

    def _partners(self, v: int) -> list[int]:
        return [u for u, count in self.edges[v].items() if count and self.tokens[u]] if self.tokens[v] else []

    def _take(self, *clique: int) -> list[int]:
        for v in clique:
            self.tokens[v] -= 1
            for u in clique:
                if u != v:
                    self.edges[v][u] -= 1
        return list(clique)

    def triangles(self) -> Iterator[list[int]]:
        for u, around in self.edges.items():
            for v in around:
                if around[v] and self.tokens[u] and self.tokens[v]:
                    third = next((w for w in self._partners(v) if around.get(w)), None)
                    if third:
                        yield self._take(u, v, third)

    def single_edges(self) -> Iterator[list[int]]:
        """Greedily, always at the vertex with the fewest edges to spare: with none, taking one is never a mistake."""
        spare = {v: sum(self.edges[v][u] for u in self._partners(v)) - tokens for v, tokens in self.tokens.items()}
        queue = sorted((count, v) for v, count in spare.items())
        while queue:
            _, v = heapq.heappop(queue)
            while partners := self._partners(v):
                edge = self._take(min(partners, key=spare.__getitem__), v)
                yield edge
                for end in edge:
                    for w, count in self.edges[end].items() if not self.tokens[end] else ():
                        spare[w] -= count
                        heapq.heappush(queue, (spare[w], w))
