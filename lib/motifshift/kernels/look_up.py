"""From best scores to a p-value level for every pair, marked where it passes the filters."""

from typing import NamedTuple

import numpy as np

from motifshift.arrays import Ints
from motifshift.kernels.cells import diff_cell, rank_cell
from motifshift.kernels.jit import kernel
from motifshift.kernels.units import BIN_SHIFT

RANK, DIFF, GIVEN = range(3)
# In an array of levels, this bit marks a pair that passes the filters.
KEPT = 1 << 14


class Null(NamedTuple):
    """One test's tables for one shape. Each `_starts` indexes the array before it by motif."""

    statistic: int  # RANK, DIFF, or GIVEN for cells that the caller has worked out
    two_sided: bool
    sites: Ints
    site_starts: Ints
    first_windows: Ints
    first_starts: Ints
    second_windows: Ints
    second_starts: Ints
    diff_factors: Ints  # [motifs, 2]
    tails: Ints
    tail_starts: Ints
    first_cells: Ints


class Limits(NamedTuple):
    """The filters: a highest level, and least surprisals in the units of their tables."""

    level: int
    site: int
    window: int
    fold: int


@kernel
def look_up(
    null: Null,
    limits: Limits,
    motifs: Ints,
    best: Ints,
    given: Ints,
    first_rows: Ints,
    levels: Ints,
    histogram: Ints,
) -> None:
    """Fill `levels` [all motifs, variants] for some motifs and variants, and count them.

    `best` [these motifs, 2 * variants] has the two alleles of a variant side by side, and
    `first_rows` names the first allele of each variant to do. `given` is [these motifs, variants].
    `histogram` is [all motifs, levels + 1]; the last level stands for a pair with no site.
    """
    untested = histogram.shape[1] - 1
    for index in range(len(motifs)):
        motif = motifs[index]
        scores, out, counts = best[index], levels[motif], histogram[motif]
        sites = null.sites[null.site_starts[motif] :]
        first_windows = null.first_windows[null.first_starts[motif] :]
        second_windows = null.second_windows[null.second_starts[motif] :]
        tail = null.tails[null.tail_starts[motif] : null.tail_starts[motif + 1]]
        first_factor, second_factor = null.diff_factors[motif, 0], null.diff_factors[motif, 1]
        first_cell = null.first_cells[motif]
        for place in range(len(first_rows)):
            row = first_rows[place]
            first, second = scores[np.uint64(row)], scores[np.uint64(row ^ 1)]
            variant = np.uint64(row >> 1)
            if first | second < 0:
                out[variant] = untested
                counts[untested] += 1
                continue
            first_site, second_site = sites[np.uint16(first)], sites[np.uint16(second)]
            first_window = np.int64(first_windows[np.uint64(first_site >> BIN_SHIFT)])
            second_window = np.int64(second_windows[np.uint64(second_site >> BIN_SHIFT)])
            if null.statistic == RANK:
                cell = rank_cell(first_window, second_window)
            elif null.statistic == DIFF:
                cell = diff_cell(first, second, first_factor, second_factor)
            else:
                cell = np.int64(given[index, variant])
            cell = cell if null.two_sided else abs(cell)
            level = tail[np.uint64(min(max(cell - first_cell, 0), len(tail) - 1))]
            counts[level] += 1
            out[variant] = level
            if (
                level <= limits.level
                and max(first_site, second_site) >= limits.site
                and max(first_window, second_window) >= limits.window
                and abs(first_site - second_site) >= limits.fold
            ):
                out[variant] = level | KEPT
