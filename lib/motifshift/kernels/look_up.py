"""From a statistic's cells to a p-value level for each pair, marked where it passes the filters."""

from typing import NamedTuple

from motifshift.arrays import Ints
from motifshift.kernels.cells import Packed, Scores
from motifshift.kernels.jit import kernel
from motifshift.kernels.scalar import get, higher, lower, put
from motifshift.kernels.units import BIN_SHIFT
from motifshift.kernels.vector import LANES, lanes_before, lanes_reaching, load

# In an array of levels, this bit marks a pair that passes the filters.
KEPT = 1 << 14


class Null(NamedTuple):
    """One test's tables for one group. Where an InDel `slides`, equal scores have p = 1."""

    two_sided: bool
    slides: bool
    lengths: Ints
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
    longest_sites: Ints,
    scratch: Ints,
    levels: Ints,
    histogram: Ints,
) -> None:
    """Put each pair's level into `levels` [motifs, variants], and count it in `histogram`.

    Every run of `scores` has all the `variants`, and `longest_sites` is how long a site each has
    room for. `histogram` is [motifs, levels + 1]; the last level stands for a pair with no site.
    `scratch` is int16, for twice the variants and `LANES` more.
    """
    (motifs, bounds, best) = scores
    (two_sided, slides, lengths, sites, windows, tails, first_cells) = null
    (surprisals, site_starts), (tail_levels, tail_starts) = sites, tails
    (firsts, first_starts), (seconds, second_starts) = windows
    untested, count = histogram.shape[1] - 1, len(variants)
    for run in range(len(motifs)):
        motif, begin = get(motifs, run), get(bounds, run)
        tail, length = get(tail_starts, motif), get(lengths, motif)
        first_cell, last = get(first_cells, motif), get(tail_starts, motif + 1) - tail - 1
        counts, out = motif * histogram.shape[1], motif * levels.shape[1]
        # What needs no look-up comes first, so that it is done a vector at a time.
        for variant in range(count):
            pair = begin + variant
            cell = get(cells, pair) if two_sided else abs(get(cells, pair))
            put(scratch, variant, lower(higher(cell - first_cell, 0), last))
            floor = (untested - 1) * (slides & (get(best, 2 * pair) == get(best, 2 * pair + 1)))
            put(
                scratch,
                count + variant,
                untested if get(longest_sites, variant) < length else floor,
            )
        for variant in range(count):
            level = higher(
                get(tail_levels, tail + get(scratch, variant)), get(scratch, count + variant)
            )
            put(histogram, counts + level, get(histogram, counts + level) + 1)
            put(levels, out + get(variants, variant), level)
            put(scratch, variant, level)
        for block in range(0, count, LANES):
            passing = ~lanes_reaching(load(scratch, block), limits.level + 1)
            passing &= (1 << lower(count - block, LANES)) - 1
            while passing:
                variant, passing = block + lanes_before(passing), passing & passing - 1
                first = get(surprisals, get(site_starts, motif) + get(best, 2 * (begin + variant)))
                second = get(
                    surprisals, get(site_starts, motif) + get(best, 2 * (begin + variant) + 1)
                )
                window = higher(
                    get(firsts, get(first_starts, motif) + (first >> BIN_SHIFT)),
                    get(seconds, get(second_starts, motif) + (second >> BIN_SHIFT)),
                )
                is_good = (higher(first, second) >= limits.site) & (window >= limits.window)
                mark = KEPT * (is_good & (abs(first - second) >= limits.fold))
                put(levels, out + get(variants, variant), get(scratch, variant) | mark)
