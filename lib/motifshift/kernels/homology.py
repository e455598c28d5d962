"""Local alignment of each sequence with all before it, by seed and extension as BLASTN does."""

import numpy as np

from motifshift.arrays import Codes, Flags, Floats, Ints
from motifshift.kernels.jit import allocating_kernel, inline

# BLASTN's classic scores. A gap of n bases costs GAP_OPEN + n * GAP_EXTEND.
MATCH, MISMATCH, GAP_OPEN, GAP_EXTEND = 1, -3, 5, 2
WORD = 11

_DROP = 25
_GAPPED_FROM = 16
_BAND = 15
_MOST_HITS = 256
_DEAD = -(1 << 20)


@allocating_kernel
def mark_homologous(
    codes: Codes, words: Ints, earlier: Ints, latest: Ints, bounds: Ints, needed: Floats, out: Flags
) -> None:
    """Mark in `out` the bases that align with an earlier sequence with a score of `needed`.

    `words` is [2, places]: the word from each place and its reverse complement, or -1 for no seed.
    `bounds` is [sequences, 2]; unknown bases lie around each. `latest`, for each word, and
    `earlier`, for each place, are scratch that starts as -1 and chains the places of equal words.
    """
    rows = np.empty((2, 2 * _BAND + 2), np.int64)
    for sequence in range(len(bounds)):
        start, end = bounds[sequence, 0], bounds[sequence, 1]
        last_tried = -1
        for place in range(start, end):
            if words[0, place] < 0 or (out[place] and out[place + WORD - 1]):
                continue
            before_was_tried, last_tried = last_tried == place - 1, place
            for strand in range(2):
                hit, way = latest[words[strand, place]], 1 - 2 * strand
                for _ in range(_MOST_HITS):
                    if hit < 0:
                        break
                    other, hit = hit + strand * (WORD - 1), earlier[hit]
                    # The word that starts a base earlier has already tried this diagonal.
                    if before_was_tried and codes[place - 1] == codes[other - way] ^ 3 * strand:
                        continue
                    ahead = _ungapped(codes, place, other, 1, way)
                    if ahead + _ungapped(codes, place - 1, other - way, -1, way) >= _GAPPED_FROM:
                        ahead, after = _gapped(codes, place, other, 1, way, rows)
                        behind, before = _gapped(codes, place - 1, other - way, -1, way, rows)
                        if ahead + behind >= needed[sequence]:
                            for covered in range(place - before, place + after):
                                out[covered] = True
                            break
        for place in range(start, end):
            if words[0, place] >= 0:
                earlier[place] = latest[words[0, place]]
                latest[words[0, place]] = place


@inline
def _ungapped(codes: Codes, own: int, other: int, step: int, way: int) -> int:
    """The best score from these places on. With `way` -1, the other is read on its minus strand."""
    score = best = 0
    while codes[own] < 4 and codes[other] < 4 and score > best - _DROP // 2:
        score += MATCH if codes[own] == codes[other] ^ (3 if way < 0 else 0) else MISMATCH
        best = max(best, score)
        own += step
        other += step * way
    return best


@inline
def _gapped(codes: Codes, own: int, other: int, step: int, way: int, rows: Ints) -> tuple[int, int]:
    """As `_ungapped` with gaps, within a band; and how many of its own bases that score takes.

    No alignment crosses a spacer: that would lose more than the drop which ends the search.
    """
    for cell in range(2 * _BAND + 2):
        rows[0, cell] = rows[1, cell] = _DEAD
    rows[0, _BAND] = 0
    best = length = taken = 0
    is_alive = True
    while is_alive:
        base = codes[own + step * taken]
        is_alive, sideways = False, _DEAD
        for cell in range(2 * _BAND + 1):
            score = _DEAD
            if rows[0, cell] > _DEAD:
                facing = codes[other + step * way * (taken + cell - _BAND)] ^ (3 if way < 0 else 0)
                score = rows[0, cell] + (MATCH if base == facing and base < 4 else MISMATCH)
            rows[1, cell] = max(rows[0, cell + 1] - GAP_OPEN, rows[1, cell + 1]) - GAP_EXTEND
            score = max(score, rows[1, cell], sideways)
            sideways = max(score - GAP_OPEN, sideways) - GAP_EXTEND
            rows[0, cell] = score if score > best - _DROP else _DEAD
            is_alive |= score > best - _DROP
            if score > best:
                best, length = score, taken + 1
        taken += 1
    return best, length
