"""Discovery from end to end: seeds, extension, then refinement and merging until they settle."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, filterfalse, islice

import numpy as np

from motifshift.analyses.discovery.extension import Extender, Grown
from motifshift.analyses.discovery.findings import Finding
from motifshift.analyses.discovery.patterns import both_strands_of, placed
from motifshift.analyses.discovery.refinement import (
    LOG_COLUMN_COST,
    Candidate,
    Overlap,
    Refiner,
    by_e_value,
)
from motifshift.analyses.discovery.seeds import SeedKind, seed_patterns
from motifshift.analyses.discovery.sequence_enrichment import Enriched, SequenceEnrichment
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Floats
from motifshift.model.motif import MatrixKind, Motif
from motifshift.nulls.matches import FINE
from motifshift.nulls.order_statistics import log_product_p

OVERLAPS = {"high": Overlap(0.4, of_both=True), "medium": Overlap(0.4), "low": Overlap(0.2)}

_LEADERS, _ROUNDS_APART = 4, 3
_MOST_ROUNDS = 20
# Matrices tried for each one that is refined, if most are common in the negatives.
_MOST_STARTS = 15
# Eq. 20 counts the matrices of one length, and too few of them: on random sequences, it gives the
# best motif an E-value below 0.05 in most runs. With this factor, that is rare.
_LOG_SEARCH_COST = math.log(1_000)
# A matrix is fitted to the input and not to the negatives, which flatters it in the direct test.
# This factor, and a quarter of each column's cost, were set by `benchmarks/discovery.py null`.
_LOG_FIT_COST = math.log(100)


@dataclass(frozen=True)
class Search:
    seed_kinds: Sequence[SeedKind] = ("fivemers", "palindromes", "tandems")
    starts: Sequence[Floats] = ()
    max_length: int = 20
    smoothing: float = 0.1
    merge_threshold: str = "medium"
    max_motifs: int = 10
    max_e: float = 1.0

    @property
    def overlap(self) -> Overlap:
        return OVERLAPS[self.merge_threshold]


def discover(enrichment: SequenceEnrichment, search: Search, threads: int = 1) -> list[Finding]:
    """The motifs, best first, each with its E-value and the base frequencies of its sites."""
    # Until a matrix is good, some sequence always lacks a match, and oops sees no progress.
    occurrences = enrichment.model.occurrences
    refiner = Refiner(
        enrichment,
        "mops" if occurrences == "mops" else "zoops",
        search.smoothing,
        search.max_length,
    )
    field = 2 * max(search.max_motifs, Search.max_motifs) + 10
    if search.starts:
        candidates = list(map_ordered(refiner.test, search.starts, threads))
    else:
        first = _first_matrices(_patterns(enrichment, search), replace(refiner, directly=True))
        first = filterfalse(_is_in_negatives, islice(first, _MOST_STARTS * field))
        candidates = sorted(islice(first, 3 * field), key=by_e_value)
        # Merged at once, the best motif would have one start, which may lead to a local optimum.
        for _ in range(_ROUNDS_APART):
            candidates[:_LEADERS] = map_ordered(refiner.refine, candidates[:_LEADERS], threads)
        candidates = refiner.merge(candidates, search.overlap)[:field]
    candidates = _settled(candidates, refiner, search, threads)
    refiner = replace(refiner, occurrences=occurrences)
    if occurrences == "oops":
        tested = (refiner.test(candidate.frequencies) for candidate in candidates)
        candidates = _settled(list(tested), refiner, search, threads)
    final = replace(refiner, precision=FINE, directly=True)
    # Empty columns can profit from the noise in a background of high order.
    matrices = (final.trimmed(c) if enrichment.contrast else c.frequencies for c in candidates)
    candidates = list(map_ordered(final.test, matrices, threads))
    ranked = sorted((_log10_e(c, enrichment), at) for at, c in enumerate(candidates))
    passing = [
        (candidates[at].found, log10_e)
        for log10_e, at in ranked
        if log10_e <= math.log10(search.max_e) and len(candidates[at].found.sites)
    ]
    return [
        _discovered(number, found, log10_e, refiner)
        for number, (found, log10_e) in enumerate(passing[: search.max_motifs], 1)
    ]


def _patterns(enrichment: SequenceEnrichment, search: Search) -> list[Grown]:
    """The extended patterns, best first."""
    if not enrichment.space(5).places:
        return []
    text = both_strands_of(enrichment.sequences)
    batches = seed_patterns(enrichment, text, search.seed_kinds, search.max_length)
    patterns = chain.from_iterable(map(Extender(enrichment, text).extend, batches))
    return sorted(patterns, key=lambda grown: grown.log_e + _log_other_evidence(grown, enrichment))


def _log_other_evidence(pattern: Grown, enrichment: SequenceEnrichment) -> float:
    """What a pattern's positions and conservation add to its ln E, roughly."""
    log_p = 0.0
    if not (enrichment.model.localisation or enrichment.conservation):
        return log_p
    sites = placed(pattern.indices, pattern.span, enrichment.sequences)
    if enrichment.model.localisation and enrichment.space(sites.length).places:
        offsets = enrichment.sequences.offsets(sites.places)
        log_p += enrichment.positions(sites.length).cluster(offsets).log_p
    if enrichment.conservation:
        total = enrichment.conservation.surprisals(sites.length)[sites.places].sum(dtype=float)
        log_conservation_p = log_product_p(np.array([len(sites)]), np.array([total]))[0]
        log_p += enrichment.model.conservation_weight * log_conservation_p
    return log_p


