"""The marked pairs of an array of levels, by variant, with q-values over each variant's motifs."""

from functools import cache

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.jit import kernel
from motifshift.kernels.look_up import KEPT
from motifshift.kernels.scalar import get, prefetch, put
from motifshift.kernels.vector import (
    LANES,
    filled,
    lanes_before,
    lanes_reaching,
    load,
    masked,
    maximum,
    minimum,
    store,
)

_RANKS_AT_ONCE = 256  # so many vectors fit in the processor's nearest cache


@cache
def sorting_network(size: int) -> Ints:
    """[comparisons, 2]: the pairs of places that Batcher's odd-even merge sort puts in order."""
    stages, half = [np.empty((0, 2), np.int32)], 1
    while half < size:
        for distance in (half >> shift for shift in range(half.bit_length())):
            lower = np.arange(distance % half, size - distance, dtype=np.int32)
            lower = lower[(lower - distance % half) & distance == 0]
            lower = lower[lower // (2 * half) == (lower + distance) // (2 * half)]
            stages.append(np.column_stack([lower, lower + distance]))
        half *= 2
        if half == _RANKS_AT_ONCE:
            # So far each run of that many is sorted on its own, and is best done in one go.
            early = np.concatenate(stages)
            stages = [early[np.argsort(early[:, 0] // half, kind="stable")]]
    return np.concatenate(stages)


@kernel
def collect(
    levels: Ints,
    begin: int,
    end: int,
    network: Ints,
    level_p: Floats,
    ordered: Ints,
    marked: Ints,
    adjusted: Floats,
    pairs: Ints,
    q_values: Floats,
) -> int:
    """Find the marked pairs among variants `begin` up to `end`, and return how many there are.

    `levels` is [motifs, variants], with `LANES` columns to spare. The last of `level_p` is for a
    pair that was not tested, and is infinite. `pairs` [3, room] gets each one's variant, motif and
    level, and `q_values` its Benjamini-Hochberg adjustment. The network sorts the levels of 32
    variants at once. `ordered`, `marked` and `adjusted` are scratch, [motifs + 1, LANES].
    """
    motifs, room, count = len(levels), pairs.shape[1], 0
    for first in range(begin, end, LANES):
        for lane in range(LANES):
            put(marked, lane, 0)
            put(adjusted, motifs * LANES + lane, np.inf)
        for motif in range(motifs):
            row = load(levels, motif * levels.shape[1] + first)
            prefetch(levels, motif * levels.shape[1] + first + 2 * LANES)
            # The spare columns may hold anything.
            store(ordered, motif * LANES, minimum(masked(row, KEPT - 1), filled(len(level_p) - 1)))
            lanes = lanes_reaching(row, KEPT)
            while lanes:
                lane, lanes = lanes_before(lanes), lanes & lanes - 1
                put(marked, lane, get(marked, lane) + 1)
                put(marked, get(marked, lane) * LANES + lane, motif)
        for step in range(len(network)):
            lower, upper = get(network, 2 * step) * LANES, get(network, 2 * step + 1) * LANES
            one, other = load(ordered, lower), load(ordered, upper)
            store(ordered, lower, minimum(one, other))
            store(ordered, upper, maximum(one, other))
        for back in range(motifs):
            share, row_start = 1 / (motifs - back), (motifs - 1 - back) * LANES
            for lane in range(LANES):
                own = get(level_p, get(ordered, row_start + lane)) * share
                later = get(adjusted, row_start + LANES + lane)
                put(adjusted, row_start + lane, own if own < later else later)
        for lane in range(LANES):
            tests, marks = motifs, get(marked, lane) * (first + lane < end)
            while marks and get(ordered, (tests - 1) * LANES + lane) == len(level_p) - 1:
                tests -= 1
            for mark in range(1, marks + 1):
                motif = get(marked, mark * LANES + lane)
                level, rank = get(levels, motif * levels.shape[1] + first + lane) - KEPT, 0
                # A binary search for a rank that holds this level: equal levels have equal q.
                span = tests
                while span > 1:
                    rank += (span >> 1) * (
                        get(ordered, (rank + (span >> 1)) * LANES + lane) <= level
                    )
                    span -= span >> 1
                put(pairs, count, first + lane)
                put(pairs, room + count, motif)
                put(pairs, 2 * room + count, level)
                put(q_values, count, get(adjusted, rank * LANES + lane) * tests)
                count += 1
    return count
