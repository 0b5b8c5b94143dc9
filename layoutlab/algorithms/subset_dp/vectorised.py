"""Filling rows with compiled loops that run on the vector units.

Within a row each entry waits for earlier ones, but the rows of a layer are independent. So LANES rows are transposed
into a block that fits the cache, and go through the recurrence side by side.

Indices are unsigned because numba's test for a negative index keeps a loop from being vectorised.
"""

import numpy as np
from numba import uintp

from layoutlab.algorithms.compiled import inline, kernel
from layoutlab.algorithms.subset_dp.table import Table
from layoutlab.model.objective import Objective
from layoutlab.model.storage import Array

LANES = 64


def fill_rows(table: Table, objective: Objective, rows: range) -> None:
    dtype = table.best.dtype
    scratch = np.zeros((3, LANES << table.low_bits), dtype)
    _fill_rows(
        table.best.reshape(-1),
        table.high_sets[rows.start : rows.stop],
        table.row_of,
        table.low_cuts,
        table.high_cuts,
        table.links,
        objective == "ola",
        dtype.type(np.iinfo(dtype).max),
        *scratch,
    )


@kernel
def _fill_rows(
    best: Array, high_sets: Array, row_of: Array, low_cuts: Array, high_cuts: Array, links: Array,
    summing: bool, unreached: int, block: Array, spare: Array, shifts: Array,
) -> None:
    columns = len(low_cuts)
    for first in range(0, len(high_sets), LANES):
        lanes = min(LANES, len(high_sets) - first)
        for lane in range(lanes):
            high = high_sets[first + lane]
            for column in range(columns):
                spare[uintp(lane * columns + column)] = unreached
            if high == 0:
                spare[0] = 0
            rest = high
            while rest:
                _lower(spare, lane * columns, best, row_of[high ^ (rest & -rest)] * columns, columns)
                rest &= rest - 1
            shifts[lane] = high_cuts[high]
            for v in range(links.shape[1]):
                shifts[(LANES << v) + lane] = high_cuts[high] - links[high, v]
        _interleave(spare, block)
        _interleave(block, spare)
        _interleave(spare, block)
        for low in range(columns):
            here = low * LANES
            rest = low
            while rest:
                _lower(block, here, block, (low ^ (rest & -rest)) * LANES, LANES)
                rest &= rest - 1
            a, b = (low & -low) * LANES, (low & (low - 1)) * LANES
            if b:
                for lane in range(LANES):
                    shifts[uintp(here + lane)] = shifts[uintp(a + lane)] + shifts[uintp(b + lane)] - shifts[uintp(lane)]
            cut = low_cuts[low]
            if summing:
                for lane in range(LANES):
                    block[uintp(here + lane)] += shifts[uintp(here + lane)] + cut
            else:
                for lane in range(LANES):
                    block[uintp(here + lane)] = max(block[uintp(here + lane)], best.dtype.type(shifts[uintp(here + lane)] + cut))
        _deal(block, spare)
        _deal(spare, block)
        _deal(block, spare)
        start = row_of[high_sets[first]] * columns
        for i in range(lanes * columns):
            best[uintp(start + i)] = spare[uintp(i)]


@inline
def _lower(target: Array, at: int, source: Array, start: int, count: int) -> None:
    for i in range(count):
        target[uintp(at + i)] = min(target[uintp(at + i)], source[uintp(start + i)])


@inline
def _interleave(source: Array, target: Array) -> None:
    quarter = len(source) // 4
    for i in range(quarter):
        for part in range(4):
            target[uintp(4 * i + part)] = source[uintp(part * quarter + i)]


@inline
def _deal(source: Array, target: Array) -> None:
    quarter = len(source) // 4
    for i in range(quarter):
        for part in range(4):
            target[uintp(part * quarter + i)] = source[uintp(4 * i + part)]
