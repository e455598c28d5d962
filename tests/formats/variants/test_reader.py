"""Variants against the genome: what is tested, what is skipped, and when reading stops."""

import logging

import pytest

from motifshift.errors import InputError
from motifshift.formats.variants.accounts import REASONS
from tests.variant_files import CHR1, CONTIGS, fasta, read_path, snps, vcf


def test_flanks_come_from_the_genome_with_n_off_its_ends(folder):
    first, last = folder.read(vcf("chr1 100 . " + CHR1[99] + " N,A,C", "chrX 9 . c t")).rows[-2:]
    assert (first["left"], first["right"]) == (CHR1[36:99], CHR1[100:163])
    assert (last["left"], last["right"]) == ("AAACGTTG".rjust(63, "N"), "A".ljust(63, "N"))
    assert last["variant_id"] == "chrX:9:C:T"


def test_lower_case_genome_gives_the_same(folder):
    lower = folder.write(fasta({name: letters.lower() for name, letters in CONTIGS.items()}))
    assert folder.read(vcf(*snps(3)), genome=lower).rows == folder.read(vcf(*snps(3))).rows


def test_contig_names_are_matched_with_one_notice(folder, caplog):
    with caplog.at_level(logging.INFO):
        read = folder.read(vcf("1 3 . T C", "23 4 . C T", "MT 3 . G A", "x 4 . C T"))
    assert read.column("chrom") == ["chr1", "chrX", "chrM", "chrX"]
    assert caplog.text.count("matched contig names") == 1


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        ("chr1 3 . T <DEL>", "symbolic_allele"),
        ("chr1 3 . T *", "spanning_deletion"),
        ("chr1 3 . T T]chr2:5]", "breakend"),
        ("chr1 3 . T .T", "breakend"),
        ("chr1 3 . T .", "no_alt"),
        ("chr1 3 . T R", "iupac_code"),
        ("chr1 35 . N A", "iupac_code"),
        ("chr1 3 . T 0", "missing_allele"),
        ("chr1 3 . T t", "same_as_ref"),
        ("chr1 3 . I D", "not_bases"),
        ("chr1 3 . T T" + "G" * 1001, "allele_too_long"),
        (f"chr1 101 . {CHR1[100:1200]} {CHR1[100:1200][::-1]}", "allele_too_long"),
        ("chr7 3 . T C", "unknown_contig"),
        ("chr1 0 . T C", "off_contig"),
        ("chrX 10 . AC A", "off_contig"),
        ("chr1 9223372036854775807 . T C", "off_contig"),
        ("chr1 3 . G C", "ref_mismatch"),
        ("chr1 35 . A C", "ref_mismatch"),
        ("chr1 3 . TTAG T", "ref_mismatch"),
    ],
    ids=lambda value: value[:24],
)
def test_allele_is_skipped_with_its_reason(folder, record, reason):
    read = folder.read(vcf(*snps(9), record))
    assert read.reader.counts.skipped == {reason: 1}
    assert read.skipped.select("record", "reason").rows() == [("10", reason)]
    assert read.skipped["detail"][0] == REASONS[reason] or reason == "ref_mismatch"


def test_allele_of_a_thousand_bases_is_tested(folder):
    assert folder.read(vcf("chr1 3 . T T" + "G" * 1000)).column("alleles") == [("", "G" * 1000)]


def test_each_tester_names_the_other(folder):
    text = vcf("chr1 6 . CAG CGG,C,CTT")
    for_snps, for_indels = folder.read(text, kind="snps"), folder.read(text, kind="indels")
    assert (for_snps.variants, for_snps.reasons) == (["chr1:7:A:G"], ["for_test-indels"] * 2)
    assert for_indels.variants == ["chr1:6:CAG:C", "chr1:7:AG:TT"]
    assert for_indels.reasons == ["for_test-snps"]
    assert folder.read(vcf(*snps(3)), kind="indels").batches == []


def test_indel_at_the_start_of_a_contig_is_anchored_after(folder):
    (row,) = folder.read(vcf("chrX 2 . AA A")).rows
    assert (row["pos"], row["ref"], row["alt"], row["repeat_span"]) == (1, "AA", "A", 2)
    assert (row["start"], row["note"]) == (1, "left_aligned")


@pytest.mark.parametrize("batch_size", [1, 7, 500])
def test_batches_are_full_and_in_order_whatever_the_chunks(folder, monkeypatch, batch_size):
    records = snps(60)[::-1]
    records[::9] = ["chr1 3 . T C,*,TT"] * 7
    whole = folder.read(vcf(*records))
    monkeypatch.setattr("motifshift.formats.variants.reader._CHUNK_ROWS", 4)
    read = folder.read(vcf(*records), batch_size=batch_size)
    assert {len(batch) for batch in read.batches[:-1]} <= {batch_size}
    assert (read.rows, read.skipped_text) == (whole.rows, whole.skipped_text)
    assert read.reader.counts == whole.reader.counts


