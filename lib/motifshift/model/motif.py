"""A motif, with the numbers that it came with. Smoothing happens when it is scored."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Self

import numpy as np

from motifshift.arrays import Floats
from motifshift.model.dna import IUPAC, reverse_words

MIN_LENGTH = 2
MAX_LENGTH = 64
MAX_MOTIFS = 100_000
ASSUMED_SITES = 100.0
SMALLEST_PROBABILITY = 1e-10
# A weight stands for minus infinity if it is this low, and so many times the size of the others.
_HIGHEST_INFINITY, _INFINITY_GAP = -40, 5
_FLOOR = -20


class MatrixKind(StrEnum):
    COUNTS = "counts"
    PROBABILITIES = "probabilities"
    WEIGHTS = "weights"


@dataclass(frozen=True, eq=False)
class Motif:
    """A matrix of L rows of A, C, G, T, or of L - 1 rows of the pairs AA, AC, ... TT.

    A row of dinucleotide counts or probabilities is the joint distribution of its pair. `sites`
    is the site count that came with a probability matrix, if any did; likewise the E-value.
    """

    id: str
    name: str
    matrix: Floats
    kind: MatrixKind = MatrixKind.COUNTS
    sites: float | None = None
    log10_e_value: float | None = None

    @property
    def is_dinucleotide(self) -> bool:
        return self.matrix.shape[1] == 16

    @property
    def length(self) -> int:
        """The bases in a site."""
        return len(self.matrix) + self.is_dinucleotide

    @property
    def site_count(self) -> float | None:
        """The sites behind the matrix, if known. Where columns differ, their median total."""
        if self.kind is MatrixKind.COUNTS:
            return float(np.sort(self.matrix.sum(axis=1))[len(self.matrix) // 2])
        return self.sites

    def counts(self) -> Floats:
        """The counts behind a count or probability matrix, unrounded."""
        if self.kind is MatrixKind.WEIGHTS:
            raise ValueError("a weight matrix has no counts")
        if self.kind is MatrixKind.COUNTS:
            return self.matrix
        return _normalised(self.matrix) * (self.sites or ASSUMED_SITES)

    def weights(self, pseudocount: float) -> Floats:
        """What each cell adds to a site's score, in the shape of `matrix`.

        That is the natural log of its smoothed probability, or a weight matrix's own weight
        unless that stands for minus infinity.
        Dinucleotides form a chain: the first pair, then each base given the one before.
        """
        if self.kind is MatrixKind.WEIGHTS:
            return _without_infinities(self.matrix)
        probabilities = _normalised(self.counts() + pseudocount / self.matrix.shape[1])
        if self.is_dinucleotide:
            probabilities[1:] = _normalised(probabilities[1:].reshape(-1, 4, 4)).reshape(-1, 16)
        return np.log(np.where(probabilities > 0, probabilities, SMALLEST_PROBABILITY))

    def cell_frequencies(self) -> Floats:
        """The unsmoothed distribution of each row's base or pair, in the shape of `matrix`.

        Weights are read as natural-log odds against a uniform background.
        """
        if self.kind is not MatrixKind.WEIGHTS:
            return _normalised(self.matrix)
        logs = self.matrix
        if self.is_dinucleotide:
            before, after = _outer_log_odds(logs.reshape(-1, 4, 4))
            logs = logs + (before[:, :, None] + after[:, None, :]).reshape(-1, 16)
        return _normalised(np.exp(logs - logs.max(axis=1, keepdims=True)))

    def frequencies(self) -> Floats:
        """Unsmoothed base frequencies at each of the L positions, for logos and comparisons."""
        cells = self.cell_frequencies()
        if not self.is_dinucleotide:
            return cells
        pairs = cells.reshape(-1, 4, 4)
        return np.vstack([pairs.sum(axis=2), pairs[-1].sum(axis=0)])

    def probabilities(self) -> Floats:
        """`frequencies`, but a plain probability matrix keeps its own, perhaps rounded, numbers."""
        is_plain = self.kind is MatrixKind.PROBABILITIES and not self.is_dinucleotide
        if is_plain and np.abs(self.matrix.sum(axis=1) - 1).max() < 0.0025:
            return self.matrix
        return self.frequencies()

    def information(self) -> Floats:
        """The bits at each position, against a uniform background."""
        cells = self.frequencies()
        return (2 + (cells * np.log2(np.where(cells > 0, cells, 1))).sum(axis=1)).clip(0)

    def consensus(self) -> str:
        """IUPAC letters by Cavener's rules.

        One base if it has over half and twice the next; two if together they have over three
        quarters; three if the fourth never occurs; else N.
        """
        cells = self.frequencies()
        order = np.argsort(-cells, axis=1, kind="stable")
        first, second, _, last = np.take_along_axis(cells, order, axis=1).T
        rules = [(first > 0.5) & (first > 2 * second), first + second > 0.75, last == 0]
        chosen = np.arange(4) < np.select(rules, [1, 2, 3], 4)[:, None]
        return "".join(IUPAC[bases] for bases in (chosen << order).sum(axis=1))

    def reverse_complement(self) -> Self:
        """The motif of the other strand."""
        columns = reverse_words(1 + self.is_dinucleotide)
        return replace(self, matrix=np.ascontiguousarray(self.matrix[::-1, columns]))

    def positions(self, start: int, stop: int) -> Self:
        """The motif of bases `start` to `stop - 1`, counted from 0."""
        matrix = self.matrix[start : stop - self.is_dinucleotide].copy()
        if self.is_dinucleotide and self.kind is MatrixKind.WEIGHTS:
            # A dropped pair also weighs the base that it shares with a kept one.
            before, after = _outer_log_odds(self.matrix.reshape(-1, 4, 4))
            matrix[0] += np.repeat(before[start], 4)
            matrix[-1] += np.tile(after[stop - 2], 4)
        return replace(self, matrix=matrix)


def _without_infinities(weights: Floats) -> Floats:
    """Weights such as -10000, far below all others, raised to a floor that is still below those.

    They mark forbidden bases. Left as they are, they would stretch the integer grid of scores until
    it could not tell the good sites apart.
    """
    is_ordinary = np.ones(weights.shape, bool)
    while (lowest := weights[is_ordinary].min()) <= _HIGHEST_INFINITY:
        # Converting to log-odds may have moved each a little.
        others = is_ordinary & (weights > 0.95 * lowest)
        if not others.any(axis=1).all() or _INFINITY_GAP * np.abs(weights[others]).max() > -lowest:
            break
        is_ordinary = others
    return np.where(is_ordinary, weights, min(_FLOOR, -2 * np.abs(weights[is_ordinary]).max()))


def _normalised(values: Floats) -> Floats:
    """Each row over its sum. A row of zeros stays as it is."""
    totals = values.sum(axis=-1, keepdims=True)
    return values / np.where(totals > 0, totals, 1)


def _outer_log_odds(weights: Floats) -> tuple[Floats, Floats]:
    """For each pair, the log of the mean odds of all that comes before it, given its first base,
    and of all that comes after it, given its second."""
    before: list[Floats] = [np.zeros(4)]
    after: list[Floats] = [np.zeros(4)]
    for forward, backward in zip(weights[:-1], weights[:0:-1], strict=True):
        before.append(np.logaddexp.reduce(before[-1][:, None] + forward, axis=0) - np.log(4))
        after.append(np.logaddexp.reduce(backward + after[-1], axis=1) - np.log(4))
    return np.array(before), np.array(after[::-1])
