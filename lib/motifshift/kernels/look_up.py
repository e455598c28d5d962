"""From a statistic's cells to a p-value level for each pair, marked where it passes the filters."""

from typing import NamedTuple

import numpy as np

from motifshift.arrays import Ints
from motifshift.kernels.cells import Packed, Scores
from motifshift.kernels.jit import kernel
from motifshift.kernels.units import BIN_SHIFT

# In an array of levels, this bit marks a pair that passes the filters.
KEPT = 1 << 14


class Null(NamedTuple):
    """One test's tables for one group. Where an InDel `slides`, equal scores have p = 1."""

    two_sided: bool
    slides: bool
    sites: Packed
    windows: tuple[Packed, Packed]
    tails: Packed
    first_cells: Ints


class Limits(NamedTuple):
    """The filters: a highest level, and least surprisals in the units of their tables."""

    level: int
    site: int
    window: int
    fold: int


@kernel
def look_up(
    scores: Scores,
    cells: Ints,
    null: Null,
    limits: Limits,
    variants: Ints,
    levels: Ints,
    histogram: Ints,
) -> None:
    """Put each pair's level into `levels` [motifs, variants], and count it in `histogram`.

    Every run of `scores` has all the `variants`. `histogram` is [motifs, levels + 1]; the last
    level stands for a pair with no site.
    """
    untested = histogram.shape[1] - 1
    for run, motif in enumerate(scores.motifs):
        best, own = scores.best[scores.bounds[run] :], cells[scores.bounds[run] :]
        out, counts, first_cell = levels[motif], histogram[motif], null.first_cells[motif]
        sites = null.sites[0][null.sites[1][motif] :]
        first_windows = null.windows[0][0][null.windows[0][1][motif] :]
        second_windows = null.windows[1][0][null.windows[1][1][motif] :]
        tail = null.tails[0][null.tails[1][motif] : null.tails[1][motif + 1]]
        for pair in range(len(variants)):
            cell = own[pair] if null.two_sided else abs(own[pair])
            level = tail[np.uint64(min(max(cell - first_cell, 0), len(tail) - 1))]
            mark = 0
            if best[pair, 0] | best[pair, 1] < 0:
                level = untested
            elif null.slides and best[pair, 0] == best[pair, 1]:
                level = untested - 1
            if level <= limits.level:
                first, second = sites[np.uint16(best[pair, 0])], sites[np.uint16(best[pair, 1])]
                window = max(
                    first_windows[np.uint64(first >> BIN_SHIFT)],
                    second_windows[np.uint64(second >> BIN_SHIFT)],
                )
                is_good = max(first, second) >= limits.site and window >= limits.window
                mark = KEPT * (is_good and abs(first - second) >= limits.fold)
            counts[np.uint64(level)] += 1
            out[np.uint64(variants[pair])] = level | mark
