"""Laying out each allele between its flanks, and copying sites back out as text."""

import numpy as np

from motifshift.arrays import Codes, Ints
from motifshift.kernels.jit import kernel

_LETTERS = np.frombuffer(b"ACGT", np.uint8).copy()


@kernel
def join_flanks(left: Codes, right: Codes, starts: Ints, lengths: Ints, bases: Codes) -> None:
    """Copy each variant's flanks [variants, bases] to either side of its rows, 2v and 2v + 1.

    A row has `lengths` bases from `bases[starts]` on.
    """
    width = left.shape[1]
    for row in range(len(starts)):
        before, after = bases[starts[row] - width :], bases[starts[row] + lengths[row] :]
        for place in range(width):
            before[place] = left[row >> 1, place]
            after[place] = right[row >> 1, place]


@kernel
def fill_rows(units: Codes, bounds: Ints, starts: Ints, lengths: Ints, bases: Codes) -> None:
    """Fill row i with `units[bounds[i] : bounds[i + 1]]`, over and over."""
    for row in range(len(starts)):
        at = bounds[row]
        for place in range(starts[row], starts[row] + lengths[row]):
            bases[place] = units[at]
            at = at + 1 if at + 1 < bounds[row + 1] else bounds[row]


@kernel
def write_sites(bases: Codes, places: Ints, strands: Ints, lengths: Ints, text: Codes) -> None:
    """Write a line to `text` for each site, in the motif's direction."""
    end = np.uint64(0)
    for site in range(len(places)):
        length, minus = lengths[site], np.int64(strands[site])
        place, step = places[site] + minus * (length - 1), 1 - 2 * minus
        for _ in range(length):
            text[end] = _LETTERS[(bases[np.uint64(place)] ^ 3 * minus) & 3]
            place += step
            end += np.uint64(1)
        text[end] = ord("\n")
        end += np.uint64(1)
