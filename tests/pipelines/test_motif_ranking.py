import io

import numpy as np
import polars as pl
import pytest

from motifshift.formats.genome.genome_file import Genome
from tests.sequence_sets import random_texts, reverse, write_fasta


@pytest.fixture
def rank(run, data):
    def call(sequences, *options):
        motifs = () if "--motifs" in options else ("--motifs", data / "motifs.jaspar")
        result = run("rank-motifs", "--sequences", sequences, *motifs, *options)
        assert result.status == 0, result.err
        return pl.read_csv(io.StringIO(result.out), separator="\t", null_values="NA")

    return call


@pytest.mark.parametrize(
    "options",
    [(), ("--occurrences", "mops"), ("--background", "human"), ("--order", 0), ("--localisation",)],
)
def test_ap1_comes_first_in_the_sample_peaks(rank, data, options):
    table = rank(data / "peaks.fa", *options)
    assert table["motif_name"][0] == "FOS::JUN"
    assert table["q_value"][0] < 1e-10 < table["q_value"][1]
    assert table["log10_p"].is_sorted()


def test_threads_change_nothing(rank, data):
    options = (data / "peaks.maf", "--conservation", "--localisation", "--threads")
    assert rank(*options, 1).equals(rank(*options, 3))


def test_the_region_is_counted_from_the_anchor(rank, data, tmp_path):
    plot = tmp_path / "positions.svg"
    table = rank(data / "peaks.fa", "--localisation", "--anchor", 51, "--positions", plot)
    assert -11 <= table["region_start"][0] < 0 < table["region_end"][0] <= 11
    assert b"FOS::JUN" in plot.read_bytes()


@pytest.mark.parametrize("strand", ["+", "-"])
def test_sites_of_regions_are_on_the_genome(rank, data, tmp_path, strand):
    peaks, bed = tmp_path / "peaks.bed", tmp_path / "sites.bed"
    peaks.write_text((data / "peaks.narrowPeak").read_text().replace("\t.\t", f"\t{strand}\t"))
    table = rank(peaks, "--genome", data / "genome.fa.gz", "--sites", bed, "--top", 1)
    rows = [line.split("\t") for line in bed.read_text().splitlines()]
    assert len(rows) == table["sites"][0]
    with Genome(data / "genome.fa.gz") as genome:
        words = [genome.fetch(row[0], int(row[1]), int(row[2])).decode().upper() for row in rows]
    words = [
        word if row[5] == "+" else reverse(word) for word, row in zip(words, rows, strict=True)
    ]
    assert np.mean([word[1:8] in ("TGACTCA", "TGAGTCA") for word in words]) > 0.9


def test_empty_short_repeated_and_lower_case_records(run, rank, data, tmp_path):
    site = "gggggatgactcatggggg"
    (path := tmp_path / "in.fa").write_text(f">a\n{site}\n>\n>a\n{site}\n>b\nAC\n>a_2\nNNNN\n")
    bed = tmp_path / "sites.bed"
    table = rank(path, "--background", "uniform", "--sites", bed, "--top", 1)
    assert (table["motif_name"][0], table["sites"][0]) == ("FOS::JUN", 2)
    assert [line.split()[0] for line in bed.read_text().splitlines()] == ["a", "a_3"]
    result = run("rank-motifs", "--sequences", path, "--motifs", data / "motifs.jaspar")
    assert "left out 1 empty records of 5" in result.err
    assert "1 motifs are longer than every sequence" in result.err


def test_few_negatives_do_not_make_random_sequences_significant(rank, tmp_path):
    random = np.random.default_rng(0)
    positives = write_fasta(tmp_path / "in.fa", random_texts(random, 2_000, 100))
    negatives = write_fasta(tmp_path / "negatives.fa", random_texts(random, 20, 100))
    table = rank(positives, "--negatives", negatives)
    assert table["log10_enrichment_p"].min() < -4
    assert table["p_value"].min() > 0.05


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (("--localisation",), 1, "equal length, but 'original' has 120 bases and 'copy' has 130"),
        (("--conservation",), 1, "holds no alignments"),
        (("--conservation-weight", 1), 2, "needs --conservation"),
        (("--background", "human", "--order", 1), 2, "leave out --negatives and --order"),
        (("--positions", "plot.jpg"), 2, ".svg, .png or .pdf"),
    ],
)
def test_errors_leave_no_file(run, data, tmp_path, options, status, message):
    output = ("--output", tmp_path / "out.tsv")
    result = run("rank-motifs", "--sequences", data / "repeats.fa", *output, *options)
    assert (result.status, message in result.err) == (status, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("peaks", "family"), [("CTCF_GM12878", "CTCF"), ("GATA1_K562", "GATA"), ("ATF3_K562", "JUN")]
)
def test_real_peaks_put_their_family_first(rank, reference_data, peaks, family):
    table = rank(reference_data / f"data/chipseq/chr20/{peaks}.pos.fa", "--motifs", "jaspar")
    assert family in table["motif_name"][0]