def test_mismatches_stop_the_run_only_past_the_limit(folder):
    text = vcf(*snps(8), "chr1 3 . G C", "chr1 3 . G C")
    with pytest.raises(InputError, match=r"2 of 10 alleles.*--max-mismatch 0\.1"):
        folder.read(text)
    assert folder.read(text, max_mismatch=0.2).skipped["detail"][0] == "the genome has T"


@pytest.mark.parametrize(
    ("shift", "advice"), [(-1, "add 1"), (1, "subtract 1"), (500, "assembly looks wrong")]
)
def test_mismatch_error_says_what_would_fit(folder, shift, advice):
    with pytest.raises(InputError, match=advice):
        folder.read(vcf(*snps(200, shift)))


def test_wrong_assembly_shows_among_many_variants_on_other_contigs(folder):
    with pytest.raises(InputError, match="assembly"):
        folder.read(vcf(*snps(40, 500), *["chr9 1 . A C"] * 1000))


def test_swapped_alleles_need_the_option(folder):
    text = vcf("chr1 3 . C T")
    with pytest.raises(InputError, match="--unordered-alleles"):
        folder.read(text)
    assert folder.read(text, unordered_alleles=True).column("note") == ["alleles_swapped"]


def test_strands_are_flipped_only_on_request(folder):
    bim = "1 a 0 3 G A\n1 b 0 3 A G\n1 c 0 3 T A\n"
    with pytest.raises(InputError, match="--flip-strands"):
        folder.read(bim)
    read = folder.read(bim, flip_strands=True)
    assert read.variants == ["chr1:3:T:C", "chr1:3:T:C", "chr1:3:T:A"]
    notes = ["strand_flipped", "alleles_swapped,strand_flipped", "alleles_swapped"]
    assert read.column("note") == notes


def test_nothing_on_the_genome_shows_both_files_contigs(folder):
    with pytest.raises(InputError, match=r"'chr1', 'chrX', 'chrM'.*'scaffold_7'"):
        folder.read(vcf("scaffold_7 3 . T C"))


def test_regions_are_half_open_and_hold_every_spelling_alike(folder):
    regions = folder.write("track name=a\n1\t2\t4\n1\t13\t14\n1\t0\t0\nchr9\t0\t99\n")
    records = ["chr1 2 a A C", "chr1 3 b T C", "chr1 4 c T C", "chr1 5 d A C", "chrX 3 e A C"]
    records += ["chr1 13 f GCA G", "chr1 17 g ACA A", "chr1 4 h T TG", "chr1 2 i A AG"]
    read = folder.read(vcf(*records), regions=regions)
    assert read.column("variant_id") == list("bcfgh")
    assert set(read.reasons) == {"outside_regions"}
    with pytest.raises(InputError, match="no region lies on this genome"):
        folder.read(vcf(*records), regions=folder.write("chr9\t0\t99\n"))


@pytest.fixture
def public(reference_data):
    def read(name, **options):
        genome = reference_data / "data/genome/GRCh37_chr20.fa.gz"
        return read_path(reference_data / "data" / name, genome=genome, **options)

    return read


def without_notes(read):
    return [row | {"note": None} for row in read.rows]


def test_vt_files_give_the_same_batches(public):
    before, after = (public(f"genome/vt_{n}normalised_indels_chr20.vcf.gz") for n in ("un", ""))
    assert len(after.rows) == 194
    assert without_notes(before) == after.rows


def test_giab_alleles_are_all_accounted_for(public):
    name = "genome/GIAB_NA12878_complex_chr20.vcf.gz"
    counts = [public(name, kind=kind).reader.counts for kind in ("snps", "indels")]
    assert counts[0].alleles == counts[0].tested + counts[1].tested == 4629


def test_random_strand_twin_agrees_when_flipped(public):
    def unambiguous(name):
        rows = without_notes(
            public(f"variant_lists/hapmap3_chr20_b37{name}.bim", flip_strands=True)
        )
        return [row for row in rows if row["ref"] + row["alt"] not in ("AT", "TA", "CG", "GC")]

    assert len(unambiguous("")) > 3500
    assert unambiguous("_random_strand") == unambiguous("")
    with pytest.raises(InputError, match="--flip-strands"):
        public("variant_lists/hapmap3_chr20_b37_random_strand.bim")


def test_docs_explain_every_reason(data):
    text = (data.parent / "docs/variants.md").read_text()
    assert [reason for reason in REASONS if f"`{reason}`" not in text] == []


def test_regions_cannot_hold_flanks_with_no_position(folder):
    with pytest.raises(InputError, match="no positions"):
        folder.read("a ACGT[A/G]CC\n", regions=folder.write("1\t0\t99\n"))
