"""Weight matrices (XXmotif 4.4 and 4.5): their sites and lengths refined, and like ones merged."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

import numpy as np

from motifshift.analyses.discovery.sequence_enrichment import (
    Enriched,
    Occurrences,
    SequenceEnrichment,
)
from motifshift.analyses.discovery.site_scan import Sites
from motifshift.analyses.motifs.similarity import SIMILAR, closest
from motifshift.arrays import Floats
from motifshift.model.motif import MatrixKind, Motif
from motifshift.nulls.matches import QUICK, Precision

SHORTEST = 5
# Eq. 20: a column multiplies the number of matrices by ten, in effect.
LOG_COLUMN_COST = math.log(10)

_REACH = 2
_LENGTHS_TRIED = 3
_LARGEST_SKEW = 0.12
# A column with more nats than this is never trimmed.
_FAINT = 0.2


@dataclass(frozen=True, eq=False)
class Candidate:
    """A matrix of base frequencies and what it finds. `is_settled` once refinement cannot help."""

    frequencies: Floats
    found: Enriched
    is_settled: bool = False

    @property
    def log_e(self) -> float:
        return self.found.log_p + len(self.frequencies) * LOG_COLUMN_COST


@dataclass(frozen=True)
class Overlap:
    """The share of sites that motifs must have in common to merge: of both, or of either."""

    share: float
    of_both: bool = False


@dataclass(frozen=True)
class Refiner:
    """`smoothing` is the pseudocounts, as a share of the sites.

    With `directly`, matrices are also tested against the negatives' own sites.
    """

    enrichment: SequenceEnrichment
    occurrences: Occurrences
    smoothing: float
    longest: int
    precision: Precision = QUICK
    directly: bool = False

    def test(self, frequencies: Floats) -> Candidate:
        background = self.enrichment.null.frequencies(1)
        log_odds = np.log((frequencies / background + self.smoothing) / (1 + self.smoothing))
        found = self.enrichment.test(
            log_odds, self.precision, self.occurrences, directly=self.directly
        )
        return Candidate(frequencies, found)

    def fit(self, sites: Sites) -> Candidate:
        """The matrix of these sites, and the sites that it finds in turn."""
        return self.test(self.frequencies(sites))

    def frequencies(self, sites: Sites) -> Floats:
        """A site that reaches an unknown base counts as background there."""
        counts = sites.counts(self.enrichment.sequences)
        total = max(len(sites), 1)
        missing = total - counts.sum(axis=1, keepdims=True)
        return (counts + missing * self.enrichment.null.frequencies(1)) / total

    def refine(self, candidate: Candidate) -> Candidate:
        """One round: the same length and the most promising others, each fitted twice."""
        sites = candidate.found.sites
        if candidate.is_settled or not len(sites):
            return Candidate(candidate.frequencies, candidate.found, True)
        best = candidate
        for before, after in [(0, 0), *self._promising_changes(sites)]:
            first = self.fit(sites.widened(before, after))
            best = min(best, first, self.fit(first.found.sites), key=by_e_value)
        best = min([best, *self._as_palindrome(best.found.sites)], key=by_e_value)
        # Smaller gains are within the error of the quick match p-values.
        is_settled = best.log_e > candidate.log_e - 0.2 + 0.002 * candidate.found.log_p
        return Candidate(best.frequencies, best.found, is_settled)

    def trimmed(self, candidate: Candidate) -> Floats:
        """Its matrix without the end columns that are as the background is, but for chance."""
        frequencies = candidate.frequencies
        odds = np.maximum(frequencies, 1e-9) / self.enrichment.null.frequencies(1)
        information = (frequencies * np.log(odds)).sum(axis=1).round(9)
        by_chance = 3 * LOG_COLUMN_COST / max(len(candidate.found.sites), 1)
        kept = np.flatnonzero(information > min(by_chance, _FAINT))
        if not len(kept) or kept[-1] + 1 - kept[0] < SHORTEST:
            return frequencies
        return frequencies[kept[0] : kept[-1] + 1]

    def merge(self, candidates: Iterable[Candidate], overlap: Overlap) -> list[Candidate]:
        """Best first. Each takes in the worse ones that are like it, if that improves it."""
        kept: list[Candidate] = []
        for candidate in sorted(candidates, key=by_e_value):
            for at, better in enumerate(kept):
                if (joined := self._joined(better, candidate, overlap)) is not None:
                    merged = self.fit(joined)
                    kept[at] = merged if merged.log_e < better.log_e else better
                    break
            else:
                kept.append(candidate)
        return sorted(kept, key=by_e_value)

    def _as_palindrome(self, sites: Sites) -> list[Candidate]:
        """A near palindrome made exact. Sites each take their better strand, which skews a fit."""
        if not self.enrichment.model.both_strands:
            return []
        wide = self.frequencies(sites.widened(_REACH, _REACH))
        frames = [_frame(wide, *change) for change in self._changes(sites) if not all(change)]
        skews = [np.abs(frame - frame[::-1, ::-1]).mean().round(9) for frame in frames]
        if min(skews, default=1) > _LARGEST_SKEW:
            return []
        frame = frames[np.argmin(skews)]
        return [self.test((frame + frame[::-1, ::-1]) / 2)]

    def _changes(self, sites: Sites) -> list[tuple[int, int]]:
        """The numbers of columns that may be added before and after; below 0 they are taken off."""
        return [
            (before, after)
            for before, after in product(range(-_REACH, _REACH + 1), repeat=2)
            if SHORTEST <= sites.length + before + after <= max(self.longest, sites.length)
        ]

    def _promising_changes(self, sites: Sites) -> list[tuple[int, int]]:
        """The changes whose columns have the most information for their cost."""
        frequencies = self.frequencies(sites.widened(_REACH, _REACH))
        odds = np.maximum(frequencies, 1e-9) / self.enrichment.null.frequencies(1)
        gains = len(sites) * (frequencies * np.log(odds)).sum(axis=1) - LOG_COLUMN_COST
        changes = [change for change in self._changes(sites) if any(change)]
        changes.sort(key=lambda change: -round(_frame(gains, *change).sum(), 6))
        return changes[:_LENGTHS_TRIED]

    def _joined(self, better: Candidate, worse: Candidate, overlap: Overlap) -> Sites | None:
        """The sites of both in the frame of the better, if they meet the three criteria."""
        own, other = better.found.sites, worse.found.sites
        shared = other.overlapping(own)
        if not shared or shared < overlap.share * (max if overlap.of_both else min)(
            len(own), len(other)
        ):
            return None
        (match,) = closest([_as_motif(better)], [_as_motif(worse)], cover=0)
        if match is None or match.distance >= SIMILAR:
            return None
        if match.is_reverse and not self.enrichment.model.both_strands:
            return own
        other = other.flipped() if match.is_reverse else other
        other = other.widened(match.offset, own.length - other.length - match.offset)
        new = other.take(~np.isin(other.places, own.places))
        places, is_minus = np.append(own.places, new.places), np.append(own.is_minus, new.is_minus)
        return Sites(own.length, places, is_minus)


def _frame(widened: Floats, before: int, after: int) -> Floats:
    return widened[_REACH - before : len(widened) - _REACH + after]


def by_e_value(candidate: Candidate) -> float:
    """Rounded, so that the last digits, which differ between processors, settle no ties."""
    return round(candidate.log_e, 6)


def _as_motif(candidate: Candidate) -> Motif:
    return Motif("", "", candidate.frequencies, MatrixKind.PROBABILITIES)
