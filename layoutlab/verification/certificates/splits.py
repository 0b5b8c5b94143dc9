"""The compiled step of a branch tree: even out the vertices' totals, then close the case or choose a vertex.

The split that makes the totals most even is the best for every size at once (Fujishige's lexicographically optimal
base), and evening out one pair at a time converges to it.
"""

import numpy as np

from layoutlab.algorithms.compiled import kernel
from layoutlab.model.storage import Array
from layoutlab_encodings.checker.positions import FREE, INSIDE, WHOLE

_SWEEPS_A_ROUND = 3
_MOST_ROUNDS = 30


@kernel
def examine(
    indegree: Array,
    first: Array,
    second: Array,
    excess: Array,
    state: Array,
    shares: Array,
    stored: Array,
    size: int,
    goal: int,
) -> tuple[int, int, int, int]:
    """The bound of this case, the vertex to branch on or -1 for a leaf, the count of `stored` shares, and the work.

    The bound and the goal leave out the term base * C(size, 2). The bound is exact when one set is left.
    """
    n = len(state)
    free, totals, side = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    free_count, wanted = 0, size
    for v in range(n):
        totals[v], side[v] = WHOLE * indegree[v], state[v]
        wanted -= state[v] == INSIDE
        if state[v] == FREE:
            free[free_count] = v
            free_count += 1
    single = wanted == 0 or wanted == free_count
    if single:
        for i in range(free_count):
            side[free[i]] = INSIDE if wanted else 0
        free_count = wanted = 0

    pairs, count = np.empty(len(excess), np.int64), 0
    for pair in range(len(excess)):
        u, v = first[pair], second[pair]
        share = WHOLE if side[u] < side[v] else 0
        if side[u] == FREE and side[v] == FREE:
            share, pairs[count] = shares[pair], pair
            count += 1
        totals[u] -= excess[pair] * share
        totals[v] -= excess[pair] * (WHOLE - share)
    decided = 0
    for v in range(n):
        decided += totals[v] * (side[v] == INSIDE)

    least, rounds = decided, 0
    while not single:
        previous, least = least, decided
        for i in range(free_count):  # Insertion sort: the order changes little between rounds.
            v, at = free[i], i
            while at and totals[free[at - 1]] > totals[v]:
                free[at] = free[at - 1]
                at -= 1
            free[at] = v
        for i in range(wanted):
            least += totals[free[i]]
        lacking = WHOLE * (goal - 1) - least
        if lacking < 0 or rounds == _MOST_ROUNDS or (rounds > 1 and 6 * (least - previous) <= lacking):
            break
        rounds += 1
        for _ in range(_SWEEPS_A_ROUND):
            for i in range(count):
                pair = pairs[i]
                u, v, weight = first[pair], second[pair], excess[pair]
                move = int(0.7 * (totals[u] - totals[v]) / weight)
                move = min(max(move, -shares[pair]), WHOLE - shares[pair])
                shares[pair] += move
                totals[u] -= weight * move
                totals[v] += weight * move

    bound, work = -(-least // WHOLE), 25 + (len(excess) + rounds * _SWEEPS_A_ROUND * count) // 100
    if single or bound >= goal:
        for i in range(count):
            stored[i] = shares[pairs[i]]
        return bound, -1, count, work

    # Branch where the split helps least: on a vertex near the margin that has much excess with others there.
    margin = totals[free[wanted]]
    score = np.zeros(n)
    for i in range(count):
        pair = pairs[i]
        u, v = first[pair], second[pair]
        distance = abs(totals[u] - margin) + abs(totals[v] - margin)
        weight = excess[pair] / (1 + distance / (WHOLE * excess[pair]))
        score[u] += weight
        score[v] += weight
    best = free[wanted]
    for i in range(free_count):
        if score[free[i]] > score[best]:
            best = free[i]
    return bound, best, count, work
