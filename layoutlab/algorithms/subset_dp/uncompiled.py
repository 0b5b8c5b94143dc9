"""Filling rows with numpy alone: for small digraphs, and for weights that need Python's integers."""

from functools import cache

import numpy as np

from layoutlab.algorithms.subset_dp.table import Table, layer_ranges, sets_by_size, subset_sums
from layoutlab.model.objective import Objective
from layoutlab.model.storage import Array


def fill_rows(table: Table, objective: Objective, high_sets: Array) -> None:
    combine = np.maximum if objective == "cutwidth" else np.add
    for high in high_sets.tolist():
        best = table.best[table.row_of[high]]
        cuts, from_above = table.low_cuts, None
        if high:
            cuts = cuts + table.high_cuts[high : high + 1] - subset_sums(table.links[high])
            above = [table.row_of[high ^ 1 << v] for v in range(high.bit_length()) if high >> v & 1]
            from_above = table.best[above].min(axis=0)
        best[:1] = 0 if from_above is None else combine(from_above[:1], cuts[:1])
        for sets, smaller in _steps(table.plan.low_bits):
            before = np.minimum.reduce(best.take(smaller))
            if from_above is not None:
                np.minimum(before, from_above.take(sets), out=before)
            best[sets] = combine(before, cuts.take(sets))


@cache
def _steps(bits: int) -> list[tuple[Array, Array]]:
    """For each size from 1 up, the sets of that size, and a matrix whose column has a set less each of its members."""
    steps = []
    by_size = sets_by_size(bits)
    for layer in layer_ranges(bits)[1:]:
        sets = by_size[layer.start : layer.stop]
        members = np.nonzero(sets[:, None] >> np.arange(bits) & 1)[1].reshape(len(sets), -1)
        steps.append((sets, np.ascontiguousarray(sets ^ 1 << members.T)))
    return steps
