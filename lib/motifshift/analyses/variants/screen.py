"""Every variant of a batch against every motif: scan, look up, count, and keep what passes."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.scan_layout import FlankedAlleles, MotifBlock
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Flags, Floats, Ints
from motifshift.kernels.collect import collect, sorting_network
from motifshift.kernels.dmax import dmax_scan
from motifshift.kernels.look_up import (
    DIFF,
    GIVEN,
    RANK,
    Limits,
    Null,
    look_up,
)
from motifshift.kernels.scan import Tiles, best_scores, empty_table
from motifshift.kernels.units import SITE_UNITS, WINDOW_UNITS
from motifshift.kernels.vector import LANES
from motifshift.model.variants import VariantBatch
from motifshift.nulls.changes import SNP, Shape
from motifshift.nulls.levels import LEVEL_P, LEVELS, last_level_within
from motifshift.nulls.tables import Tables

_PAIRS_IN_BATCH = 20_000_000
_PAIRS_COLLECTED_AT_ONCE = 1_000_000


def batch_size_for(motifs: int) -> int:
    """Enough variants to pay for bringing each motif's tables into the processor's cache."""
    return min(max(_PAIRS_IN_BATCH // motifs, 100), 50_000)


@dataclass(frozen=True)
class Filters:
    """The test that gives `p_value`, and the limits that a pair must meet."""

    test: str = "rank"
    max_p: float = 1.0
    max_site_p: float | None = None
    max_window_p: float | None = None
    min_fold: float | None = None

    def limits(self) -> Limits:
        def least(p_value: float | None, units: int, slack: float) -> int:
            return math.ceil(-math.log(p_value or 1) * units - slack)

        # Site surprisals are rounded, and a limit that a p-value equals must let it pass.
        return Limits(
            last_level_within(self.max_p),
            least(self.max_site_p, SITE_UNITS, 0.5),
            least(self.max_window_p, WINDOW_UNITS, 0),
            least(1 / (self.min_fold or 1), SITE_UNITS, 1),
        )


@dataclass(frozen=True, eq=False)
class Hits:
    """The pairs that pass, by variant and then motif: places in the batch and in the library."""

    variants: Ints
    motifs: Ints
    levels: Ints
    variant_q: Floats

    def __len__(self) -> int:
        return len(self.variants)

    def __getitem__(self, rows: slice | Flags) -> Self:
        return type(self)(*(values[rows] for values in vars(self).values()))

    def slices(self, most: int) -> list[slice]:
        """Runs of about equal size and at most `most` pairs, which together are all of them."""
        edges = np.linspace(0, len(self), -(-len(self) // most) + 1).astype(np.int64)
        return [slice(begin, end) for begin, end in pairwise(edges)]


class Screen:
    """Tests batch after batch, and keeps the count of each motif's p-values."""

    def __init__(self, library: Library, filters: Filters, threads: int = 1) -> None:
        self._library, self._filters, self._threads = library, filters, threads
        self._counts = np.zeros((len(library.tables.grids), LEVELS + 1), np.int64)

    @property
    def histogram(self) -> Ints:
        """[motifs, levels]: the tests so far."""
        return self._counts[:, :LEVELS]

    @property
    def pairs_without_site(self) -> int:
        return int(self._counts[:, LEVELS].sum())

    def hits(self, batch: VariantBatch) -> Hits:
        levels, count = self.levels(batch), len(batch)
        step = max(_PAIRS_COLLECTED_AT_ONCE // len(levels) // LANES, 1) * LANES
        spans = ((begin, min(begin + step, count)) for begin in range(0, count, step))
        pieces = map_ordered(lambda span: _kept(levels, *span), spans, self._threads)
        return Hits(*(np.concatenate(column) for column in zip(*pieces, strict=True)))

    def levels(self, batch: VariantBatch) -> Ints:
        """[motifs, variants and `LANES` to spare]: p-value levels, marked where they pass."""
        tables, limits = self._library.tables, self._filters.limits()
        alleles = FlankedAlleles.of(batch, int(tables.lengths.max()))
        shapes = alleles.by_shape()
        self._library.prepare(shapes, self._filters.test)
        groups = [(self._null(s), 2 * v + alleles.is_insertion[v]) for s, v in shapes.items()]
        levels = np.empty((len(tables.grids), len(batch) + LANES), np.uint16)

        def screen(block: MotifBlock) -> None:
            tiles = alleles.tiles(block)
            best = np.empty((len(block.motifs), 2 * len(batch)), np.int16)
            best_scores(block.steps, tiles, empty_table(tiles), best)
            needs_dmax = groups[0][0].statistic == GIVEN
            given = dmax_cells(tables, block, tiles) if needs_dmax else np.empty((0, 0), np.int16)
            for null, first_rows in groups:
                look_up(null, limits, block.motifs, best, given, first_rows, levels, self._counts)

        list(map_ordered(screen, self._library.blocks, self._threads))
        return levels

    def unreachable(self) -> Ints:
        """The motifs whose smallest p-value, in the shapes met so far, fails the filter."""
        lowest = [
            np.minimum.reduceat(tails.values, tails.starts[:-1])
            for changes in self._library.changes.values()
            for tails in [changes.tails[self._filters.test].levels]
        ]
        limit = self._filters.limits().level
        return np.flatnonzero(np.min(lowest, axis=0) > limit) if lowest else np.empty(0, np.int64)

    def _null(self, shape: Shape) -> Null:
        changes, test = self._library.changes[shape], self._filters.test
        sites, (first, second) = self._library.tables.site_surprisals, changes.windows
        tails = changes.tails[test]
        return Null(
            {"rank": RANK, "diff": DIFF}.get(test, GIVEN),
            shape != SNP,
            sites.values,
            sites.starts,
            first.values,
            first.starts,
            second.values,
            second.starts,
            changes.diff_factors,
            tails.levels.values,
            tails.levels.starts,
            tails.first,
        )


def dmax_cells(tables: Tables, block: MotifBlock, tiles: Tiles) -> Ints:
    """[motifs of the block, SNPs]: the size of D_max."""
    cells = np.empty((len(block.motifs), len(tiles.bounds) // 2, 1), np.int16)
    table = empty_table(tiles)
    for steps, motif, out in zip(block.steps, block.motifs, cells, strict=True):
        dmax_scan(steps, tiles, table, tables.site_surprisals[motif], out)
    return cells.reshape(cells.shape[:2])


def _kept(levels: Ints, begin: int, end: int) -> tuple[Ints, Ints, Ints, Floats]:
    """The columns of `Hits` for the variants from `begin` up to `end`."""
    room = (end - begin) * len(levels)
    pairs, variant_q = np.empty((3, room), np.int32), np.empty(room)
    count = collect(levels, begin, end, sorting_network(len(levels)), LEVEL_P, pairs, variant_q)
    variants, motifs, found = pairs[:, :count].copy()
    return variants, motifs, found.astype(np.uint16), variant_q[:count].copy()
