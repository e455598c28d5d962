import gzip
import io
import re

import numpy as np
import polars as pl
import pysam
import pytest

from motifshift.formats.genome.genome_file import Genome
from tests.formats.genome.test_genome_file import twobit
from tests.sequence_sets import peak_inputs, random_texts, reverse, text_with_gc, write_fasta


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


def test_regions_draw_negatives_unless_told_otherwise(run, rank, data, motifs):
    regions = (data / "peaks.narrowPeak", "--genome", data / "genome.fa.gz")
    drawn, alone = rank(*regions), rank(*regions, "--negatives", "none")
    assert drawn.equals(rank(*regions, "--negatives", "genome", "--threads", 3))
    assert not drawn.equals(rank(*regions, "--seed", 1))
    assert drawn["motif_name"][0] == "FOS::JUN"
    assert drawn["holm_p"][0] < 1e-10 < drawn["holm_p"][1]
    assert drawn.columns[: alone.width] == alone.columns
    both = drawn.join(alone, "motif_id")
    assert (both["sites"] == both["sites_right"]).all()
    assert (both["p_value"] >= both["p_value_right"]).all()
    assert rank(*regions, "--background", "human").columns == alone.columns
    assert rank(data / "peaks.fa", *regions[1:]).columns == alone.columns
    assert "drawn from" in run("rank-motifs", "--sequences", *regions, *motifs).err


def test_the_format_of_the_genome_changes_nothing(rank, data, tmp_path):
    text = gzip.decompress((data / "genome.fa.gz").read_bytes())
    (tmp_path / "plain.fa").write_bytes(text)
    (tmp_path / "packed.fa.gz").write_bytes(gzip.compress(text, 1))
    pysam.tabix_compress(str(tmp_path / "plain.fa"), str(tmp_path / "blocks.fa.gz"))
    pysam.faidx(str(tmp_path / "blocks.fa.gz"))
    (tmp_path / "bits.2bit").write_bytes(twobit({"20": "".join(text.decode().split()[1:])}))
    genomes = [
        tmp_path / name for name in ("plain.fa", "packed.fa.gz", "blocks.fa.gz", "bits.2bit")
    ]
    first, *others = (rank(data / "peaks.narrowPeak", "--genome", genome) for genome in genomes)
    assert all(map(first.equals, others))


@pytest.mark.parametrize(
    ("contigs", "length", "gc", "gap", "message"),
    [
        (1, 300_000, 0.15, 0, "with seed 0"),
        (3_000, 150, 0.4, 0, "with seed 0"),
        (40, 2_000, 0.4, 100_000, "with seed 0"),
        (1, 2_050, 0.4, 0, "no negatives: "),
        (20, 100, 0.4, 5_000, "only 0 of 20 sequences"),
    ],
    ids=["AT-rich", "short contigs", "mostly N", "tiny", "nothing but the regions"],
)
def test_odd_genomes_give_negatives_or_a_notice(
    run, motifs, tmp_path, contigs, length, gc, gap, message
):
    random = np.random.default_rng(0)
    texts = [text_with_gc(random, length, gc) + "N" * gap for _ in range(contigs)]
    places = [(n % contigs, n // contigs * 100) for n in range(20)]
    (bed := tmp_path / "in.bed").write_text("".join(f"s{n}\t{a}\t{a + 100}\n" for n, a in places))
    genome = write_fasta(tmp_path / "genome.fa", texts)
    result = run("rank-motifs", "--sequences", bed, "--genome", genome, *motifs)
    assert (result.status, message in result.err) == (0, True), result.err
    assert ("warning" in result.err) == ("holm_p" not in result.out)


def test_a_poor_match_in_gc_and_too_few_sequences_are_told(run, motifs, tmp_path):
    random = np.random.default_rng(0)
    texts = [text_with_gc(random, 100, 0.8), text_with_gc(random, 50_000, 0.2)]
    (bed := tmp_path / "in.bed").write_text("s0\t0\t100\n")
    genome = write_fasta(tmp_path / "genome.fa", texts)
    result = run("rank-motifs", "--sequences", bed, "--genome", genome, *motifs)
    assert "too few stretches with the input's GC content" in result.err
    assert "1 against 1 can show little" in result.err


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (("--localisation",), 1, "equal length, but 'original' has 120 bases and 'copy' has 130"),
        (("--conservation",), 1, "holds no alignments"),
        (("--conservation-weight", 1), 2, "needs --conservation"),
        (("--background", "human", "--order", 1), 2, "leave out --negatives and --order"),
        (("--negatives", "genome"), 2, "--negatives genome needs --genome"),
        (("--positions", "plot.jpg"), 2, ".svg, .png or .pdf"),
    ],
)
def test_errors_leave_no_file(run, data, tmp_path, options, status, message):
    output = ("--output", tmp_path / "out.tsv")
    result = run("rank-motifs", "--sequences", data / "repeats.fa", *output, *options)
    assert (result.status, message in result.err) == (status, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("peaks", "family"),
    [("CTCF_GM12878", "CTCF"), ("GATA1_K562", "GATA"), ("ATF3_K562", "FOS|JUN")],
)
@pytest.mark.parametrize("form", ["fasta", "negatives", "regions"])
def test_real_peaks_put_their_family_first(rank, reference_data, peaks, family, form):
    inputs = peak_inputs(reference_data, peaks, form)
    table = rank(*inputs, "--motifs", "jaspar")
    assert re.search(family, table["motif_name"][0])
