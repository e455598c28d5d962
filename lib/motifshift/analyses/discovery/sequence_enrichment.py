"""The enrichment of one motif, by order statistics over its match p-values (XXmotif 3.3)."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from motifshift.analyses.discovery.conservation import Conservation
from motifshift.analyses.discovery.contrast import Contrast, Contrasted
from motifshift.analyses.discovery.localisation import DenseRegion, Positions
from motifshift.analyses.discovery.site_scan import Matches, SearchSpace, Sites
from motifshift.arrays import Floats
from motifshift.kernels.losses import keep_apart
from motifshift.model.background import Background
from motifshift.model.sequences import Sequences
from motifshift.nulls.matches import MatchNull, Precision, coarse_grid
from motifshift.nulls.order_statistics import (
    log_best_of_counts_p,
    log_binomial_tail,
    log_product_p,
    log_weighted_p,
)

Occurrences = Literal["zoops", "oops", "mops"]

# Matches that are more common than this, per position, are never sites unless each sequence
# must have one.
_LARGEST_RATE = 0.02
_LEVELS_PER_UNIT = 1_000


@dataclass(frozen=True)
class Model:
    """How sites occur, and what counts as evidence beside their number.

    `dispersion` is the variance of a count about its estimated mean, over the binomial's. Ranking
    allows for it; in discovery, the direct test against the negatives takes its place.
    """

    occurrences: Occurrences = "zoops"
    both_strands: bool = True
    localisation: bool = False
    conservation_weight: float = 1 / 3
    dispersion: float = 1.0


@dataclass(frozen=True, eq=False)
class Enriched:
    """A motif's most significant set of sites, best first.

    P-values are natural logs, and do not allow for the choice of the number of sites. `log_p` has
    all the evidence; `log_enrichment_p` leaves out conservation. `contrasted` is the direct test
    against the negatives, if that was made.
    """

    sites: Sites
    site_p: Floats
    trials: int
    expected: float = 0.0
    log_p: float = 0.0
    log_enrichment_p: float = 0.0
    log_conservation_p: float = 0.0
    cluster: DenseRegion | None = None
    contrasted: Contrasted | None = None


class SequenceEnrichment:
    """Sequences and their null, ready to test many motifs. Threads may share one."""

    def __init__(
        self,
        sequences: Sequences,
        background: Background,
        model: Model,
        conservation: Conservation | None = None,
        negatives: Sequences | None = None,
    ) -> None:
        self.sequences = sequences
        self.model = model
        self.conservation = conservation
        self.contrast = Contrast(sequences, negatives, conservation) if negatives else None
        self.null = MatchNull(background)
        self.space = cache(lambda length: SearchSpace(sequences, length))
        self.positions = cache(lambda length: Positions(sequences, self.space(length)))

    def test(
        self,
        log_odds: Floats,
        precision: Precision,
        occurrences: Occurrences | None = None,
        *,
        directly: bool = False,
    ) -> Enriched:
        """Test a matrix, [L, 4] or [L - 1, 16], under the model's `occurrences` or these.

        With `directly`, it is also tested against the negatives' own sites, if there are negatives.
        """
        contrast = self.contrast if directly else None
        grid = coarse_grid(log_odds, precision)
        trials = Trials(self.space(grid.length), occurrences or self.model.occurrences)
        if not trials.count:
            nothing = Sites(grid.length, np.empty(0, np.int64), np.empty(0, bool))
            return Enriched(nothing, np.empty(0), 0, contrasted=Contrasted() if contrast else None)
        limit = self.null.loss_at(grid, 0 if trials.occurrences == "oops" else 2)
        table = self.null.table(grid, limit, precision)
        rates = table.either_strand_p if self.model.both_strands else table.site_p
        largest = _LARGEST_RATE if self.model.localisation else 0
        limit = max(int(np.searchsorted(rates, max(largest, trials.largest_rate))) - 1, 0)

        def matches_in(space: SearchSpace) -> Matches:
            sites, losses = space.scan(grid, limit, self.model.both_strands)
            return Matches(sites, table.site_p[losses], np.maximum(rates[losses], 1e-300))

        matches = matches_in(trials.space)
        if self.model.localisation:
            found = self._localised(matches, trials)
        else:
            found = self._best_set(self._ranked(matches, trials), trials)
        if not contrast:
            return found
        if not (space := contrast.space(grid.length)).places:
            return replace(found, contrasted=Contrasted())
        many, other = trials.occurrences == "mops", matches_in(space)
        log_p = self._direct_log_p(contrast, matches, other, many, found.cluster)
        sites = contrast.count(other, found.site_p.max(initial=-1), many)
        predicted = sites * trials.space.places / space.places
        return replace(found, contrasted=Contrasted(log_p, sites, space.sequences, predicted))

    def chosen_log_p(self, found: Enriched) -> float:
        """`found.log_p`, allowing for the choice of the number of sites."""
        if self.model.occurrences == "oops":
            return found.log_p
        return log_best_of_counts_p(found.log_p, found.trials)

    def _direct_log_p(
        self, contrast: Contrast, own: Matches, other: Matches, many: bool, at: DenseRegion | None
    ) -> float:
        """With a densest region, the better of the tests inside it and everywhere."""
        log_p = contrast.log_p(own, other, many, self.model.conservation_weight)
        if at is None:
            return log_p
        if at.log_p < 0:
            inside = contrast.log_p(own, other, many, self.model.conservation_weight, at)
            log_p = min(log_p, inside + self.positions(own.sites.length).log_regions)
        return min(log_p + math.log(2), 0)

    def _localised(self, matches: Matches, trials: "Trials") -> Enriched:
        """The better of the plain test and one that favours the sites' densest region."""
        ranked = self._ranked(matches, trials)
        plain = self._best_set(ranked, trials)
        positions = self.positions(matches.sites.length)
        # A motif that is no more common than expected has few sites, yet its matches may cluster.
        offsets = self.sequences.offsets(ranked.sites.places)
        counts = (len(plain.sites), min(len(offsets), trials.space.sequences // 2))
        cluster = min((positions.cluster(offsets[:n]) for n in counts), key=lambda c: c.log_p)
        cluster = replace(cluster, log_p=min(cluster.log_p + math.log(len(counts)), 0))
        plain = replace(plain, log_p=min(plain.log_p + math.log(2), 0), cluster=cluster)
        if cluster.log_p == 0:
            return plain
        weights = positions.weights(cluster)
        rates = matches.rates / weights[self.sequences.offsets(matches.sites.places)]
        crowding = np.convolve(weights, np.ones(matches.sites.length - 1)).max()
        trials = replace(trials, crowding=float(crowding))
        local = self._best_set(self._ranked(replace(matches, rates=rates), trials), trials)
        log_p = local.log_p + math.log(2) + positions.log_regions
        return replace(local, log_p=log_p, cluster=cluster) if log_p < plain.log_p else plain

    def _ranked(self, matches: Matches, trials: "Trials") -> Matches:
        """The matches that may be sites together, best first, with their rates rounded up."""
        sites = matches.sites
        levels = np.ceil(np.log(matches.rates) * _LEVELS_PER_UNIT).astype(np.int64)
        # Ties go by a hash: taking the leftmost would make sites cluster.
        scrambled = (2 * sites.places + sites.is_minus) * 2654435761 & 0xFFFFFFFF
        order = np.argsort(levels << 32 | scrambled)
        slots, reach, room = sites.places[order], sites.length, len(self.sequences.codes)
        if trials.occurrences != "mops":
            slots, reach, room = self.sequences.owners[slots], 1, len(self.sequences)
        kept = np.empty(len(order), bool)
        keep_apart(slots.astype(np.int64), reach, np.zeros(room, bool), kept)
        order = order[kept]
        rates = np.exp(levels[order] / _LEVELS_PER_UNIT)
        return Matches(sites.take(order), matches.site_p[order], rates)

    def _best_set(self, ranked: Matches, trials: "Trials") -> Enriched:
        """Eq. 15 and 16. Equal matches are taken together or not at all."""
        counts = np.flatnonzero(np.diff(ranked.rates, append=np.inf)) + 1
        if trials.occurrences == "oops":
            counts = counts[-1:]
        if not len(counts):
            return Enriched(ranked.sites, ranked.site_p, trials.count)
        chances = trials.chances(ranked.rates[counts - 1])
        log_p = log_enrichment_p = log_binomial_tail(counts, trials.count, chances)
        if trials.occurrences == "oops" and counts[0] < trials.count:
            log_p[:] = 0
        log_conservation_p: Floats = np.zeros(len(counts))
        if self.conservation:
            surprisals = self.conservation.surprisals(ranked.sites.length)[ranked.sites.places]
            log_conservation_p = log_product_p(counts, surprisals.cumsum(dtype=float)[counts - 1])
            log_p = log_weighted_p(log_p, log_conservation_p, self.model.conservation_weight)
        best = log_p.argmin()
        count = counts[best] if log_p[best] < 0 or trials.occurrences == "oops" else 0
        return Enriched(
            ranked.sites.take(np.arange(count)),
            ranked.site_p[:count].copy(),
            trials.count,
            float(trials.count * chances[best]) if count else 0.0,
            float(log_p[best]),
            float(log_enrichment_p[best]),
            float(log_conservation_p[best]),
        )


@dataclass(frozen=True)
class Trials:
    """The binomial's trials: sequences or, with many sites to a sequence, positions.

    `crowding` is the weight of the earlier positions that overlap a site, if not 1 for each.
    """

    space: SearchSpace
    occurrences: Occurrences
    crowding: float | None = None

    @property
    def count(self) -> int:
        return self.space.places if self.occurrences == "mops" else self.space.sequences

    @property
    def largest_rate(self) -> float:
        """Beyond this, nearly every sequence has a match by chance."""
        each = self.space.places / self.space.sequences
        if self.occurrences == "oops":
            return (math.log(self.count) + 3) / each
        return min(3 / each, _LARGEST_RATE) if self.occurrences == "zoops" else _LARGEST_RATE / 2

    def chances(self, rates: Floats) -> Floats:
        """Eq. 18: a trial's chance of a match, given that at one position."""
        if self.occurrences == "mops":
            return rates
        each = self.space.places / self.space.sequences
        crowding = min(self.space.length, each) - 1 if self.crowding is None else self.crowding
        # Matches that cannot overlap exclude each other, so a first one is likelier than
        # independence would make it. This bounds its chance at each position.
        hazards = rates / np.maximum(1 - crowding * rates, rates * (1 + 1e-12))
        return -np.expm1(each * np.log1p(-hazards))
