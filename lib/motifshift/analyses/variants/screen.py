"""Every variant of a batch against every motif: scan, look up, count, and keep what passes."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Self

import numpy as np

from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.scan_layout import Members
from motifshift.analyses.variants.scanning import scan
from motifshift.analyses.variants.statistics import STATISTICS, Scored
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Flags, Floats, Ints
from motifshift.kernels.collect import collect, sorting_network
from motifshift.kernels.look_up import KEPT, Limits, Null, look_up
from motifshift.kernels.units import SITE_UNITS, WINDOW_UNITS
from motifshift.kernels.vector import LANES
from motifshift.model.shapes import SNP, Group
from motifshift.model.variants import VariantBatch
from motifshift.nulls.levels import LEVEL_P, LEVELS, last_level_within

_PAIRS_IN_BATCH = 20_000_000
_PAIRS_COLLECTED_AT_ONCE = 1_000_000
_PAIRS_IN_PIECE = 100_000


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

    batch: VariantBatch
    variants: Ints
    motifs: Ints
    levels: Ints
    variant_q: Floats

    def __len__(self) -> int:
        return len(self.variants)

    def __getitem__(self, rows: slice | Flags) -> Self:
        places = self.variants[rows], self.motifs[rows], self.levels[rows]
        return type(self)(self.batch, *places, self.variant_q[rows])

    def pieces(self) -> list[Self]:
        """Runs of about equal size, each small enough to describe at once."""
        edges = np.linspace(0, len(self), -(-len(self) // _PAIRS_IN_PIECE) + 1).astype(np.int64)
        return [self[begin:end] for begin, end in pairwise(edges)]

    def narrowed(self) -> Self:
        """The same hits, in a batch of only the variants that have one."""
        is_first = np.diff(self.variants, prepend=-1) != 0
        batch, places = self.batch.take(self.variants[is_first]), np.cumsum(is_first) - 1
        return type(self)(batch, places, self.motifs, self.levels, self.variant_q)


class Screen:
    """Tests batch after batch, of variants of any class, and counts each motif's p-values."""

    def __init__(self, library: Library, filters: Filters, threads: int = 1) -> None:
        self.library, self.filters, self.threads = library, filters, threads
        self._limits = filters.limits()
        self._counts = np.zeros((len(library), LEVELS + 1), np.int64)
        self._met: set[Group] = set()

    @property
    def histogram(self) -> Ints:
        """[motifs, levels]: the tests so far."""
        return self._counts[:, :LEVELS]

    @property
    def pairs_without_site(self) -> int:
        return int(self._counts[:, LEVELS].sum())

    def hits(self, batch: VariantBatch, is_repeat: Flags | None = None) -> Hits:
        """A variant that `is_repeat` has its hits, but its p-values are not counted again."""
        levels, count = self.levels(batch), len(batch)
        if is_repeat is not None and len(repeats := np.flatnonzero(is_repeat)):
            for counts, row in zip(self._counts, levels, strict=True):
                np.subtract.at(counts, row[repeats] & KEPT - 1, 1)
        step = max(_PAIRS_COLLECTED_AT_ONCE // len(levels) // LANES, 1) * LANES
        spans = ((begin, min(begin + step, count)) for begin in range(0, count, step))
        pieces = map_ordered(lambda span: kept_pairs(levels, *span), spans, self.threads)
        variants, motifs, found, variant_q = map(np.concatenate, zip(*pieces, strict=True))
        return Hits(batch, variants, motifs, found, variant_q)

    def levels(self, batch: VariantBatch) -> Ints:
        """[motifs, variants and `LANES` to spare]: p-value levels, marked where they pass."""
        levels = np.empty((len(self.library), len(batch) + LANES), np.uint16)
        scan(self.library, batch, partial(self.test, levels=levels), self.threads)
        return levels

    def test(self, pairs: Scored, variants: Members, levels: Ints) -> None:
        """Count the p-values of pairs from `scan`, and put them into `levels`."""
        tails = self.library.tails(pairs.group, self.filters.test)
        null = Null(
            pairs.group.shape != SNP,
            pairs.group.slides,
            pairs.tables.lengths,
            pairs.tables.site_surprisals.packed,
            pairs.changes.packed_windows,
            tails.levels.packed,
            tails.first,
        )
        cells = STATISTICS[self.filters.test].cells(pairs)
        scratch = np.empty(2 * len(variants.places) + LANES, np.int16)
        places = variants.places, variants.longest_sites
        look_up(pairs.scores, cells, null, self._limits, *places, scratch, levels, self._counts)
        self._met.add(pairs.group)

    def unreachable(self) -> list[str]:
        """The ids of the motifs whose smallest p-value, in the groups met, fails the filter."""
        tables = (self.library.tails(group, self.filters.test).levels for group in self._met)
        lowest = [np.minimum.reduceat(levels.values, levels.starts[:-1]) for levels in tables]
        ids = self.library.labels["motif_id"]
        return ids.filter(np.min(lowest, axis=0) > self._limits.level).to_list() if lowest else []


def kept_pairs(levels: Ints, begin: int, end: int) -> tuple[Ints, Ints, Ints, Floats]:
    """The columns of `Hits` for the variants from `begin` up to `end`."""
    room = (end - begin) * len(levels)
    pairs, variant_q = np.empty((3, room), np.int32), np.empty(room)
    shape = len(levels) + 1, LANES
    scratch = np.empty(shape, np.uint16), np.empty(shape, np.int32), np.empty(shape)
    network, level_p = sorting_network(len(levels)), np.append(LEVEL_P, np.inf)
    count = collect(levels, begin, end, network, level_p, *scratch, pairs, variant_q)
    variants, motifs, found = pairs[:, :count].copy()
    return variants, motifs, found.astype(np.uint16), variant_q[:count].copy()
