"""Gapped IUPAC patterns: what each extension by a letter would match, and how often by chance.

A pattern is a row of *masks*, with bit b set where base b matches; 15 is a gap. `text` is the
sequences followed by their reverse complement, and a site is the index of its first base there.
Each pattern's sites are `sites[starts[i] : starts[i + 1]]`, in their order along the sequences.
Extension e lies after the pattern for e below `GAPS`, and otherwise before it, past e % GAPS gaps.
"""

import numpy as np

from motifshift.arrays import Codes, Floats, Ints
from motifshift.kernels.jit import allocating_kernel

GAPS = 4
EXTENSIONS = 2 * GAPS
_MOST_CONTEXTS = 256


@allocating_kernel
def count_neighbours(
    text: Codes, ends: Ints, sites: Ints, starts: Ints, spans: Ints, counts: Ints
) -> None:
    """Count the groups of sites by the set of bases that each group has at each extension.

    A group is a sequence, whose end `ends` gives for each place or, if that is empty, a run of
    overlapping sites. `counts` is zeroed [patterns, EXTENSIONS, 16].
    """
    half = len(text) // 2
    for pattern in range(len(spans)):
        span, seen, fence = spans[pattern], 0, -1
        for at in range(starts[pattern], starts[pattern + 1] + 1):
            is_last = at == starts[pattern + 1]
            site = 0 if is_last else sites[at]
            place = site if site < half else len(text) - site - span
            if is_last or place >= fence:
                if fence >= 0:
                    for extension in range(EXTENSIONS):
                        counts[pattern, extension, seen >> 5 * extension & 15] += 1
                if is_last:
                    break
                seen, fence = 0, ends[place] if len(ends) else place + span
            # Five bits for each extension: the last takes the unknown bases.
            for gap in range(GAPS):
                seen |= 1 << (5 * gap + text[np.uint64(site + span + gap)])
                seen |= 1 << (5 * (GAPS + gap) + text[np.uint64(site - 1 - gap)])


@allocating_kernel
def neighbour_chances(masks: Codes, spans: Ints, words: Floats, order: int, out: Floats) -> None:
    """Add to `out`, [patterns, EXTENSIONS, 4], a weight for each base given the letters near it.

    `words` is the background's frequencies of words of 1 to order + 1 bases, end to end.
    """
    contexts = np.zeros(_MOST_CONTEXTS, np.int64)
    for pattern in range(len(spans)):
        span = spans[pattern]
        for extension in range(EXTENSIONS):
            gap, is_before = extension % GAPS, extension >= GAPS
            count, offset, digit = 1, 0, 4
            contexts[0] = 0
            # Before the pattern is after its reverse complement, and the strands are alike.
            for back in range(min(order, gap + span)):
                column = back - gap if is_before else span - 1 - back + gap
                mask = 15 if back < gap else masks[pattern, column]
                choices = (mask & 1) + (mask >> 1 & 1) + (mask >> 2 & 1) + (mask >> 3)
                if count * choices > _MOST_CONTEXTS:
                    break
                for base in range(4):
                    if mask >> base & 1:
                        choices -= 1
                        added = digit * (3 - base if is_before else base)
                        for old in range(count):
                            contexts[choices * count + old] = contexts[old] + added
                count *= (mask & 1) + (mask >> 1 & 1) + (mask >> 2 & 1) + (mask >> 3)
                offset += digit
                digit *= 4
            for context in range(count):
                for base in range(4):
                    weight = words[offset + contexts[context] + base]
                    out[pattern, extension, 3 - base if is_before else base] += weight


@allocating_kernel
def extend_sites(
    text: Codes, sites: Ints, starts: Ints, steps: Ints, new_sites: Ints, new_starts: Ints
) -> None:
    """Keep the sites that match each row of `steps`: a pattern, an offset in it, and a mask.

    A site moves back to an offset that lies before it.
    """
    kept = 0
    for row in range(len(steps)):
        pattern, offset, mask = steps[row, 0], steps[row, 1], steps[row, 2]
        new_starts[row] = kept
        for at in range(starts[pattern], starts[pattern + 1]):
            new_sites[kept] = sites[at] + min(offset, 0)
            kept += mask >> text[np.uint64(sites[at] + offset)] & 1
    new_starts[len(steps)] = kept
