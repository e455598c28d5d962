"""Laying out each allele between its flanks, and copying sites back out as text."""

from motifshift.arrays import Codes, Ints
from motifshift.kernels.jit import kernel
from motifshift.kernels.vector import as_written, get, load, put, store

_LETTERS = int.from_bytes(b"ACGT", "little")


@kernel
def join_alleles(
    left: Codes, right: Codes, units: Codes, bounds: Ints, rows: Ints, width: int, bases: Codes
) -> None:
    """Write each allele of `rows`, as `best_scores` takes them, between `width` bases of flank.

    `left` and `right` are [variants, bases], with a vector's room after them. Allele i is
    `units[bounds[i] : bounds[i + 1]]`, over and over. What follows a flank overwrites its excess.
    """
    for row in range(len(bounds) - 1):
        begin, end, at = get(rows, 4 * row + 1), get(rows, 4 * row + 2), get(bounds, row)
        store(bases, begin - width, load(left, (row // 2 + 1) * left.shape[1] - width))
        while begin < end:
            as_written()
            put(bases, begin, get(units, at))
            begin, at = begin + 1, at + 1 if at + 1 < get(bounds, row + 1) else get(bounds, row)
        store(bases, end, load(right, row // 2 * right.shape[1]))


@kernel
def write_sites(bases: Codes, places: Ints, lengths: Ints, text: Codes) -> None:
    """Write a line to `text` for each site, in the motif's direction.

    A place is twice the site's start, plus 1 on the minus strand.
    """
    end = 0
    for site in range(len(places)):
        length, minus = get(lengths, site), get(places, site) & 1
        place, stop = (get(places, site) >> 1) + minus * (length - 1), end + length
        while end < stop:
            as_written()
            put(text, end, _LETTERS >> 8 * ((get(bases, place) ^ 3 * minus) & 3))
            place, end = place + 1 - 2 * minus, end + 1
        put(text, end, 10)
        end += 1
