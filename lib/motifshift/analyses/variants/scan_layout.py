"""Variants and motifs, arranged for the scan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from motifshift.arrays import Codes, Floats, Ints
from motifshift.kernels.alleles import fill_rows, join_flanks
from motifshift.kernels.scan import PADDING, Tiles, cut_tiles
from motifshift.model.dna import UNKNOWN
from motifshift.model.grid import ScoreGrid
from motifshift.model.ragged import Ragged, starts_of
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

    Rows 2v and 2v + 1 are the first and the second allele of variant v's shape. An InDel's rows run
    on through its repeat, so their sites are those of every place that it can slide to. By row:
    where it `starts`, its `lengths`, and the known bases to its `left` and `right`.

    Further turns of a repeat that is longer than any site add no new site. So many bases of it are
    `left_out`, and no repeat costs more than a short one.
    """

    bases: Codes
    starts: Ints
    lengths: Ints
    left: Ints
    right: Ints
    left_out: Ints

    @classmethod
    def of(cls, batch: VariantBatch, longest_motif: int) -> Self:
        width, count, spans = longest_motif - 1, len(batch), batch.repeat_spans
        left, right = batch.left[:, -width:].copy(), batch.right[:, :width].copy()
        # Places among all REF and then all ALT alleles. An empty one has the other's repeat.
        alleles = Ragged.join([batch.ref, batch.alt])
        first = np.arange(count) + count * (batch.ref.lengths == 0)
        rows = np.column_stack([first, (first + count) % (2 * count)]).ravel()
        sizes = alleles.lengths[rows].astype(np.int64)
        units = alleles.take(np.where(sizes > 0, rows, first.repeat(2)))
        left_out = (np.maximum((spans - width) // sizes[::2] - 1, 0) * sizes[::2]).repeat(2)
        lengths = sizes + spans.repeat(2) - left_out
        bounds = starts_of(lengths + 2 * width)
        bases, starts = np.zeros(bounds[-1] + PADDING, np.uint8), bounds[:-1] + width
        join_flanks(left, right, starts, lengths, bases)
        fill_rows(units.values.astype(np.uint8), units.starts, starts, lengths, bases)
        known = _known(left[:, ::-1]).repeat(2), _known(right).repeat(2)
        return cls(bases, starts, lengths, *known, left_out)

    def take(self, variants: Ints) -> Self:
        by_row = (self.starts, self.lengths, self.left, self.right, self.left_out)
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
