"""What all generators ask of their arguments."""

import numpy as np

from layoutlab.algorithms.preconditions import whole
from layoutlab.model.errors import InputError, TooLargeError

# Every generator of digraphs fills a matrix.
MAX_VERTICES = 20_000


def stream(seed: int) -> np.random.RandomState:
    # numpy freezes the output of RandomState and PCG64, and not that of Generator.
    return np.random.RandomState(np.random.PCG64(whole(seed, "the seed", least=None) % 2**128))


def vertex_count(n: int) -> int:
    if whole(n, "n") > MAX_VERTICES:
        raise TooLargeError(f"cannot generate {n:,} vertices: the limit is {MAX_VERTICES:,}")
    return int(n)


def probability(p: float) -> float:
    if not 0 <= p <= 1:
        raise InputError(f"p must be a probability between 0 and 1, not {p}")
    return float(p)
