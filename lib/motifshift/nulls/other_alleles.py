"""Scoring the alleles that the sampler puts in place of a carrier."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.cuts import Junction, score_junction
from motifshift.kernels.dmax import SNPS_AT_ONCE, dmax_among
from motifshift.kernels.scan import PAIRS, empty_table, fill_for_tile, stride_of
from motifshift.kernels.vector import LANES
from motifshift.model.grid import ScoreGrid

BASE_PAIRS = 6


@dataclass(frozen=True, eq=False)
class OtherAlleles:
    """What `draw_others` puts in place of the carrier's `size` bases, at each of `cuts`."""

    grid: ScoreGrid
    parts: Ints  # the motif's `tile_parts`
    words: Ints
    cuts: Ints
    size: int
    cells: Ints
    odds: Floats

    @property
    def used_cells(self) -> int:
        """Only a dinucleotide motif scores the step from an allele into its right flank."""
        return self.cells.shape[2] - (self.grid.steps.shape[1] == 4)

    def bases(self, draws: Ints) -> Ints:
        """[draws, length]: the first other allele of each."""
        return self.cells[draws, 0, :-1] // (2 * LANES) & 3

    def best_scores(self) -> Ints:
        """[draws, alleles]."""
        alleles = self.words, self.cuts, self.cells
        best, unused = np.zeros(self.odds.shape, np.int16), np.empty(LANES, np.int16)
        for junction in self._junctions:
            score_junction(junction, *alleles, best, unused, 0)
        return best

    def dmax(self, draws: Ints, surprisals: Ints) -> Ints:
        """Its cells for the six pairs of each of these SNPs."""
        alleles = self.words, self.cuts[draws], self.cells[draws]
        best, row = np.zeros((len(draws), 4), np.int16), len(self._junctions) * LANES
        scores = np.empty(best.size * row, np.int16)
        for tile, junction in enumerate(self._junctions):
            score_junction(junction, *alleles, best, scores[tile * LANES :], row)
        cells = np.empty((len(draws), BASE_PAIRS), np.int16)
        found = np.empty(SNPS_AT_ONCE * 4 * row, np.int32)
        dmax_among(scores, np.full(len(draws), 2 * self.grid.length), 4, surprisals, found, cells)
        return cells.ravel()

    @cached_property
    def _junctions(self) -> list[Junction]:
        """One for each tile of the allele's starts."""
        starts = self.grid.length - 1 + self.cells.shape[2] - 1
        return [self._junction(first, starts - first) for first in range(0, starts, PAIRS)]

    def _junction(self, first: int, starts: int) -> Junction:
        """For the tile from the `first` start, with so many `starts` still to go."""
        steps, used, stride = self.grid.steps, self.used_cells, stride_of(self.grid.steps)
        # Rows count from the tile's first start. A dinucleotide motif's row is a pair of bases, and
        # counts from the first of them, which `lag`s behind the second.
        flank, lag = len(steps) - 1, self.grid.length - len(steps)
        begin, end = flank - first, flank - first + used
        reach = min(starts, PAIRS) + flank

        def words_for(rows: int) -> int:
            return -(-rows // stride)

        left, right = max(words_for(begin), 1), max(words_for(reach - end), 1)
        middle = max(words_for(end - max(begin, 0)), 0)
        vectors = empty_table(left + middle + right)
        fill_for_tile(self.parts, begin - left * stride, stride, vectors[:left])
        # The allele's words end with it, so the first of them may have fewer rows.
        whole = end - (middle - 1) * stride
        rows = min(whole - begin, stride)
        fill_for_tile(self.parts, whole - rows, rows, vectors[left:-right][:1])
        fill_for_tile(self.parts, whole, stride, vectors[left + 1 : -right])
        fill_for_tile(self.parts, end, stride, vectors[-right:])
        vectors[0, :, 2 * starts :] += np.iinfo(np.int16).min
        places = left, -left * stride - lag, middle, whole - begin - 1, self.size
        return Junction(vectors, stride, *places)
