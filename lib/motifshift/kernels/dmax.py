"""SNEEP's D_max: the largest change in site surprisal among the sites over a SNP.

Cells are int16, so D_max stops at 32.767.
"""

import numpy as np

from motifshift.arrays import Codes, Ints
from motifshift.kernels.jit import inline, kernel
from motifshift.kernels.scan import Tiles, fill_table, site_scores
from motifshift.kernels.units import DMAX_UNITS, SITE_UNITS
from motifshift.kernels.vector import LANES, largest_gap

_LAST_CELL = 32_767
_SNPS_AT_ONCE = 32
_MOST_TILES = 4  # in one allele of a SNP


@inline
def _cell(change: int) -> int:
    """From a change in site surprisal: its size, rounded up."""
    return min((abs(change) * DMAX_UNITS + SITE_UNITS - 1) // SITE_UNITS, _LAST_CELL)


@inline
def dmax_site(scores: Ints, second: int, surprisals: Ints, start: int) -> tuple[int, int]:
    """One SNP's lane of D_max, and its cell, which is positive where the first allele is better.

    The second allele's `scores` are from lane `second` on, and the motif's `surprisals` from
    `start` on.
    """
    most, where = 0, 0
    for lane in range(second):
        if scores[lane] < 0:
            break
        change = int(surprisals[np.uint64(start + scores[lane])])
        change -= surprisals[np.uint64(start + scores[np.uint64(second + lane)])]
        wins = abs(change) > abs(most)
        most, where = (change if wins else most), (lane if wins else where)
    return where, _cell(most) * (1 if most > 0 else -1)


@kernel
def dmax_among(scores: Ints, bounds: Ints, lanes: Codes, surprisals: Ints, cells: Ints) -> None:
    """D_max between the alleles of each SNP, whose rows are consecutive in `bounds`.

    `cells` is [SNPs, 1] for two alleles, or [SNPs, 6] for the pairs of four in the order 01, 02,
    03, 12, 13, 23. `scores` holds the tiles from `bounds[0]` on, and `lanes` is of all tiles.
    """
    alleles = 2 if cells.shape[1] == 1 else 4
    found = np.empty(_SNPS_AT_ONCE * alleles * _MOST_TILES * LANES, np.int32)
    for begin in range(0, len(cells), _SNPS_AT_ONCE):
        end = min(begin + _SNPS_AT_ONCE, len(cells))
        low, high = bounds[begin * alleles], bounds[end * alleles]
        for place in range((high - low) * LANES):
            found[place] = 0
        # Look-ups first and vectors after: a vector load waits for fresh stores to finish.
        for tile in range(low, high):
            source, target = (tile - bounds[0]) * LANES, (tile - low) * LANES
            for lane in range(lanes[tile]):
                score = np.uint16(scores[np.uint64(source + lane)])
                found[np.uint64(target + lane)] = surprisals[score]
        for snp in range(begin, end):
            first = (bounds[snp * alleles] - low) * LANES
            row, pair = (bounds[snp * alleles + 1] - low) * LANES - first, 0
            for one in range(alleles):
                for other in range(one + 1, alleles):
                    change = 0
                    for place in range(first, first + row, LANES):
                        change = max(
                            change, largest_gap(found, place + one * row, place + other * row)
                        )
                    cells[np.uint64(snp), np.uint64(pair)] = _cell(change)
                    pair += 1


@kernel
def dmax_scan(steps: Ints, tiles: Tiles, table: Ints, surprisals: Ints, cells: Ints) -> None:
    """D_max, into `cells` [SNPs, 1], for one motif and rows that alternate REF and ALT."""
    fill_table(steps, table)
    scores = np.empty(_SNPS_AT_ONCE * 2 * _MOST_TILES * LANES, np.int16)
    for begin in range(0, len(cells), _SNPS_AT_ONCE):
        end = min(begin + _SNPS_AT_ONCE, len(cells))
        bounds = tiles.bounds[2 * begin : 2 * end + 1]
        site_scores(table, tiles, bounds[0], bounds[-1], scores)
        dmax_among(scores, bounds, tiles.lanes, surprisals, cells[begin:end])
