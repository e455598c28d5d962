import numpy as np
import pytest
from scipy import stats

from motifshift.analyses.discovery.conservation import Conservation
from motifshift.analyses.discovery.ranking import Ranker
from motifshift.analyses.discovery.site_scan import SearchSpace
from motifshift.model.background import Background
from motifshift.model.dna import UNKNOWN, reverse_complement
from motifshift.model.motif import Motif
from motifshift.nulls.matches import FINE, coarse_grid
from tests.sequence_sets import (
    enrichment_of,
    motif_of,
    mutated,
    plant,
    random_motifs,
    random_texts,
    sequences_of,
)

UNIFORM = Background.uniform()


@pytest.fixture
def random():
    return np.random.default_rng(0)


def found(pattern, texts, relatives=None, **model):
    return Ranker(enrichment_of(texts, relatives, UNIFORM, **model)).test(motif_of(pattern)).found


@pytest.mark.parametrize("cells", [4, 16])
def test_the_scan_finds_what_a_plain_loop_finds(random, cells):
    texts = [*random_texts(random, 3, 70), "ACG", "ACGTACGTACNACGTACGTACGTAA"]
    sequences, grid = sequences_of(texts), coarse_grid(random.normal(size=(9, cells)), FINE)
    expected = set()
    for place in range(len(sequences.codes) - grid.length):
        bases = sequences.codes[place : place + grid.length]
        for is_minus, word in enumerate([bases, reverse_complement(bases)]):
            if UNKNOWN not in word:
                columns = word if cells == 4 else 4 * word[:-1] + word[1:]
                expected.add((place, is_minus, grid.top - grid.steps[range(9), columns].sum()))
    sites, losses = SearchSpace(sequences, grid.length).scan(grid, 500, True)
    assert set(zip(sites.places, sites.is_minus, losses, strict=True)) == {
        site for site in expected if site[2] <= 500
    }


@pytest.mark.parametrize(
    ("pattern", "both_strands", "strands"),
    [("ACCGTTGCAT", False, 1), ("ACCGTTGCAT", True, 2), ("ACCGTACGGT", True, 1)],
)
def test_zoops_by_hand(pattern, both_strands, strands):
    texts = ["A" * 20 + pattern + "A" * 20] * 3 + ["A" * 50] * 7
    result = found(pattern, texts, both_strands=both_strands)
    chance = 1 - (1 - strands / 4**10) ** 41
    assert len(result.sites) == 3
    assert result.site_p == pytest.approx([4**-10] * 3)
    assert result.log_p == pytest.approx(stats.binom.logsf(2, 10, chance), abs=0.005)


def test_mops_counts_positions_and_no_overlapping_sites():
    result = found("ACACACAC", ["AC" * 14 + "G" * 30, "G" * 58], occurrences="mops")
    assert 2 <= len(result.sites) <= 3
    assert np.diff(np.sort(result.sites.places)).min() >= 8
    expected = stats.binom.logsf(len(result.sites) - 1, 102, 2 / 4**8)
    assert result.log_p == pytest.approx(expected, abs=0.005)


def test_oops_takes_a_site_from_every_sequence(random):
    texts = random_texts(random, 20, 60)
    plant(random, texts, "ACCGTTGCAT", range(19))
    each, some = found("ACCGTTGCAT", texts, occurrences="oops"), found("ACCGTTGCAT", texts)
    assert (len(each.sites), len(some.sites)) == (20, 19)
    assert some.log_p < each.log_p


def test_the_minus_strand_counts_only_when_asked(random):
    texts = random_texts(random, 20, 60)
    plant(random, texts, "ATGCAACGGT", range(20))
    assert found("ACCGTTGCAT", texts).sites.is_minus.tolist() == [True] * 20
    assert found("ACCGTTGCAT", texts, both_strands=False).log_p > -7


def test_sequences_with_no_room_for_a_site_are_not_trials():
    texts = ["AAACCGTTGCATAA"] * 3
    padded = found("ACCGTTGCAT", [*texts, "ACG", "N" * 40, "ACCGTNGCAT"])
    assert (padded.trials, padded.log_p) == (3, found("ACCGTTGCAT", texts).log_p)
    assert found("ACCGTTGCAT", ["ACG"]).log_p == 0


def test_a_dinucleotide_motif_with_no_dependence_scores_as_its_single_bases(random):
    texts = random_texts(random, 50, 80)
    plant(random, texts, "ACCRTTGCAT", range(20))
    single = motif_of("ACCRTTGCAT").matrix * 0.9 + 0.025
    pairs = (single[:-1, :, None] * single[1:, None, :]).reshape(-1, 16)
    ranker = Ranker(enrichment_of(texts), pseudocount=0)
    one, two = (ranker.test(Motif("", "", matrix)).found for matrix in (single, pairs))
    assert set(one.sites.places) == set(two.sites.places)
    assert one.log_p == pytest.approx(two.log_p, rel=0.01)


def test_localisation_finds_a_motif_that_is_too_common_to_be_enriched(random):
    texts = random_texts(random, 200, 400)
    plant(random, texts, "TCAGT", range(40), at=300)
    plain, local = found("TCAGT", texts), found("TCAGT", texts, localisation=True)
    assert (local.cluster.first, local.cluster.last) == (300, 300)
    assert local.log_p < -50 < -15 < plain.log_p


def test_positions_that_are_masked_do_not_make_the_rest_a_cluster(random):
    texts = ["N" * 150 + text for text in random_texts(random, 300, 50)]
    plant_at = random.integers(150, 194, 100)
    for row, at in enumerate(plant_at):
        plant(random, texts, "TCAGTCA", [row], at=at)
    assert found("TCAGTCA", texts, localisation=True).cluster.log_p > np.log(0.01)


def test_conservation_by_hand():
    # Four stretches of the one class, with 0, 1, 1 and 2 mutations, take the shares (0, 1/4],
    # (1/4, 3/4] and (3/4, 1]. The gap is filled from the more distant relative.
    relatives = [["AAA", "AAA"], ["AAA", "CAA"], ["A-A", "CAA"], ["CAA", "CAA"]]
    sequences = sequences_of(["AAA"] * 4, relatives)
    surprisals = Conservation(sequences, sequences).surprisals(3)[sequences.starts]
    shares = -np.log((np.arange(400_000) + 0.5) / 400_000).reshape(4, -1).mean(axis=1)
    tied = shares[1:3].mean()
    assert surprisals == pytest.approx([shares[0], tied, tied, shares[3]], abs=1e-4)


@pytest.mark.parametrize(
    "model",
    [
        {},
        {"both_strands": False},
        {"occurrences": "mops"},
        {"occurrences": "oops"},
        {"localisation": True},
        {"relatives": True},
        {"unequal": True},
    ],
    ids=str,
)
def test_p_values_on_random_sequences_are_uniform_or_conservative(random, model):
    model, p_values = dict(model), []
    aligned, unequal = model.pop("relatives", False), model.pop("unequal", False)
    for count, length in [(10, 1_000), (100, 300), (1_000, 100)]:
        texts = random_texts(random, count, length)
        if unequal:
            texts = [text[: length // (1 + 9 * (row % 2))] for row, text in enumerate(texts)]
        relatives = [[mutated(random, text, 0.2)] for text in texts] if aligned else None
        ranker = Ranker(enrichment_of(texts, relatives, UNIFORM, **model))
        p_values += ranker.table(random_motifs(random, 100))["p_value"].to_list()
    for level in (0.5, 0.05, 0.01):
        assert np.sum(np.array(p_values) <= level) <= stats.binom.ppf(0.99, 300, level)
    assert min(p_values) < 0.1
