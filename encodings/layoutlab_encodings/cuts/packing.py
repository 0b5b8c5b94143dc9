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
        for u in self.tokens:
            for v in self._partners(u):
                third = next((w for w in self._partners(v) if self.edges[u].get(w)), None)
                if third and self.tokens[u] and self.edges[u][v]:
                    yield self._take(u, v, third)

    def _choice(self, v: int) -> int:
        """How many of its usable edges v must leave. At 0 or less, taking one is never a mistake."""
        return sum(self.edges[v][u] for u in self._partners(v)) - self.tokens[v]

    def single_edges(self) -> Iterator[list[int]]:
        """Greedily, always at the vertex with the least choice."""
        queue = [(self._choice(v), v) for v in self.tokens]
        heapq.heapify(queue)
        while queue:
            _, v = heapq.heappop(queue)
            if partners := self._partners(v):
                u = min(partners, key=self._choice)
                yield self._take(u, v)
                spent = [w for end in (u, v) if not self.tokens[end] for w in self.edges[end]]
                for w in (u, v, *spent):
                    if self.tokens[w]:
                        heapq.heappush(queue, (self._choice(w), w))
