"""How alike two motifs are: XXmotif's distance (its eq. 31) at the best offset and strand.

The distance is the mean, over the aligned columns, of the Euclidean distance between their base
frequencies over the square root of 2. It runs from 0 to 1; the paper calls below 0.25 similar.

As in the paper, an alignment must have six columns, and its six best must average half a bit in
both motifs (eq. 32). A motif that is too short or too weak for that need only give all it has.
The alignment must also span the share `cover` of the shorter motif, since among hundreds of
motifs some six columns always agree by chance. A `cover` of 0 is the paper's rule.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from motifshift.arrays import Flags, Floats, Ints
from motifshift.model.motif import Motif

SIMILAR = 0.25
COVER = 0.75
MIN_OVERLAP = 6
MIN_BITS = 0.5
_BLOCK_CELLS = 1 << 16


@dataclass(frozen=True)
class Match:
    """`motif`, reverse-complemented if `is_reverse`, starts at the query's column `offset`."""

    motif: Motif
    distance: float
    offset: int
    is_reverse: bool


def closest(
    query_motifs: Sequence[Motif], known_motifs: Sequence[Motif], cover: float = COVER
) -> list[Match | None]:
    """Each query's nearest known motif, the first among equals; None if no alignment qualifies."""
    matches: list[Match | None] = []
    known = _groups(known_motifs, both_strands=True)
    for query in query_motifs:
        (group,) = _groups([query], both_strands=False)
        best = (math.inf, 0, False, 0)
        for other in known:
            offsets = _offsets(group.length, other.length, cover)
            for _, found in _aligned(group, other, offsets):
                place, _, column = np.unravel_index(found.T.argmin(), found.T.shape)[::-1]
                index, distance = int(other.indices[column // 2]), float(found.min())
                best = min(best, (distance, index, bool(column % 2), offsets[place]))
        distance, index, is_reverse, offset = best
        matches.append(
            Match(known_motifs[index], distance, offset, is_reverse) if distance <= 1 else None
        )
    return matches


def distances(motifs: Sequence[Motif], cover: float = COVER) -> Floats:
    """[motifs, motifs]: all against all, with 1 where no alignment qualifies."""
    result = np.ones((len(motifs), len(motifs)), np.float32)
    others = _groups(motifs, both_strands=True)
    for place, group in enumerate(_groups(motifs, both_strands=False)):
        for other in others[place:]:
            for rows, found in _aligned(group, other, _offsets(group.length, other.length, cover)):
                best = found.min(axis=0).reshape(len(rows), -1, 2).min(axis=2).clip(max=1)
                result[np.ix_(rows, other.indices)] = best
    return np.minimum(result, result.T)


class _Group:
    """Motifs of one length. With both strands, each is followed by its reverse complement."""

    def __init__(self, motifs: Sequence[Motif], indices: list[int], both_strands: bool) -> None:
        cells = np.array([motifs[index].frequencies() for index in indices])
        bits = np.array([motifs[index].information() for index in indices])
        self.indices = np.array(indices)
        self.length = cells.shape[1]
        if both_strands:
            cells = np.stack([cells, cells[:, ::-1, ::-1]], axis=1).reshape(-1, self.length, 4)
            bits = np.stack([bits, bits[:, ::-1]], axis=1).reshape(-1, self.length)
        # One matrix product of these gives |a - b|^2 / 2 as |a|^2 / 2 + |b|^2 / 2 - a.b.
        halves = (cells**2).sum(axis=2, keepdims=True) / 2
        ones = np.ones_like(halves)
        self.left = np.concatenate([cells, halves, ones], axis=2).transpose(1, 0, 2).copy()
        self.right = np.concatenate([-cells, ones, halves], axis=2).transpose(1, 2, 0).copy()
        self._bits = bits
        self._needed = np.minimum(MIN_BITS, _best_bits(bits)) - 1e-9
        self._informative: dict[tuple[int, int], Flags] = {}

    def is_informative(self, start: int, stop: int) -> Flags:
        if (start, stop) not in self._informative:
            self._informative[start, stop] = _best_bits(self._bits[:, start:stop]) >= self._needed
        return self._informative[start, stop]


def _groups(motifs: Sequence[Motif], *, both_strands: bool) -> list[_Group]:
    by_length: dict[int, list[int]] = {}
    for index, motif in enumerate(motifs):
        by_length.setdefault(motif.length, []).append(index)
    return [_Group(motifs, by_length[length], both_strands) for length in sorted(by_length)]


def _best_bits(bits: Floats) -> Floats:
    return np.sort(bits, axis=1)[:, -MIN_OVERLAP:].mean(axis=1)


def _offsets(length: int, other_length: int, cover: float) -> range:
    shorter = min(length, other_length)
    overlap = min(shorter, max(MIN_OVERLAP, math.ceil(cover * shorter)))
    return range(overlap - other_length, length - overlap + 1)


def _aligned(group: _Group, other: _Group, offsets: range) -> Iterator[tuple[Ints, Floats]]:
    """Some of the group's indices, and their distances [offset, motif, other's motif].

    An alignment that does not qualify is infinitely far.
    """
    width = other.right.shape[2]
    step = max(1, _BLOCK_CELLS // (width * min(group.length, other.length)))
    for first in range(0, len(group.indices), step):
        rows = slice(first, first + step)
        found = np.empty((len(offsets), len(group.indices[rows]), width))
        for means, offset in zip(found, offsets, strict=True):
            start, stop = max(0, offset), min(group.length, offset + other.length)
            squares = group.left[start:stop, rows] @ other.right[start - offset : stop - offset]
            np.sqrt(np.abs(squares, out=squares), out=squares).sum(axis=0, out=means)
            means /= stop - start
            means[~group.is_informative(start, stop)[rows]] = np.inf
            means[:, ~other.is_informative(start - offset, stop - offset)] = np.inf
        # Rounding hides the product's last digits, which differ between processors.
        yield group.indices[rows], found.round(6)