def _first_matrices(patterns: Iterable[Grown], refiner: Refiner) -> Iterator[Candidate]:
    """A matrix for each pattern, unless the sites of earlier ones explain half of its excess."""
    sequences = refiner.enrichment.sequences
    covered = np.zeros(len(sequences.codes), bool)
    by_chance = 0.0
    for pattern in patterns:
        sites = placed(pattern.indices, pattern.span, sequences)
        inside = np.count_nonzero(covered[sites.places + sites.length // 2]) / len(sites)
        excess = max(1 - pattern.expected / len(sites), 0.2)
        if inside - by_chance <= excess / 2 * (1 - by_chance):
            candidate = refiner.fit(sites)
            yield candidate
            for each in (sites, candidate.found.sites):
                covered[each.places[:, None] + np.arange(each.length)] = True
            by_chance = min(np.count_nonzero(covered) / sequences.known_bases, 0.9)


def _is_in_negatives(candidate: Candidate) -> bool:
    """Whether they explain half of its excess. Pieces of Alu would otherwise fill the field."""
    found = candidate.found
    halfway = (len(found.sites) + found.expected) / 2
    return found.contrasted is not None and found.contrasted.predicted > halfway


def _settled(
    candidates: list[Candidate], refiner: Refiner, search: Search, threads: int
) -> list[Candidate]:
    for _ in range(_MOST_ROUNDS):
        if all(candidate.is_settled for candidate in candidates):
            break
        candidates = refiner.merge(map_ordered(refiner.refine, candidates, threads), search.overlap)
    return candidates


def _log10_e(candidate: Candidate, enrichment: SequenceEnrichment) -> float:
    """Eq. 20 with its logarithm halved, as section 3.5 ends; no less than the direct test's."""
    found, columns = candidate.found, len(candidate.frequencies)
    log_e = (enrichment.chosen_log_p(found) + _LOG_SEARCH_COST + columns * LOG_COLUMN_COST) / 2
    if found.contrasted:
        direct = found.contrasted.log_p + _LOG_FIT_COST + columns * LOG_COLUMN_COST / 4
        log_e = _weaker(log_e, direct)
    return log_e / math.log(10)


def _weaker(first: float, second: float) -> float:
    """At least the larger of two ln E. If both are below 0, the other still has a say.

    Strong motifs have next to no sites in the negatives, so that one site more or less would
    otherwise decide their order.
    """
    if max(first, second) >= 0:
        return max(first, second)
    return -first * second / math.hypot(first, second)


def _discovered(number: int, found: Enriched, log10_e: float, refiner: Refiner) -> Finding:
    """Turned so that most sites are on the plus strand, as those of a TATA box should be."""
    if found.sites.is_minus.mean() > 0.5:
        found = replace(found, sites=found.sites.flipped())
    frequencies = refiner.frequencies(found.sites)
    motif = Motif("", "", frequencies, MatrixKind.PROBABILITIES, len(found.sites), log10_e)
    return Finding(replace(motif, id=f"{number}-{motif.consensus()}"), found)
