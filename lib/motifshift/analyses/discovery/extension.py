"""Beam search (XXmotif 4.3): seeds grow by a letter, past up to three gaps, while E improves."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from motifshift.analyses.discovery.patterns import (
    COMPLEMENTS,
    GAP,
    LETTERS,
    LOG_GAP_COST,
    LOG_LETTER_COST,
    MATCHES,
    Patterns,
)
from motifshift.analyses.discovery.seeds import best_of_each
from motifshift.analyses.discovery.sequence_enrichment import SequenceEnrichment, Trials
from motifshift.arrays import Codes, Floats, Ints
from motifshift.kernels.pattern_counts import (
    EXTENSIONS,
    GAPS,
    count_neighbours,
    extend_sites,
    neighbour_chances,
)
from motifshift.model.ragged import Ragged
from motifshift.nulls.order_statistics import log_binomial_tail

BEAM = 3

_GAP_SIZES = np.arange(EXTENSIONS) % GAPS
# [set of bases, letter]: whether the letter matches any of them.
_ANY_MATCH = (np.arange(16)[:, None] & LETTERS > 0).astype(float)
_COMPLEMENT_BYTES = COMPLEMENTS.tobytes().ljust(256)


class Grown(NamedTuple):
    """A pattern's ln E, its span, its sites in the text, and how many of them chance would give."""

    log_e: float
    span: int
    indices: Ints
    expected: float


class Extender:
    """Grows batches of seeds. A pattern that an earlier seed reached is not followed again."""

    def __init__(self, enrichment: SequenceEnrichment, text: Codes) -> None:
        sequences, null = enrichment.sequences, enrichment.null
        many = enrichment.model.occurrences == "mops"
        self._text = text
        self._strands = 1 + enrichment.model.both_strands
        self._trials = Trials(enrichment.space(5), "mops" if many else "zoops")
        ends = (sequences.starts + sequences.lengths).astype(np.int32)
        self._ends = ends[:0] if many else ends[sequences.owners]
        self._order = null.order
        self._words = np.concatenate([null.frequencies(size + 1) for size in range(null.order + 1)])
        self._seen: set[bytes] = set()

    def extend(self, patterns: Patterns) -> Iterator[Grown]:
        """Each pattern on the way that no extension improves."""
        seeds = np.arange(len(patterns))
        while len(patterns):
            own_log_e, log_e, chances = self._rate(patterns)
            better = log_e < own_log_e[:, None, None]
            spans = patterns.spans
            expected = patterns.chances * self._strands * self._trials.space.places
            for row in np.flatnonzero(~better.any(axis=(1, 2))).tolist():
                indices = patterns.sites[row].astype(np.int32)
                yield Grown(own_log_e[row], spans[row], indices, expected[row])
            options = np.flatnonzero(better)
            parents = options // better[0].size
            options = options[best_of_each(seeds[parents], log_e.ravel()[options], BEAM)]
            parents, extensions, letters = np.unravel_index(options, better.shape)
            gaps = _GAP_SIZES[extensions]
            offsets = np.where(extensions < GAPS, spans[parents] + gaps, -1 - gaps)
            masks = _extended(patterns.masks[parents], spans[parents], offsets, LETTERS[letters])
            new = [row for row, mask in enumerate(masks) if self._is_new(mask)]
            steps = np.column_stack([parents, offsets, LETTERS[letters]])[new]
            sites = self._matching(patterns.sites, steps)
            patterns = Patterns(masks[new], chances.ravel()[options[new]], sites)
            seeds = seeds[parents[new]]

    def _rate(self, patterns: Patterns) -> tuple[Floats, Floats, Floats]:
        """Each pattern's ln E; and ln E and chance of its extensions, [patterns, where, letter]."""
        spans, sites, costs = patterns.spans, patterns.sites, patterns.log_costs
        groups = np.zeros((len(patterns), EXTENSIONS, 16), np.int64)
        count_neighbours(self._text, self._ends, sites.values, sites.starts, spans, groups)
        weights = np.zeros((len(patterns), EXTENSIONS, 4))
        neighbour_chances(patterns.masks, spans, self._words, self._order, weights)
        weights *= patterns.chances[:, None, None] / weights.sum(axis=2, keepdims=True)
        chances = weights @ MATCHES[LETTERS].T
        log_e = self._log_p(groups @ _ANY_MATCH, chances)
        log_e += (costs[:, None] + LOG_LETTER_COST + _GAP_SIZES * LOG_GAP_COST)[:, :, None]
        log_e[spans[:, None] + _GAP_SIZES >= patterns.masks.shape[1]] = np.inf
        # A palindrome's two strands are one chance, not two.
        own_chances = patterns.chances / np.where(patterns.is_palindrome, self._strands, 1)
        own_log_e = self._log_p(groups[:, 0].sum(axis=1), own_chances) + costs
        # Rounding keeps the last digits, which differ between processors, from settling ties.
        return own_log_e.round(6), log_e.round(6), chances

    def _log_p(self, counts: Ints, chances: Floats) -> Floats:
        rates = np.clip(self._strands * chances, 1e-300, 1)
        return log_binomial_tail(counts, self._trials.count, self._trials.chances(rates))

    def _is_new(self, masks: Codes) -> bool:
        key = masks.tobytes().rstrip(b"\0")
        if self._strands == 2:
            key = min(key, key[::-1].translate(_COMPLEMENT_BYTES))
        is_new = key not in self._seen
        self._seen.add(key)
        return is_new

    def _matching(self, sites: Ragged, steps: Ints) -> Ragged:
        values = np.empty(sites.lengths[steps[:, 0]].sum(), np.int64)
        starts = np.empty(len(steps) + 1, np.int64)
        extend_sites(self._text, sites.values, sites.starts, steps, values, starts)
        return Ragged(values[: starts[-1]], starts)


def _extended(masks: Codes, spans: Ints, offsets: Ints, letters: Codes) -> Codes:
    """Each pattern with a letter at an offset outside it, and gaps between."""
    columns = np.arange(masks.shape[1]) + np.minimum(offsets, 0)[:, None]
    inside = (columns >= 0) & (columns < spans[:, None])
    longer = np.where(columns < offsets[:, None], GAP, 0) | np.where(columns < 0, GAP, 0)
    longer = np.where(inside, np.take_along_axis(masks, columns.clip(0), axis=1), longer)
    return np.where(columns == offsets[:, None], letters[:, None], longer).astype(np.uint8)
