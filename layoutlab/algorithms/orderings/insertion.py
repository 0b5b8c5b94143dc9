"""Cold annealing, with exact prices: lift a vertex out, and draw its new place among those nearby.

Unlike the search's own annealer it knows volumes, and stops looking where the price has become hopeless.
"""

import numpy as np

from layoutlab.algorithms.compiled import compiled_floats
from layoutlab.algorithms.orderings.energy import NOISE, NOISE_MASK, energy, next_random
from layoutlab.algorithms.orderings.level import Level, Steps
from layoutlab.algorithms.orderings.moving import move_vertex
from layoutlab.model.storage import Array, positions

_STEP_MOVES = 20_000


def insert(
    level: Level, order: Array, temperatures: Array, softnesses: Array, random: np.random.Generator
) -> Steps[None]:
    """One sweep over `order` at each temperature, with its softness."""
    n, position, cuts, pull = level.n, positions(order), level.cuts(order), np.zeros(level.n)
    count, reach = _STEP_MOVES // n + 1, int(2 ** random.uniform(4, 8))
    for sweep in range(0, len(temperatures), count):
        some = temperatures[sweep : sweep + count], softnesses[sweep : sweep + count]
        for first in range(0, n, _STEP_MOVES):
            span, seed = (first, min(n, first + _STEP_MOVES)), int(random.integers(2**62))
            priced = _insert(level, order, position, cuts, pull, *span, reach, *some, NOISE, seed)
            yield priced * (7 if softnesses[0] else 4) + 4 * level.size * len(some[0]) * (span[1] - first) // n


@compiled_floats
def _insert(
    level: Level,
    order: Array,
    position: Array,
    cuts: Array,
    pull: Array,
    first: int,
    last: int,
    reach: int,
    temperatures: Array,
    softnesses: Array,
    noise: Array,
    seed: int,
) -> int:
    """Sweeps over the vertices from `first` to `last`. Returns how many places were priced."""
    starts, others, weights, surplus, volumes, _ = level
    n, priced, random = len(order), 0, np.uint64(seed)
    shifted = np.empty(n + 1)
    for sweep in range(len(temperatures)):
        temperature, softness, width = temperatures[sweep], softnesses[sweep], 0.0
        for cut in cuts:
            width = max(width, cut)
        for v in range(first, last):
            random = next_random(random)
            draw, home, volume = np.int64(random >> np.uint64(40)), position[v], volumes[v]
            total = 0.0
            for entry in range(starts[v], starts[v + 1]):
                pull[position[others[entry]]] = weights[entry]
                total += weights[entry]
            hopeless = 2 * (6 * temperature + volume * (total + abs(surplus[v])))
            target, lowest = home, -2 * temperature * noise[(draw + home) & NOISE_MASK]
            for step in (1, -1):
                # Each vertex is charged its volume times the energies at both of its ends.
                ahead = (step + 1) // 2
                rise = cuts[home + ahead] - cuts[home + 1 - ahead]
                old, new = energy(cuts[home + ahead], width, softness), energy(cuts[home + 1 - ahead], width, softness)
                change, at = -volume * (old + new), home + step
                while 0 <= at < n and abs(at - home) <= reach:
                    rise -= 2 * pull[at]
                    shifted[at + 1 - ahead] = cuts[at + ahead] - rise
                    change += volumes[order[at]] * (new - old)
                    old, new = (
                        energy(cuts[at + ahead], width, softness),
                        energy(cuts[at + ahead] - rise, width, softness),
                    )
                    change += volumes[order[at]] * (new - old)
                    price = change + volume * (old + new)
                    if price > hopeless:
                        break
                    price -= 2 * temperature * noise[(draw + at) & NOISE_MASK]
                    if price < lowest:
                        target, lowest = at, price
                    at += step
                priced += abs(at - home)
            for entry in range(starts[v], starts[v + 1]):
                pull[position[others[entry]]] = 0

            move_vertex(order, position, cuts, shifted, home, target)
    return priced
