import numpy as np
import pytest

from motifshift.analyses.discovery.ranking import Ranker
from motifshift.analyses.discovery.search import Search, discover
from motifshift.model.background import Background, count_words
from tests.sequence_sets import (
    enrichment_of,
    motif_of,
    mutated,
    plant,
    random_motifs,
    random_texts,
    reverse,
    sequences_of,
    text_with_gc,
)

WORD = "TGACGGTCAA"
MODELS = [{}, {"occurrences": "mops"}, {"occurrences": "oops"}, {"localisation": True}]


@pytest.fixture
def random():
    return np.random.default_rng(0)


def row(texts, negatives, relatives=None, negative_relatives=None, **model):
    negatives = sequences_of(negatives, negative_relatives)
    enrichment = enrichment_of(texts, relatives, Background.uniform(), negatives, **model)
    return Ranker(enrichment).table([motif_of(WORD)]).row(0, named=True)


def planted(random, count, length, carriers, at=None):
    texts = random_texts(random, count, length)
    plant(random, texts, WORD, range(carriers), at)
    return texts


def patchy(random, count, length):
    """Each sequence has a GC content of its own, so sites come in clumps."""
    return [text_with_gc(random, length, share) for share in random.uniform(0.2, 0.8, count)]


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_a_motif_must_be_rarer_in_the_negatives(random, model):
    texts = planted(random, 60, 80, 60)
    shared = row(texts, planted(random, 90, 80, 90), **model)
    assert shared["log10_enrichment_p"] < -50
    assert shared["p_value"] > 0.05
    assert shared["negative_sites"] == shared["negatives"] == 90
    assert row(texts, planted(random, 90, 80, 5), **model)["p_value"] < 1e-15


@pytest.mark.parametrize("occurrences", ["zoops", "mops"])
@pytest.mark.parametrize("shape", [(200, 100), (20, 100), (30, 1_500), (600, 30)], ids=str)
def test_negatives_of_any_number_and_length_are_fair(random, shape, occurrences):
    p_values = []
    for _ in range(10):
        texts, negatives = patchy(random, 200, 100), sequences_of(patchy(random, *shape))
        enrichment = enrichment_of(texts, negatives=negatives, occurrences=occurrences)
        table = Ranker(enrichment).table(random_motifs(random, 20))
        p_values += (10 ** table["log10_negatives_p"]).to_list()
    assert np.mean(np.array(p_values) < 0.05) <= 0.05
    assert min(p_values) > 0.05 / len(p_values)


def test_many_sites_count_when_every_sequence_has_one(random):
    texts, negatives = planted(random, 40, 100, 40, 0), planted(random, 40, 100, 40, 0)
    for at in (30, 60):
        plant(random, texts, WORD, range(40), at)
    assert row(texts, negatives)["p_value"] > 0.05
    assert row(texts, negatives, occurrences="mops")["p_value"] < 1e-10


def test_one_tandem_repeat_is_not_enrichment(random):
    texts = [WORD * 30, *random_texts(random, 49, 300)]
    result = row(texts, random_texts(random, 200, 300), occurrences="mops")
    assert result["log10_enrichment_p"] < -30
    assert result["p_value"] > 0.05


def test_the_negatives_are_searched_on_the_same_strands(random):
    texts = planted(random, 50, 60, 30)
    negatives = list(map(reverse, planted(random, 50, 60, 30)))
    assert row(texts, negatives)["p_value"] > 0.05
    assert row(texts, negatives, both_strands=False)["p_value"] < 1e-6


def test_a_position_counts_unless_the_negatives_share_it(random):
    texts = planted(random, 100, 200, 50, 150)
    for length, carriers in ((200, 50), (100, 25)):
        spread = planted(random, 100, length, carriers)
        assert row(texts, spread)["p_value"] > 0.05
        assert row(texts, spread, localisation=True)["p_value"] < 1e-8
    assert row(texts, planted(random, 100, 200, 50, 150), localisation=True)["p_value"] > 0.05


def test_conservation_counts_unless_the_negatives_share_it(random):
    def aligned(spared):
        texts = planted(random, 60, 100, 40, 20)
        return texts, [[mutated(random, text, 0.3, spared) for _ in range(3)] for text in texts]

    texts, relatives = aligned(range(20, 30))
    (drifting, theirs), (conserved, alike) = aligned(()), aligned(range(20, 30))
    assert row(texts, drifting, relatives, theirs)["p_value"] < 1e-6
    assert row(texts, conserved, relatives, alike)["p_value"] > 0.05
    assert row(texts, conserved, relatives)["p_value"] > 0.05


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_negatives_with_no_room_for_the_motif_prove_nothing(random, model):
    result = row(planted(random, 30, 50, 30), ["ACGT"] * 30, **model)
    assert (result["p_value"], result["negatives"]) == (1, 0)


def test_e_values_against_equal_negatives_are_neither_too_small_nor_far_too_large(random):
    e_values = []
    for _ in range(8):
        texts, negatives = random_texts(random, 50, 80), sequences_of(random_texts(random, 50, 80))
        background = Background.from_counts(count_words(negatives.codes, 8))
        enrichment = enrichment_of(texts, None, background, negatives)
        e_values.append(10 ** discover(enrichment, Search(max_e=1e300))[0].motif.log10_e_value)
    assert min(e_values) > 0.05
    assert 0.5 < np.median(e_values) < 50


def test_discovery_passes_over_a_repeat_that_the_negatives_have(random):
    (repeat,) = random_texts(random, 1, 40)
    texts, negatives = random_texts(random, 150, 100), random_texts(random, 150, 100)
    for each in (texts, negatives):
        plant(random, each, repeat, range(50))
    plant(random, texts, WORD, range(110, 150))
    search = Search(max_e=0.05)
    assert len(discover(enrichment_of(texts), search)) > 1
    (only,) = discover(enrichment_of(texts, negatives=sequences_of(negatives)), search)
    assert only.motif.consensus() == WORD
