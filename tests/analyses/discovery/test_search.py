import numpy as np
import pytest

from motifshift.analyses.discovery.patterns import pattern_frequencies
from motifshift.analyses.discovery.search import Search, discover
from motifshift.analyses.motifs.similarity import closest
from tests.sequence_sets import enrichment_of, motif_of, mutated, plant, random_texts


@pytest.fixture
def random():
    return np.random.default_rng(0)


def is_like(finding, pattern):
    (match,) = closest([finding.motif], [motif_of(pattern)])
    return match is not None and match.distance < 0.15


@pytest.mark.parametrize(
    ("pattern", "occurrences"),
    [("TGACRTCWGC", "oops"), ("CGGNNNNNNNNNNNCCG", "zoops"), ("CGGNNNNNNNNNNNCCG", "mops")],
)
def test_a_planted_motif_comes_first(random, pattern, occurrences):
    texts = random_texts(random, 60, 100)
    plant(random, texts, pattern, range(60))
    first, *_ = discover(enrichment_of(texts, occurrences=occurrences), Search(max_motifs=2))
    assert is_like(first, pattern)
    assert first.motif.log10_e_value < -5
    assert 60 <= len(first.found.sites) <= (65 if occurrences == "mops" else 60)


def test_a_long_motif_in_a_few_long_sequences(random):
    texts = random_texts(random, 40, 1_000)
    plant(random, texts, "GATTCGCAGTACCT", range(8))
    assert is_like(discover(enrichment_of(texts), Search(max_motifs=1))[0], "GATTCGCAGTACCT")


def test_weak_motifs_are_found_beside_a_strong_one_and_each_only_once(random):
    texts = random_texts(random, 400, 100)
    patterns = {"CCASYAGRKGGCRSY": range(350), "TTGCGCAAT": range(300, 360), "AGATAAGAC": range(30)}
    for pattern, rows in patterns.items():
        plant(random, texts, pattern, rows)
    findings = discover(enrichment_of(texts), Search(max_e=0.01))
    assert [is_like(*pair) for pair in zip(findings, patterns, strict=True)] == [True] * 3


def test_a_start_is_refined_in_place_of_seeds(random):
    texts = random_texts(random, 60, 100)
    plant(random, texts, "CCATTAGCGGCA", range(60))
    plant(random, texts, "TGACGTCATC", range(30))
    (only,) = discover(enrichment_of(texts), Search(starts=[pattern_frequencies("GACGTCA")]))
    assert is_like(only, "TGACGTCATC")
    assert only.motif.length >= 10


def test_localisation_reveals_a_motif_that_enrichment_misses(random):
    texts = random_texts(random, 150, 300)
    plant(random, texts, "TCAGTC", range(25), at=200)
    search = Search(max_e=0.05, max_motifs=2)
    assert not discover(enrichment_of(texts), search)
    first, *_ = discover(enrichment_of(texts, localisation=True), search)
    assert is_like(first, "TCAGTC")
    assert 196 <= first.found.cluster.first <= 200


def test_conservation_sharpens_a_conserved_motif(random):
    texts = random_texts(random, 60, 200)
    starts = plant(random, texts, "TGACRTCW", range(40))
    kept = [range(starts[row], starts[row] + 8) if row in starts else () for row in range(60)]
    relatives = [
        [mutated(random, text, 0.3, spared) for _ in range(4)]
        for text, spared in zip(texts, kept, strict=True)
    ]
    search = Search(max_motifs=1, max_e=1e9)
    (plain,) = discover(enrichment_of(texts), search)
    (sharp,) = discover(enrichment_of(texts, relatives), search)
    assert is_like(sharp, "TGACRTCW")
    assert sharp.motif.log10_e_value < plain.motif.log10_e_value - 5


def test_e_values_of_random_sequences_are_not_too_small(random):
    shapes = [(10, 1_000), (100, 100), *[(30, 60)] * 8]
    runs = [enrichment_of(random_texts(random, *shape)) for shape in shapes]
    e_values = [10 ** discover(run, Search(max_e=1e300))[0].motif.log10_e_value for run in runs]
    assert min(e_values) > 0.05
    # By Markov's inequality, a true E-value is below one half in at most half the runs.
    assert np.median(e_values) > 0.5


@pytest.mark.parametrize("texts", [["ACG"], ["A" * 40], ["ACGTAC"], ["ACNGT" * 9] * 3])
@pytest.mark.parametrize("model", [{}, {"localisation": True}, {"occurrences": "oops"}], ids=str)
def test_too_little_to_search_gives_nothing(texts, model):
    assert discover(enrichment_of(texts, **model), Search()) == []
