"""Variants and motifs, arranged for the scan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from motifshift.arrays import Codes, Floats, Ints
from motifshift.kernels.alleles import join_flanks
from motifshift.kernels.scan import PADDING, Tiles, cut_tiles
from motifshift.model.dna import UNKNOWN
from motifshift.model.grid import ScoreGrid
from motifshift.model.ragged import starts_of
from motifshift.model.variants import VariantBatch

_MOTIFS_IN_BLOCK = 64


@dataclass(frozen=True, eq=False)
class MotifBlock:
    """Motifs of one length and kind, which share their tiles. `motifs` index the library."""

    motifs: Ints
    length: int
    steps: Ints
    weights: Floats


def blocks_of(grids: Sequence[ScoreGrid]) -> list[MotifBlock]:
    alike = defaultdict(list)
    for motif, grid in enumerate(grids):
        alike[grid.steps.shape].append(motif)
    blocks = [
        MotifBlock(
            motifs,
            grids[motifs[0]].length,
            np.array([grids[motif].steps for motif in motifs], np.int16),
            np.array([grids[motif].weights for motif in motifs], np.float64),
        )
        for group in alike.values()
        for motifs in np.array_split(np.array(group), -(-len(group) // _MOTIFS_IN_BLOCK))
    ]
    # Most work first, so that threads finish together.
    return sorted(blocks, key=lambda block: -block.steps.size)


@dataclass(frozen=True, eq=False)
class FlankedAlleles:
    """Every allele between its flanks, in one array of `bases`.

    Rows 2v and 2v + 1 are the first and the second allele of variant v's shape. By row: where the
    allele `starts`, its `lengths`, and the known bases to its `left` and `right`.
    """

    bases: Codes
    starts: Ints
    lengths: Ints
    left: Ints
    right: Ints

    @classmethod
    def of(cls, batch: VariantBatch, longest_motif: int) -> Self:
        width = longest_motif - 1
        left, right = batch.left[:, -width:].copy(), batch.right[:, :width].copy()
        lengths = np.column_stack([batch.ref.lengths, batch.alt.lengths]).ravel().astype(np.int64)
        bounds = starts_of(lengths + 2 * width)
        bases, starts = np.zeros(bounds[-1] + PADDING, np.uint8), bounds[:-1] + width
        for side, alleles in enumerate((batch.ref, batch.alt)):
            values, edges = alleles.values.astype(np.uint8), alleles.starts.astype(np.int64)
            join_flanks(left, right, values, edges, starts[side::2].copy(), bases)
        rows = np.arange(len(lengths)) ^ (batch.ref.lengths == 0).repeat(2)
        known = _known(left[:, ::-1]).repeat(2), _known(right).repeat(2)
        return cls(bases, starts[rows], lengths[rows], *known)

    def take(self, variants: Ints) -> Self:
        by_row = (self.starts, self.lengths, self.left, self.right)
        return type(self)(
            self.bases, *(values.reshape(-1, 2).take(variants, axis=0).ravel() for values in by_row)
        )

    @property
    def shorter_flanks(self) -> Ints:
        """By variant: the known bases on the side that has fewer."""
        return np.minimum(self.left[::2], self.right[::2])

    def first_sites(self, length: int) -> Ints:
        """Where each row's first site starts in `bases`."""
        return self.starts - np.minimum(self.left, length - 1)

    def tiles(self, block: MotifBlock) -> Tiles:
        """The sites that overlap each allele, or span an empty one, and touch no unknown base."""
        first = self.first_sites(block.length)
        end = self.starts + self.lengths + np.minimum(self.right, block.length - 1)
        return cut_tiles(
            self.bases, first, np.maximum(end - first - block.length + 1, 0), block.steps
        )


def _known(flanks: Codes) -> Ints:
    """How many bases from the start of each flank come before the first unknown one."""
    unknown = flanks == UNKNOWN
    return np.where(unknown.any(axis=1), unknown.argmax(axis=1), flanks.shape[1])
