"""The cells of the rank and score-difference tests: for pairs, and as weighted histograms.

A histogram here is [cells, 2]: the weight in each cell, and the number of draws behind it.
"""

from typing import NamedTuple

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.jit import inline, kernel
from motifshift.kernels.units import BIN_SHIFT, DIFF_SHIFT, RANK_CELL

# The values of a table for all motifs, end to end, and where each motif's start.
Packed = tuple[Ints, Ints]


class Scores(NamedTuple):
    """Pairs in runs: those from `bounds[i]` up to `bounds[i + 1]` have `motifs[i]`."""

    motifs: Ints
    bounds: Ints
    best: Ints  # int16 [pairs, 2]: of the first and the second allele; negative with no site


@inline
def _rank_cell(first_window: np.int64, second_window: np.int64) -> int:
    change = first_window - second_window
    return RANK_CELL[abs(change)] * (change >> 63 | 1)


@inline
def _diff_cell(first: np.int64, second: np.int64, first_factor: int, second_factor: int) -> int:
    return int(first * first_factor - second * second_factor + (1 << DIFF_SHIFT - 1)) >> DIFF_SHIFT


@kernel
def rank_cells(scores: Scores, sites: Packed, windows: tuple[Packed, Packed], cells: Ints) -> None:
    """Each pair's difference in window surprisal, from the site and the window tables."""
    for run, motif in enumerate(scores.motifs):
        best, out = scores.best[scores.bounds[run] :], cells[scores.bounds[run] :]
        by_score = sites[0][sites[1][motif] :]
        first, second = windows[0][0][windows[0][1][motif] :], windows[1][0][windows[1][1][motif] :]
        for pair in range(scores.bounds[run + 1] - scores.bounds[run]):
            one = np.uint64(by_score[np.uint16(max(best[pair, 0], 0))] >> BIN_SHIFT)
            other = np.uint64(by_score[np.uint16(max(best[pair, 1], 0))] >> BIN_SHIFT)
            out[pair] = _rank_cell(np.int64(first[one]), np.int64(second[other]))


@kernel
def diff_cells(scores: Scores, factors: Ints, cells: Ints) -> None:
    """Each pair's difference in score, after multiplying by its motif's `factors` [motifs, 2]."""
    for run, motif in enumerate(scores.motifs):
        best, out = scores.best[scores.bounds[run] :], cells[scores.bounds[run] :]
        first, second = factors[motif, 0], factors[motif, 1]
        for pair in range(scores.bounds[run + 1] - scores.bounds[run]):
            out[pair] = _diff_cell(np.int64(best[pair, 0]), np.int64(best[pair, 1]), first, second)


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
            rank_zero + _rank_cell(np.int64(windows[0, one]), np.int64(windows[1, other]))
        )
        rank[cell, 0] += weights[draw]
        rank[cell, 1] += 1
        cell = np.uint64(
            diff_zero + _diff_cell(np.int64(one), np.int64(other), factors[0], factors[1])
        )
        diff[cell, 0] += weights[draw]
        diff[cell, 1] += 1
