"""The move that both annealers make."""

from layoutlab.algorithms.compiled import inline
from layoutlab.model.storage import Array


@inline
def move_vertex(order: Array, position: Array, cuts: Array, shifted: Array, home: int, target: int) -> None:
    """Take the vertex at `home` to `target`. `shifted` holds what the cuts between the two become."""
    v, step = order[home], 1 if target > home else -1
    for i in range(home, target, step):
        order[i] = order[i + step]
        position[order[i]] = i
    order[target], position[v] = v, target
    for size in range(min(home, target) + 1, max(home, target) + 1):
        cuts[size] = shifted[size]
