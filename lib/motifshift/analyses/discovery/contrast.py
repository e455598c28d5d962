"""The direct test: a motif's matches in the input against its matches in the negatives.

A Markov chain has no transposons and no poly-A, so it finds their motifs enriched in any stretch
of a genome. The negatives hold them too.
"""

import math
from dataclasses import dataclass
from functools import cache
from itertools import cycle

import numpy as np

from motifshift.analyses.discovery.conservation import Conservation
from motifshift.analyses.discovery.localisation import DenseRegion
from motifshift.analyses.discovery.site_scan import Matches, SearchSpace
from motifshift.arrays import Flags, Floats, Ints
from motifshift.kernels.losses import keep_apart
from motifshift.model.dna import BYTE_OF_CODE
from motifshift.model.sequences import SequenceRecord, Sequences
from motifshift.nulls.two_sets import design_effect, log_first_sites_p, log_site_counts_p

# Negatives that are so many times as long as the input are cut.
_LONGER = 1.05
# With many sites to a sequence, they are counted at these match p-values.
_LOG_THRESHOLDS = np.log([1e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2])


@dataclass(frozen=True)
class Contrasted:
    """`log_p` allows for every choice that the test makes.

    `sites` are the negatives' that are as good as the input's weakest, and `sequences` are the
    negatives that have room for one. `predicted` is `sites`, scaled to the size of the input.
    """

    log_p: float = 0.0
    sites: int = 0
    sequences: int = 0
    predicted: float = 0.0


@dataclass(frozen=True, eq=False)
class _Pooled:
    """The matches of both sets. The negatives' places and numbers follow those of the input."""

    length: int
    places: Ints
    owners: Ints
    log_rates: Floats

    def take(self, rows: Ints | Flags) -> "_Pooled":
        return _Pooled(self.length, self.places[rows], self.owners[rows], self.log_rates[rows])


