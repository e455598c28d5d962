"""Notations for one variant, strands, lone alleles, and ids that give the order of alleles."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from motifshift.errors import InputError, UsageError
from tests.plain import other_strand
from tests.variant_files import CHR1, snps, vcf

SNP, DELETION, INSERTION = "chr1:3:T:C", "chr1:13:GCA:G", "chr1:29:T:TAG"
REFSEQ = "NC_000001.10"


def gvf(start, end, strand, ref, alts):
    attributes = f"ID=7;Variant_seq={alts};Reference_seq={ref}"
    return "\t".join(["1", "dbSNP", "SNV", str(start), str(end), ".", strand, ".", attributes])


@settings(max_examples=20)
@given(st.integers(100, 2_000), st.integers(0, 5), st.text("ACGT", max_size=5))
def test_every_notation_of_a_change_gives_the_variant_of_its_vcf_record(folder, before, size, alt):
    """The change follows base `before`."""
    ref, first, last = CHR1[before : before + size], before + 1, before + size
    if ref == alt:
        return
    anchor, dashed = CHR1[before - 1], f"{ref or '-'}/{alt or '-'}"
    expected = folder.read(vcf(f"1 {before} . {anchor}{ref} {anchor}{alt}")).variants
    span = f"{first}_{last}" if size > 1 else first
    change = f"{span}del{'ins' * bool(alt)}{alt}" if size else f"{before}_{first}ins{alt}"
    turned = f"{other_strand(ref) or '-'}/{other_strand(alt) or '-'}"
    spellings = [
        f"{REFSEQ}:g.{change}",
        f"chr1:g.{change.replace('del', 'del' + ref)}",
        f"{REFSEQ}:{before}:{ref}:{alt}",
        f"{REFSEQ}:{before}:{size}:{alt}",
        f"1_{first}_{dashed}",
        f"1:{first}:{last}:{dashed.replace('/', ':')}",
        f"1 {first} {last} {dashed} + name",
        f"1 {first} {last} {turned} - name",
        gvf(first if size else before, last, "+", ref or "-", alt or "-"),
        gvf(first if size else before, last, "-", *turned.split("/")),
    ]
    for spelling in spellings:
        assert folder.read(spelling + "\n").variants == expected, spelling


def test_hgvs_duplications_and_inversions(folder):
    read = folder.read(
        "1:g.14_15dup\n1:g.14_15dupCA\n1:g.3dup\n1:g.5_7inv\n1(GRCh37):g.14_15del2\n"
    )
    expected = ["13:G:GCA", "13:G:GCA", "2:A:AT", "5:ACA:TGT", "13:GCA:G"]
    assert read.variants == [f"chr1:{each}" for each in expected]


@pytest.mark.parametrize(
    ("spelling", "reason"),
    [
        ("1:g.14_16delCA", "no_alleles"),
        ("1:g.14_16insA", "no_alleles"),
        ("1:g.15_14del", "no_alleles"),
        ("NM_000059.3:c.14del", "no_alleles"),
        ("1:g.14_15delTT", "ref_mismatch"),
        ("1:g.100_2000del", "allele_too_long"),
        ("1:g.3039_3045del", "off_contig"),
        ("9:g.14del", "unknown_contig"),
        ("1:g.35del", "iupac_code"),
    ],
)
def test_a_faulty_notation_is_skipped_with_its_reason(folder, spelling, reason):
    read = folder.read(f"1:g.3T>C\n1:g.4T>C\n{spelling}\n", max_mismatch=1)
    assert (len(read.variants), read.reasons) == (2, [reason])


@given(st.text("0123456789_:.->/ACgdelinsupv()", max_size=24))
def test_any_id_is_read_or_skipped(folder, text):
    read = folder.read(f"id\n1:3:T:C\n1:4:T:C\n1:5:A:C\n1:{text}\n", max_mismatch=1)
    assert read.reader.counts.records == 4
    assert all(CHR1[row["pos"] - 1 :].startswith(row["ref"]) for row in read.rows)


def test_gvf_lists_ref_among_the_alleles_of_a_genotype(folder):
    named = gvf(3, 3, "+", "T", "@,C") + ";Dbxref=dbSNP_150:rs1"
    read = folder.read(f"##gvf-version 1.10\n{named}\n{gvf(3, 3, '+', 'T', 'C,T,G')}\n")
    assert read.variants == [SNP, SNP, "chr1:3:T:G"]
    assert read.column("variant_id") == ["rs1", "7", "7"]


@pytest.mark.parametrize("minus", ["-", "-1", "REV"])
def test_a_strand_column_is_obeyed(folder, minus):
    text = f"chr pos ref alt strand\n1 3 A G {minus}\n1 29 - CT {minus}\n1 13 GCA G +\n"
    read = folder.read(text)
    assert read.variants == [SNP, INSERTION, DELETION]
    assert read.column("note") == ["strand_flipped", "strand_flipped", None]
    unordered = folder.read(f"chr pos A1 A2 strand\n1 3 T A {minus}\n")
    assert unordered.column("note") == ["strand_flipped"]


def test_ucscs_ref_is_on_the_plus_strand_and_its_list_on_the_rows(folder):
    text = "#chrom\tchromStart\tchromEnd\tstrand\trefUCSC\tobserved\nchr1\t2\t3\t-\tT\tA/C/G\n"
    assert folder.read(text).variants == ["chr1:3:T:G", SNP]


def test_a_genes_strand_is_not_obeyed(folder, caplog):
    read = folder.read("chr pos ref alt strand\n1 3 T C -\n1 29 - AG -\n")
    assert (read.variants, read.column("note")) == ([SNP, INSERTION], [None, None])
    assert "the strand of something else" in caplog.text
    for text in ("chr pos ref alt strand\n1 29 - AG -\n", "1 30 29 -/AG -\n"):
        assert folder.read(text, strand_column="none").variants == [INSERTION]


def test_a_lone_allele_takes_its_partner_from_the_genome_where_that_settles_it(folder, caplog):
    read = folder.read("chr pos effect_allele\n1 3 C\n1 4 T\n1 29 TAG\n")
    assert (read.variants, read.reasons) == ([SNP], ["one_allele", "one_allele"])
    assert "a wrong assembly would not show" in caplog.text
    with pytest.raises(InputError, match=r"one allele of each variant.*--rsid-vcf"):
        folder.read("chr pos effect_allele\n1 4 T\n")
    with pytest.raises(UsageError, match="--genome"):
        folder.read("chr pos effect_allele\n1 3 C\n", genome=None)


def test_a_lone_allele_takes_its_partner_from_a_vcf(folder):
    known = folder.write(vcf("1 3 rs1 T C,G", "1 13 rs2 GCA G AF=0.25", "1 29 rs3 T TAG"))
    by_id = "SNP A1\nrs1 G\nrs1 T\nrs2 GCA\nrs3 TAG\nrs1 A\nrs9 A\n"
    read = folder.read(by_id, rsid_vcf=known)
    assert read.variants == ["chr1:3:T:G", SNP, "chr1:3:T:G", DELETION, INSERTION]
    assert read.column("note") == [None, *["alleles_swapped"] * 3, None]
    assert read.rows[3]["allele_frequency"] == 0.25
    assert read.reasons == ["one_allele", "rsid_not_found"]
    by_place = folder.read("chr pos EA\nchr1 13 G\nchr1 29 T\nchr1 4 G\n", rsid_vcf=known)
    assert by_place.variants == [DELETION, INSERTION, "chr1:4:T:G"]
    vep = "#Uploaded_variation\tLocation\tAllele\nrs2\t1:14-15\t-\nrs3\t1:29-30\tAG\n"
    assert folder.read(vep, rsid_vcf=known).variants == [DELETION, INSERTION]


def test_a_lone_allele_beside_a_spelled_id_is_one_of_its_two(folder):
    read = folder.read("SNP A1 BETA\n1:3:T:C T 1\n1:13:GCA:G G 1\n")
    assert (read.variants, read.column("note")) == ([SNP, DELETION], [None, None])


@pytest.mark.parametrize(
    ("spell", "expected"),
    [
        (lambda ref, alt, effect: (ref, alt), [DELETION]),
        (lambda ref, alt, effect: sorted([ref, alt]), []),
        (lambda ref, alt, effect: (effect, ({ref, alt} - {effect}).pop()), []),
    ],
    ids=["REF first", "sorted", "effect allele first"],
)
def test_an_id_orders_an_indels_alleles_only_if_the_snps_show_that_it_can(folder, spell, expected):
    lines = ["SNP CHR BP A1 A2"]
    for number, record in enumerate(["chr1 13 . GCA G", *snps(20)]):
        _, pos, _, ref, alt = record.split()
        effect, other = (alt, ref) if number % 2 else (ref, alt)
        lines.append(f"1:{pos}:{':'.join(spell(ref, alt, effect))} 1 {pos} {effect} {other}")
    read = folder.read("\n".join([*lines, ""]))
    assert read.variants[:-20] == expected
    assert read.reasons == ["ambiguous_indel"] * (not expected)


def test_ids_that_may_be_sorted_order_nothing_without_snps(folder):
    read = folder.read("SNP CHR BP A1 A2\n1:13:G:GCA 1 13 G GCA\n")
    assert read.reasons == ["ambiguous_indel"]


@pytest.mark.parametrize("position", ["NaN", "n/a", "", "#REF!", "about 3"])
def test_with_no_header_a_first_row_with_a_bad_position_is_counted(folder, position):
    read = folder.read(f"1\t{position}\tT\tC\tfirst\n1\t3\tT\tC\tsecond\n")
    assert read.variants == [SNP]
    assert len(read.reasons) == 1


def test_with_no_header_a_separator_after_the_last_cell_hides_no_id(folder):
    assert folder.read("1,3,T,C,first,\n1,3,T,G,second,\n").column("variant_id") == [
        "first",
        "second",
    ]
