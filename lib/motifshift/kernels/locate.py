"""Where the best sites are. Run only for the pairs that will be written."""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from motifshift.arrays import Codes, Flags, Floats, Ints
from motifshift.kernels.dmax import dmax_site
from motifshift.kernels.jit import kernel
from motifshift.kernels.scan import Tiles, fill_table, site_scores
from motifshift.kernels.vector import LANES, lanes_equal, largest, load, prefetch


class Found(NamedTuple):
    """A lane is twice a site's start within its row, plus 1 on minus."""

    best: Ints  # [pairs, 2]: integer scores of the first and the second allele
    scores: Floats  # [pairs, 2]: the same sites scored in floating point
    lanes: Ints  # [3, pairs]: of their two sites, and of the site of D_max
    dmax: Ints  # [pairs]: its cell


@kernel
def _exact_score(weights: Floats, motif: int, bases: Codes, place: int, minus: int) -> float:
    _, rows, cells = weights.shape
    length = rows + (cells == 16)
    place, step = place + minus * (length - 1), 1 - 2 * minus
    total, cell = 0.0, 0
    for row in range(rows - length, rows):
        cell = (cell * 4 + (bases[np.uint64(place)] ^ 3 * minus)) & (cells - 1)
        place += step
        if row >= 0:
            total += weights[np.uint64(motif), np.uint64(row), np.uint64(cell)]
    return total


@kernel
def locate(
    steps: Ints,
    weights: Floats,
    surprisals: Ints,
    surprisal_bounds: Ints,
    motifs: Ints,
    bases: Codes,
    first: Ints,
    tiles: Tiles,
    table: Ints,
    with_dmax: Flags,
    pairs: Ints,
    found: Found,
) -> None:
    """Fill rows `pairs` of `found`. The i-th has motif `motifs[i]` and rows 2i and 2i + 1.

    `motifs` index `steps`, `weights` and `surprisal_bounds`, and equal ones are together. `first`
    is where each row starts in `bases`. Among equal sites the leftmost wins, and then plus.
    D_max is found for the pairs that `with_dmax` marks.
    """
    bounds, widest = tiles.bounds, 0
    for index in range(len(pairs)):
        widest = max(widest, bounds[2 * index + 2] - bounds[2 * index])
    scores = np.empty(widest * LANES, np.int16)
    for index in range(len(pairs)):
        motif, pair, begin = motifs[index], pairs[index], bounds[2 * index]
        if index == 0 or motif != motifs[index - 1]:
            fill_table(steps[motif], table)
            # Look-ups all over a cold table cost several times what reading it in order does.
            for place in range(
                surprisal_bounds[motif, 0], surprisal_bounds[motif, 1] * with_dmax[pair], 16
            ):
                prefetch(surprisals, place)
        site_scores(table, tiles, begin, bounds[2 * index + 2], scores)
        for allele in range(2):
            row = 2 * index + allele
            low, high = (bounds[row] - begin) * LANES, (bounds[row + 1] - begin) * LANES
            top, top_score = np.int16(0), -np.inf
            for tile in range(low, high, LANES):
                top = max(top, largest(load(scores, tile)))
            for tile in range(low, high, LANES):
                ties = lanes_equal(load(scores, tile), top)
                while ties:
                    lane = tile - low + trailing_zeros(ties)
                    ties &= ties - 1
                    score = _exact_score(weights, motif, bases, first[row] + lane // 2, lane % 2)
                    if score > top_score + 1e-9:
                        top_score, found.lanes[allele, pair] = score, lane
            found.best[pair, allele], found.scores[pair, allele] = top, top_score
        if with_dmax[pair]:
            second = (bounds[2 * index + 1] - begin) * LANES
            found.lanes[2, pair], found.dmax[pair] = dmax_site(
                scores, second, surprisals, surprisal_bounds[motif, 0]
            )
