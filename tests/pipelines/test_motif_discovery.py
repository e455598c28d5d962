import numpy as np
import polars as pl
import pytest

from motifshift.analyses.motifs.similarity import closest
from motifshift.formats.motifs.loader import load_motifs
from tests.sequence_sets import peak_inputs, plant, random_texts, write_fasta


@pytest.fixture
def discover(run, data, tmp_path):
    def call(sequences, *options):
        files = ("--output", tmp_path / "new.meme", "--table", tmp_path / "new.tsv")
        known = ("--motifs", data / "motifs.jaspar")
        result = run("discover-motifs", "--sequences", sequences, *known, *files, *options)
        assert result.status == 0, result.err
        return pl.read_csv(tmp_path / "new.tsv", separator="\t", null_values="NA")

    return call


def test_the_outputs_agree_and_do_not_depend_on_threads(discover, data, tmp_path):
    files = ("--sites", tmp_path / "sites.bed", "--logos", tmp_path / "logos.svg")
    options = (data / "peaks.fa", *files, "--max-e", 1e9, "--max-motifs", 3, "--threads")
    table = discover(*options, 1)
    written = {path: path.read_bytes() for path in tmp_path.iterdir()}
    discover(*options, 3)
    assert written == {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert table["motif_name"][0] == "FOS::JUN-like"
    assert table["log10_e"].is_sorted()
    motifs = load_motifs([tmp_path / "new.meme"]).motifs
    assert [(m.id, m.sites) for m in motifs] == table.select("motif_id", "sites").rows()
    assert [m.log10_e_value for m in motifs] == pytest.approx(table["log10_e"].to_list(), abs=0.01)
    assert len((tmp_path / "sites.bed").read_text().splitlines()) == table["sites"].sum()


def test_regions_are_held_against_drawn_negatives_on_any_number_of_threads(discover, data):
    regions = (data / "galaxy/peaks.bed", "--genome", data / "genome.fa.gz", "--threads")
    table = discover(*regions, 1)
    assert table.equals(discover(*regions, 3))
    assert table["consensus"][0] in ("TGASTCA", "TGACTCA", "TGAGTCA")
    assert table["log10_negatives_p"][0] < table["log10_e"][0] < -10


def test_starts_come_as_patterns_or_files(discover, data):
    for start in (("--start-patterns", "gasuc"), ("--start-motifs", data / "motifs.jaspar")):
        assert discover(data / "peaks.fa", *start)["closest_name"][0] == "FOS::JUN"


@pytest.mark.parametrize("pattern", ["A", "TGA-TCA", "NNNN", "TGAXTCA"])
def test_a_bad_pattern_is_a_usage_error(run, data, pattern):
    result = run("discover-motifs", "--sequences", data / "peaks.fa", "--start-patterns", pattern)
    assert (result.status, "IUPAC letters" in result.err) == (2, True)


def test_a_long_motif_is_not_named_after_a_short_one_inside_it(discover, tmp_path):
    random = np.random.default_rng(0)
    texts, pattern = random_texts(random, 10, 60), "GATTACAGCACGTGAGCCAC"
    plant(random, texts, pattern, range(10))
    table = discover(write_fasta(tmp_path / "in.fa", texts), "--start-patterns", pattern)
    assert table["closest_name"][0] != "Arnt"


def test_finding_nothing_is_not_an_error(discover, data, tmp_path):
    figures = ("--logos", tmp_path / "logos.png", "--positions", tmp_path / "positions.pdf")
    assert discover(data / "peaks.fa", "--max-e", 1e-200, *figures).is_empty()
    assert "MOTIF" not in (tmp_path / "new.meme").read_text()


@pytest.mark.parametrize("form", ["fasta", "negatives", "regions"])
@pytest.mark.parametrize(
    ("peaks", "name"),
    [("CTCF_GM12878", "CTCF"), ("GATA1_K562", "GATA1"), ("ATF3_K562", "FOS::JUN")],
)
def test_real_peaks_give_the_known_motif(
    discover, data, reference_data, tmp_path, peaks, name, form
):
    discover(*peak_inputs(reference_data, peaks, form))
    known = [m for m in load_motifs([data / "motifs.jaspar"]).motifs if m.name == name]
    (match,) = closest(load_motifs([tmp_path / "new.meme"]).motifs[:1], known)
    assert match.distance < 0.25


def test_the_tata_box_comes_first_near_base_220(discover, reference_data):
    promoters = reference_data / "data/promoters/human_TATA_EPD_300bp.fa"
    first = discover(promoters, "--localisation").row(0, named=True)
    assert "TATAAA" in first["consensus"].replace("W", "A")
    assert 215 <= first["region_start"] <= first["region_end"] <= 228


def test_yeast_alignments_give_abf1(discover, reference_data, tmp_path):
    discover(reference_data / "data/alignments/ABF1_YPD.mfsa", "--conservation")
    first = load_motifs([tmp_path / "new.meme"]).motifs[0]
    strands = (first.consensus(), first.reverse_complement().consensus())
    assert any(text.partition("CGT")[2][5:10] in ("RTGAY", "GTGAY", "ATGAY") for text in strands)
