import numpy as np
import pytest

from motifshift.formats.tables.background_file import load_background
from motifshift.model.background import Background, count_words
from motifshift.model.dna import encode


def fit(run, tmp_path, *options):
    result = run("fit-background", "--output", tmp_path / "out.bg", *options)
    assert result.status == 0, result.err
    return load_background(tmp_path / "out.bg").words


@pytest.mark.parametrize(
    ("options", "counted"), [((), "ACGGTTCANGGNT"), (("--skip-masked",), "ACGNNNCANGGNT")]
)
def test_words_cross_lines_but_not_records_n_or_masks(run, tmp_path, options, counted):
    (fasta := tmp_path / "in.fa").write_text(">a\nACGg\nttCA\n>b\nGGNU\n")
    expected = Background.from_counts(count_words(encode(counted), 2)).words
    words = fit(run, tmp_path, "--sequences", fasta, "--order", 2, *options)
    np.testing.assert_allclose(words, expected, rtol=1e-8)


def test_regions_and_their_fasta_agree(run, tmp_path, data):
    regions = ("--sequences", data / "peaks.narrowPeak", "--genome", data / "genome.fa.gz")
    expected = fit(run, tmp_path, "--sequences", data / "peaks.fa")
    np.testing.assert_array_equal(fit(run, tmp_path, *regions, "--width", 100), expected)


def test_a_long_region_is_read_in_pieces(run, tmp_path, data, monkeypatch):
    monkeypatch.setattr("motifshift.formats.genome.sequence_regions._PIECE", 70_001)
    (bed := tmp_path / "all.bed").write_text("20\t0\t1200000\n")
    genome = data / "genome.fa.gz"
    expected = fit(run, tmp_path, "--sequences", genome, "--order", 3)
    words = fit(run, tmp_path, "--sequences", bed, "--genome", genome, "--order", 3)
    np.testing.assert_array_equal(words, expected)


@pytest.mark.parametrize("text", ["", ">a\nNNNN\n"])
def test_no_bases_is_an_error_with_no_file(run, tmp_path, text):
    (fasta := tmp_path / "in.fa").write_text(text)
    result = run("fit-background", "--sequences", fasta, "--output", tmp_path / "out.bg")
    assert (result.status, "no sequence with a known base" in result.err) == (1, True)
    assert list(tmp_path.iterdir()) == [fasta]
