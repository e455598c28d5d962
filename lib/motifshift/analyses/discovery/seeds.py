"""Seeds (XXmotif 4.2): 5-mers, and gapped palindromes and tandems of two 3-mers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Literal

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
from motifshift.analyses.discovery.sequence_enrichment import SequenceEnrichment
from motifshift.arrays import Codes, Flags, Floats, Ints
from motifshift.model.background import MAX_ORDER
from motifshift.model.dna import UNKNOWN
from motifshift.model.ragged import Ragged, starts_of
from motifshift.nulls.order_statistics import log_binomial_tail

SeedKind = Literal["fivemers", "palindromes", "tandems"]

LARGEST_GAP = 11
SEEDS_PER_WORD = 5
# Seeds are taken best first until they have this many sites: all of them, up to about 1 Mb.
_SITE_BUDGET = 24_000_000
_FEWEST_SEEDS = 300
_SITES_AT_ONCE = 1 << 20


@dataclass(frozen=True, eq=False)
class _Seeds:
    """Seeds whose letters lie at the same `columns`.

    `words` is [seeds, 4]: the numbers of the plain words that match, padded with one past the last.
    """

    columns: tuple[int, ...]
    letters: Codes
    words: Ints
    chances: Floats
    counts: Ints
    log_e: Floats


def seed_patterns(
    enrichment: SequenceEnrichment, text: Codes, kinds: Sequence[SeedKind], longest: int
) -> Iterator[Patterns]:
    """The seeds to extend, in batches of bounded size."""
    gapped = tuple(kind for kind in kinds if kind != "fivemers")
    groups = [_rate(enrichment, text, (0, 1, 2, 3, 4), ("fivemers",))] * ("fivemers" in kinds)
    for gap in range(min(LARGEST_GAP, longest - 6) + 1 if gapped else 0):
        groups.append(_rate(enrichment, text, (0, 1, 2, 3 + gap, 4 + gap, 5 + gap), gapped))
    log_e = np.concatenate([group.log_e for group in groups])
    order = np.argsort(log_e, kind="stable")
    spent = np.cumsum(np.concatenate([group.counts for group in groups])[order])
    affordable = np.zeros(len(order), bool)
    affordable[order[: max(int(np.searchsorted(spent, _SITE_BUDGET)), _FEWEST_SEEDS)]] = True
    bounds = np.cumsum([len(group.log_e) for group in groups])
    for group, chosen in zip(groups, np.split(affordable, bounds[:-1]), strict=True):
        if chosen.any():
            yield from _with_sites(group, np.flatnonzero(chosen), enrichment, text, longest)


def _rate(
    enrichment: SequenceEnrichment,
    text: Codes,
    columns: tuple[int, ...],
    kinds: tuple[SeedKind, ...],
) -> _Seeds:
    """The best few degenerate seeds of each plain one, by eq. 30."""
    both_strands = enrichment.model.both_strands
    letters, words, is_palindrome = _candidates(kinds, both_strands)
    past = 4 ** len(columns)
    word_counts = np.bincount(_words_at(text, columns, both_strands), minlength=past + 1)
    word_counts[past] = 0
    counts = word_counts[words].sum(axis=1)
    chances = np.append(_word_chances(enrichment, columns), 0)[words].sum(axis=1)
    # On both strands, a palindrome finds each of its sites twice.
    twice = 1 + (is_palindrome & both_strands)
    places = int(word_counts.sum()) // (1 + both_strands)
    log_p = log_binomial_tail(counts // twice, places, chances * (1 + both_strands) / twice)
    log_e = log_p + len(columns) * LOG_LETTER_COST + (columns[-1] + 1 - len(columns)) * LOG_GAP_COST
    is_plain_seed = np.zeros(past + 1, bool)
    is_plain_seed[words[words[:, 1] == past, 0]] = True
    seeds, slots = np.nonzero(is_plain_seed[words] & (counts[:, None] > 1))
    chosen = np.unique(seeds[best_of_each(words[seeds, slots], log_e[seeds], SEEDS_PER_WORD)])
    chosen = chosen[np.argsort(log_e[chosen], kind="stable")]
    return _Seeds(
        columns, letters[chosen], words[chosen], chances[chosen], counts[chosen], log_e[chosen]
    )


def best_of_each(groups: Ints, values: Floats, count: int) -> Ints:
    """The indices of each group's few smallest values."""
    order = np.lexsort((values, groups))
    ranks = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[ranks < count]