class Contrast:
    """The input and its negatives, ready to test many motifs. Threads may share one.

    `conservation` is the input's. It counts only if the negatives are alignments too.
    """

    def __init__(
        self, sequences: Sequences, negatives: Sequences, conservation: Conservation | None = None
    ) -> None:
        self.negatives, self._origins = _cut_like(negatives, sequences)
        self.is_cut = self.negatives is not negatives
        self.space = cache(lambda length: SearchSpace(self.negatives, length))
        self._input = sequences
        self._is_input = np.arange(len(sequences) + len(self.negatives)) < len(sequences)
        self._lengths = np.append(sequences.lengths, self.negatives.lengths)
        self._starts = np.append(sequences.starts, self.negatives.starts + len(sequences.codes))
        self._conservations = (
            (conservation, Conservation(self.negatives, negatives))
            if conservation and negatives.is_aligned
            else ()
        )
        self._room = cache(self._room_within)

    def log_p(
        self,
        own: Matches,
        other: Matches,
        many: bool,
        conservation_weight: float,
        region: DenseRegion | None = None,
    ) -> float:
        """The p-value of the input's matches against the negatives', or of those in `region`."""
        pooled = self._pooled(own, other, conservation_weight)
        room = self._room(pooled.length)
        if region:
            # A negative that ends before the region does gives its last places instead.
            last = np.minimum(region.last, self._lengths - pooled.length)
            first = last - (region.last - region.first)
            offsets = pooled.places - self._starts[pooled.owners]
            pooled = pooled.take((first[pooled.owners] <= offsets) & (offsets <= region.last))
            room = self._room_within(pooled.length, first, last)
        if not (room[self._is_input].any() and room[~self._is_input].any()):
            return 0.0
        log_p = self._by_first_sites(pooled, room)
        return min(min(log_p, self._by_counts(pooled, room)) + math.log(2), 0) if many else log_p

    def count(self, other: Matches, site_p: float, many: bool) -> int:
        """The negatives' sites with a match p-value of at most `site_p`."""
        good = np.flatnonzero(other.site_p <= site_p)
        if not many:
            owners = self.negatives.owners[other.sites.places[good]]
            return int(np.count_nonzero(np.bincount(owners)))
        places = other.sites.places[good[np.argsort(other.rates[good], kind="stable")]]
        return int(_apart(places, other.sites.length).sum())

    def _pooled(self, own: Matches, other: Matches, conservation_weight: float) -> _Pooled:
        length, both = own.sites.length, (own, other)
        log_rates = [np.log(matches.rates) for matches in both]
        for logs, matches, conservation in zip(log_rates, both, self._conservations, strict=False):
            logs -= conservation_weight * conservation.surprisals(length)[matches.sites.places]
        places = np.append(own.sites.places, other.sites.places + len(self._input.codes))
        owners = np.append(
            self._input.owners[own.sites.places],
            self.negatives.owners[other.sites.places] + len(self._input),
        )
        # Rounding keeps the last digits, which differ between processors, from settling ties.
        return _Pooled(length, places, owners, np.concatenate(log_rates).round(3))

    def _by_first_sites(self, pooled: _Pooled, room: Floats) -> float:
        best = np.full(len(room), np.inf)
        np.minimum.at(best, pooled.owners, pooled.log_rates)
        log_p, threshold = log_first_sites_p(best, self._is_input, room)
        return log_p / self._inflation((best <= threshold).astype(np.int64), room)

    def _by_counts(self, pooled: _Pooled, room: Floats) -> float:
        pooled = pooled.take(np.argsort(pooled.log_rates, kind="stable"))
        sites = pooled.take(_apart(pooled.places, pooled.length))
        rows = np.searchsorted(_LOG_THRESHOLDS, sites.log_rates)
        cells = (len(_LOG_THRESHOLDS) + 1) * len(room)
        counts = np.bincount(rows * len(room) + sites.owners, minlength=cells)
        counts = counts.reshape(-1, len(room))[:-1].cumsum(axis=0)
        log_p, row = log_site_counts_p(counts, self._is_input, room)
        return log_p / self._inflation(counts[row], room)

    def _inflation(self, counts: Ints, room: Floats) -> float:
        """Pieces of one negative are alike, and so tell less than as many separate ones would."""
        if not self.is_cut:
            return 1.0
        inputs = len(self._input)
        effect = design_effect(counts[inputs:], room[inputs:], self._origins)
        return 1 + (effect - 1) * float(room[:inputs].sum() / room.sum())

    def _room_within(
        self, length: int, first: Ints | None = None, last: Ints | None = None
    ) -> Floats:
        """Each sequence's places for a site: all, or those at its offsets `first` to `last`."""
        own, other = self._input.runs, self.negatives.runs
        starts = np.append(own[0], other[0] + len(self._input.codes))
        owners = np.searchsorted(self._starts, starts, "right") - 1
        low = starts - self._starts[owners]
        high = low + np.append(own[1], other[1]) - length
        if first is not None and last is not None:
            low, high = np.maximum(low, first[owners]), np.minimum(high, last[owners])
        return np.bincount(owners, (high - low + 1).clip(0), len(self._starts)).astype(float)


def _apart(places: Ints, length: int) -> Flags:
    kept = np.empty(len(places), bool)
    keep_apart(places, length, np.zeros(places.max(initial=0) + length, bool), kept)
    return kept


def _cut_like(negatives: Sequences, sequences: Sequences) -> tuple[Sequences, Ints]:
    """Longer negatives in pieces of the input's lengths, and the negative that each came from.

    Sites come in clumps, so a sequence ten times as long is less than ten times as likely to have
    one. Against longer negatives that would pass for enrichment; against shorter ones it is safe.
    """
    own, other = (np.average(s.lengths, weights=s.lengths) for s in (sequences, negatives))
    if other <= _LONGER * own:
        return negatives, np.arange(len(negatives))
    sizes = cycle(np.random.default_rng(0).permutation(sequences.lengths).tolist())
    records, origins = [], []
    for number, record in enumerate(negatives.records):
        start, begin = 0, negatives.starts[number]
        while start < len(record.letters):
            end = min(start + next(sizes), len(record.letters))
            # The codes, unlike the letters, know whether lower case is masked.
            letters = BYTE_OF_CODE[negatives.codes[begin + start : begin + end]].tobytes()
            relatives = tuple((name, row[start:end]) for name, row in record.relatives)
            records.append(SequenceRecord(record.header, letters, relatives))
            origins.append(number)
            start = end
    return Sequences.of(records), np.array(origins)
