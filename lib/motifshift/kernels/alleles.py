"""Laying out each allele between its flanks, and copying sites back out as text."""

from motifshift.arrays import Codes, Ints
from motifshift.kernels.jit import kernel
from motifshift.kernels.scalar import as_written, get, load_eight, put, store_eight
from motifshift.kernels.vector import load, store

_A, _NEWLINE = b"A\n"
_EACH_BYTE = 0x0101010101010101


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

    A place is twice the site's start, plus 1 on the minus strand. Eight bytes to spare must come
    before and after the sites, and after the text.
    """
    end = 0
    for site in range(len(places)):
        length, minus = get(lengths, site), get(places, site) & 1
        place = (get(places, site) >> 1) + minus * (length - 8)
        for eighth in range(length + 7 >> 3):
            as_written()
            codes = load_eight(bases, place, minus) ^ 3 * _EACH_BYTE * minus
            low, high = codes & _EACH_BYTE, codes >> 1 & _EACH_BYTE
            # C, G and T are 2, 6 and 19 letters after A.
            letters = _A * _EACH_BYTE + 2 * low + 6 * high + 11 * (low & high)
            store_eight(text, end + 8 * eighth, letters)
            place += 8 - 16 * minus
        put(text, end + length, _NEWLINE)
        end += length + 1