@cache
def _candidates(kinds: tuple[SeedKind, ...], both_strands: bool) -> tuple[Codes, Ints, Flags]:
    """Letters with at most two degenerate, their words, and whether they are palindromes."""
    size = 5 if "fivemers" in kinds else 3
    letters = LETTERS[np.indices((len(LETTERS),) * size).reshape(size, -1).T]
    if size == 3:
        second = {"palindromes": COMPLEMENTS[letters[:, ::-1]], "tandems": letters}
        letters = np.unique(np.vstack([np.hstack([letters, second[k]]) for k in kinds]), axis=0)
    letters = letters[(MATCHES.sum(axis=1)[letters] > 1).sum(axis=1) <= 2]
    digits = 16 ** np.arange(letters.shape[1])
    forward, reverse = letters @ digits, COMPLEMENTS[letters[:, ::-1]] @ digits
    kept = (forward <= reverse) | (not both_strands)
    letters = letters[kept]
    digits = 4 ** np.arange(letters.shape[1])[::-1]
    low = MATCHES.argmax(axis=1)[letters]
    rises = (3 - MATCHES[:, ::-1].argmax(axis=1)[letters] - low) * digits
    small, large = np.sort(rises, axis=1)[:, -2:].T
    words = (low @ digits)[:, None] + np.column_stack([0 * large, large, small, large + small])
    words[large == 0, 1:] = words[small == 0, 2:] = 4 ** letters.shape[1]
    return letters, words, (forward == reverse)[kept]


def _word_chances(enrichment: SequenceEnrichment, columns: tuple[int, ...]) -> Floats:
    """Halves too far apart for the longest background word are taken as independent."""
    frequencies = enrichment.null.frequencies
    span = columns[-1] + 1
    if span == len(columns):
        return frequencies(span)
    if span <= MAX_ORDER + 1:
        return frequencies(span).reshape(64, -1, 64).sum(axis=1).ravel()
    return np.outer(frequencies(3), frequencies(3)).ravel()


def _words_at(text: Codes, columns: tuple[int, ...], both_strands: bool) -> Ints:
    """The word that starts at each index, or one past the last where a base is unknown."""
    size = len(text) - columns[-1] if both_strands else len(text) // 2
    words, seen = np.zeros(size, np.uint16), np.zeros(size, np.uint8)
    for column in columns:
        words <<= 2
        words |= text[column : column + size]
        seen |= text[column : column + size]
    words[seen >= UNKNOWN] = 4 ** len(columns)
    return words


def _with_sites(
    seeds: _Seeds, rows: Ints, enrichment: SequenceEnrichment, text: Codes, longest: int
) -> Iterator[Patterns]:
    span = seeds.columns[-1] + 1
    words = _words_at(text, seeds.columns, enrichment.model.both_strands)
    is_wanted = np.zeros(4 ** len(seeds.columns) + 1, bool)
    is_wanted[seeds.words[rows]] = True
    is_wanted[-1] = False
    indices = np.flatnonzero(is_wanted[words])
    words = words[indices]
    # A key orders sites along the forward strand; its last bit is set on the minus strand.
    keys = np.where(indices < len(text) // 2, 2 * indices, 2 * (len(text) - indices - span) + 1)
    by_word = Ragged(
        keys[np.argsort(words, kind="stable")],
        starts_of(np.bincount(words, minlength=len(is_wanted))),
    )
    batches = np.cumsum(seeds.counts[rows]) // _SITES_AT_ONCE
    for first, last in pairwise([*np.flatnonzero(np.diff(batches, prepend=-1)), len(rows)]):
        batch = rows[first:last]
        keys = by_word.take(seeds.words[batch].ravel()).values
        starts = starts_of(seeds.counts[batch])
        for start, end in pairwise(starts.tolist()):
            keys[start:end].sort()
        sites = np.where(keys & 1, len(text) - span - (keys >> 1), keys >> 1)
        masks = np.zeros((len(batch), longest), np.uint8)
        masks[:, :span] = GAP
        masks[:, seeds.columns] = seeds.letters[batch]
        yield Patterns(masks, seeds.chances[batch], Ragged(sites, starts))
