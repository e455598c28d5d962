"""The statistics of the change tests, and their weighted histograms.

A histogram here is [cells, 2]: the weight in each cell, and the number of draws behind it.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import register_jitable

from motifshift.arrays import Floats, Ints
from motifshift.kernels.jit import kernel
from motifshift.kernels.units import DIFF_SHIFT, DMAX_UNITS, RANK_CELL, SITE_UNITS

# One definition serves kernels, with numbers, and numpy, with arrays. All take 64-bit integers.
_formula: Callable[[Callable[..., Any]], Callable[..., Any]] = register_jitable


@_formula
def rank_cell(first_window: Any, second_window: Any) -> Any:
    """From the two alleles' window surprisals."""
    change = first_window - second_window
    return RANK_CELL[np.abs(change)] * (change >> 63 | 1)


@_formula
def diff_cell(first_score: Any, second_score: Any, first_factor: Any, second_factor: Any) -> Any:
    """From the two alleles' integer scores, to the nearest cell."""
    change = first_score * first_factor - second_score * second_factor
    return (change + (1 << DIFF_SHIFT - 1)) >> DIFF_SHIFT


@_formula
def dmax_cell(change: Any) -> Any:
    """From a change in site surprisal: its size, rounded up."""
    return (np.abs(change) * DMAX_UNITS + SITE_UNITS - 1) // SITE_UNITS


@kernel
def tally(cells: Ints, weights: Floats, histogram: Floats) -> None:
    """Add draws whose int16 `cells` are not negative."""
    for draw in range(len(cells)):
        histogram[np.uint16(cells[draw]), 0] += weights[draw]
        histogram[np.uint16(cells[draw]), 1] += 1


@kernel
def tally_changes(
    first: Ints,
    second: Ints,
    weights: Floats,
    windows: Ints,
    factors: Ints,
    rank: Floats,
    diff: Floats,
) -> None:
    """Add pairs of best scores to the histograms `rank` and `diff`, whose middle cell is 0.

    `windows` [2, scores] and `factors` [2] are those of the first and the second allele.
    """
    rank_zero, diff_zero = len(rank) // 2, len(diff) // 2
    for draw in range(len(weights)):
        one, other = np.uint16(first[draw]), np.uint16(second[draw])
        cell = np.uint64(
            rank_zero + rank_cell(np.int64(windows[0, one]), np.int64(windows[1, other]))
        )
        rank[cell, 0] += weights[draw]
        rank[cell, 1] += 1
        cell = np.uint64(
            diff_zero + diff_cell(np.int64(one), np.int64(other), factors[0], factors[1])
        )
        diff[cell, 0] += weights[draw]
        diff[cell, 1] += 1
