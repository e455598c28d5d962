import re
from itertools import product

import numpy as np
import pytest

from motifshift.analyses.discovery.extension import Extender
from motifshift.analyses.discovery.patterns import IUPAC, MATCHES, both_strands_of
from motifshift.analyses.discovery.seeds import _candidates, seed_patterns
from motifshift.kernels.pattern_counts import count_neighbours, neighbour_chances
from motifshift.model.background import Background
from motifshift.model.dna import decode
from tests.sequence_sets import enrichment_of, plant, random_texts

KINDS = ("fivemers", "palindromes", "tandems")


def plain_sites(masks, text):
    bases = ("".join(np.array(list("ACGT"))[MATCHES[m] > 0]) for m in masks if m)
    pattern = "".join("." if len(each) == 4 else f"[{each}]" for each in bases)
    return [match.start() for match in re.finditer(f"(?={pattern})", decode(text))]


def chance_of(masks, background):
    chances = background.frequencies(len(masks)).reshape((4,) * len(masks))
    return chances[np.ix_(*(np.flatnonzero(MATCHES[mask]) for mask in masks))].sum()


@pytest.fixture(scope="module")
def planted():
    random = np.random.default_rng(0)
    texts = [*random_texts(random, 30, 60), "ACGTNACGTAC"]
    plant(random, texts, "TGCRTNNNNACGGA", range(30))
    enrichment = enrichment_of(texts)
    return enrichment, both_strands_of(enrichment.sequences)


def test_seeds_have_at_most_two_degenerate_letters():
    assert len(_candidates(("fivemers",), False)[0]) == 4**5 + 5 * 6 * 4**4 + 10 * 6**2 * 4**3
    letters = _candidates(("palindromes",), False)[0]
    assert len(letters) == 4**3 + 3 * 6 * 4**2
    assert "CARYTG" in {"".join(IUPAC[mask] for mask in row) for row in letters}


def test_seeds_have_the_sites_and_chances_that_a_plain_search_gives(planted):
    enrichment, text = planted
    background = Background(enrichment.null.frequencies(3))
    spans = set()
    for seeds in seed_patterns(enrichment, text, KINDS, 20):
        spans.add(span := seeds.spans[0])
        for row in range(0, len(seeds), 40):
            assert sorted(seeds.sites[row]) == plain_sites(seeds.masks[row], text)
            if span <= 9:
                expected = chance_of(seeds.masks[row, :span], background)
                assert seeds.chances[row] == pytest.approx(expected)
    assert spans == set(range(5, 18))


def test_neighbours_are_counted_once_in_a_sequence(planted):
    enrichment, text = planted
    sequences = enrichment.sequences
    seeds = next(seed_patterns(enrichment, text, KINDS, 20))
    ends = (sequences.starts + sequences.lengths).astype(np.int32)[sequences.owners]
    counts = np.zeros((len(seeds), 8, 16), np.int64)
    count_neighbours(text, ends, seeds.sites.values, seeds.sites.starts, seeds.spans, counts)
    for row, gap, is_before, mask in product(range(3), range(4), (0, 1), (1, 6)):
        own, added = [*seeds.masks[row, :5]], [15] * gap + [mask]
        sites = np.array(plain_sites(added[::-1] + own if is_before else own + added, text), int)
        owners = sequences.owners[np.minimum(sites, len(text) - 1 - sites)]
        assert counts[row, 4 * is_before + gap] @ (np.arange(16) & mask > 0) == len(set(owners))


def test_a_neighbour_s_chance_is_given_the_letters_within_the_order():
    background = Background.from_words(np.random.default_rng(0).dirichlet([2] * 4**7))
    words = np.concatenate([background.frequencies(size) for size in range(1, 8)])
    own, weights = [1, 5, 8], np.zeros((1, 8, 4))
    neighbour_chances(np.array([own], np.uint8), np.array([3]), words, 6, weights)
    for gap, is_before, base in product(range(4), (0, 1), range(4)):
        added = [15] * gap + [1 << base]
        expected = chance_of(added[::-1] + own if is_before else own + added, background)
        assert weights[0, 4 * is_before + gap, base] == pytest.approx(expected)


def test_extension_crosses_gaps_to_a_planted_pattern(planted):
    enrichment, text = planted
    extender = Extender(enrichment, text)
    grown = [p for s in seed_patterns(enrichment, text, KINDS, 20) for p in extender.extend(s)]
    best = min(grown, key=lambda pattern: pattern.log_e)
    assert (best.span, len(best.indices)) == (14, 30)
