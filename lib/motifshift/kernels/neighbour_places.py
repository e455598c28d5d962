"""Places near a variant where the like of it could happen."""

from typing import NamedTuple

import numpy as np

from motifshift.arrays import Codes, Ints
from motifshift.kernels.jit import allocating_kernel, inline
from motifshift.kernels.resampling import mixed

NOWHERE = -1


class Changes(NamedTuple):
    """By variant."""

    ref_lengths: Ints
    spans: Ints
    inserted: Codes  # the bases of all insertions, end to end
    inserted_starts: Ints
    seeds: Ints


@inline
def _span_at(bases: Codes, at: int, size: int, limit: int) -> int:
    """For how many bases from `at`, up to `limit`, the base `size` further on is the same."""
    span = 0
    while span < limit and bases[at + span] == bases[at + span + size] < 4:
        span += 1
    return span


@inline
def _span_of_like(own: Codes, bases: Codes, at: int, length: int, span: int, unit: Codes) -> int:
    """The repeat span that the like of a variant has at `bases[at]`, or `NOWHERE`.

    `own` starts at the base before the variant, whose REF has this `length`.
    """
    if bases[at] != own[1] or bases[at - 1] > 3:
        return NOWHERE
    if span == 0:
        same_ends = bases[at + length - 1] == own[length] and bases[at + length] == own[length + 1]
        return 0 if same_ends and bases[at - 1] == own[0] else NOWHERE
    if span < len(unit):
        # The insertion takes its first bases from the genome, and the repeat must end with them.
        return span if bases[at - 1] != unit[-1] and bases[at + span] != unit[span] else NOWHERE
    size = length + len(unit)
    if bases[at - 1] == bases[at + size - 1]:
        return NOWHERE
    found = _span_at(bases, at, size, len(bases) - at - size) + len(unit)
    return found if found else NOWHERE


@allocating_kernel
def choose_neighbours(
    strands: Codes, changes: Changes, flank: int, places: Ints, spans: Ints
) -> None:
    """Fill `places` and `spans` [variants, wanted] at random, the most alike in span first.

    `strands` is [variants, 2, width]: the genome with each variant starting at its middle, and the
    reverse complement. A place counts along both, and shares no site of `flank` + 1 bases with its
    variant.
    """
    width, wanted = strands.shape[2], places.shape[1]
    middle, keys = width // 2, np.empty(wanted, np.uint64)
    for variant in range(len(strands)):
        length, span = changes.ref_lengths[variant], changes.spans[variant]
        first, end = changes.inserted_starts[variant], changes.inserted_starts[variant + 1]
        own, unit = strands[variant, 0, middle - 1 :], changes.inserted[first:end]
        for slot in range(wanted):
            keys[slot], places[variant, slot] = ~np.uint64(0), NOWHERE
        for strand in range(2):
            bases = strands[variant, strand]
            start = width - middle - length - span if strand else middle
            for at in range(flank, width - flank - length - len(unit) - 1):
                found = _span_of_like(own, bases, at, length, span, unit)
                apart = max(at - start - span, start - at - found) - length
                if found == NOWHERE or apart < flank or at + length + found + flank > width:
                    continue
                place = strand * width + at
                luck = mixed(changes.seeds[variant] + np.uint64(place)) >> np.uint64(24)
                key, slot = np.uint64(min(abs(found - span), width)) << np.uint64(40) | luck, wanted
                while slot and key < keys[slot - 1]:
                    slot -= 1
                    if slot + 1 < wanted:
                        keys[slot + 1] = keys[slot]
                        places[variant, slot + 1] = places[variant, slot]
                        spans[variant, slot + 1] = spans[variant, slot]
                if slot < wanted:
                    keys[slot], places[variant, slot], spans[variant, slot] = key, place, found
