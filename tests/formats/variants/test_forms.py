"""Each form of variant file gives the variants that it spells."""

import gzip

import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.errors import InputError, UsageError
from tests.variant_files import CHR1, VCF_HEADER, read_path, snps, vcf

# A SNP, a deletion in a repeat and an insertion.
RECORDS = ("chr1 3 rs1 T C AF=0.25", "chr1 13 rs2 GCA G", "chr1 29 rs3 T TAG")
EXPECTED = ["chr1:3:T:C", "chr1:13:GCA:G", "chr1:29:T:TAG"]
BODY = vcf(*RECORDS).removeprefix(VCF_HEADER)

FORMS = {
    "vcf": vcf(*RECORDS),
    "vcf with no header": BODY,
    "vcf with no column names": "##fileformat=VCFv4.2\n" + BODY,
    "vcf with spaces": vcf(*RECORDS).replace("\t", "  "),
    "vcf with numbers for ids": BODY.replace("rs", "70"),
    "two vcf files joined": vcf(RECORDS[0]) + vcf(*RECORDS[1:]),
    "vcf with megabytes of metadata": "##contig=<ID=a>\n" * 100_000 + vcf(*RECORDS),
    "pvar": "#CHROM\tPOS\tID\tREF\tALT\n1\t3\ta\tT\tC\n1\t13\tb\tGCA\tG\n1\t29\tc\tT\tTAG\n",
    "csv with titles": "S1: SNP list\n\nAlt,Ref,Position,Chr\nc,t,3,1\ng,gca,13,1\nTAG,T,29,1",
    "r rows": '"chr" "pos" "ref" "alt"\n"1" 1 3 TRUE "C"\n"2" 1 13 GCA G\n"3" 1 2.9e+01 T TAG\n',
    "title like a header": "The position and ref and alt of each\nchr;pos;ref;alt\n"
    "1;3;T;C\n1;13;GCA;G\n1;29;T;TAG\n",
    "locus column": "location;ref;alt\nchr1:3;T;C\nchr1:13;GCA;G\nchr1:29;T;TAG\n",
    "maf": "#version 2.4\nHugo_Symbol\tChromosome\tStart_Position\tEnd_Position\tReference_Allele\t"
    "Tumor_Seq_Allele1\tTumor_Seq_Allele2\n"
    "A\t1\t3\t3\tT\tC\tT\nB\t1\t18\t19\tCA\tCA\t-\nC\t1\t29\t30\t-\t-\tAG\n",
    "gwas-ssf": "rsid\tchromosome\tbase_pair_location\teffect_allele\tother_allele\tref_allele\n"
    "#NA\t1\t3\tT\tC\tEA\nrs2\t1\t13\tGCA\tG\tEA\nrs3\t1\t29\tTAG\tT\tOA\n",
    "annovar": "1 3 3 T C comments: rs1, a SNP\n1 16 17 CA - a deletion\n1 29 29 - AG\n",
    "vep": "1 3 3 T/C +\n1 16 17 CA/- +\n1 30 29 -/AG +\n",
    "sneep": "1\t2\t3\tC\tT\trs1\t0.1\nchr1\t12\t15\tGCA\tG\t-\t-1\nchr1\t28\t29\tT\tTAG\tx\t0\n",
    "bed with a header": "chrom,start,end,ref,alt\n1,2,3,T,C\n1,13,15,CA,-\n1,29,29,-,AG\n",
    "motifbreakr": "1\t2\t3\t1:3:T:C\t0\t+\n1\t12\t15\t1:13:GCA:G\t0\t+\n"
    "1\t28\t29\t1:29:T:TAG\t0\t+\n",
    "four columns": "1\t3\tT\tC\n1\t13\tGCA\tG\n1\t29\tT\tTAG\n",
    "id first": "a 1 3 T C\nb 1 13 GCA G\nc 1 29 T TAG\n",
    "ids": "chr1_3_T_C_b38\n1:14:CA:-\n1-29-T-TAG\n",
    "ids on one line": "1:3:T:C, 1:13:GCA:G, chr1:g.29T>TAG\n",
    "ids in a table": "gene\tvariant\tp\nA\t1_3_T_C\t0.1\nB\t1_13_GCA_G\t0.2\nC\t1_29_T_TAG\t1\n",
}
SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "bom and cr": lambda text: "\ufeff" + text.replace("\n", "\r"),
    "blanks": lambda text: "\n" + text.replace("\n", " \n\n"),
    "no last newline": lambda text: text.rstrip("\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_same_variants(folder, form):
    read = folder.read(FORMS[form])
    assert (read.variants, read.reader.counts.records) == (EXPECTED, 3)


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("form", ["vcf", "csv with titles", "annovar", "ids"])
def test_way_of_saving_changes_nothing(folder, form, saved):
    assert folder.read(SAVED[saved](FORMS[form])).rows == folder.read(FORMS[form]).rows


def as_bcf(folder, text):
    lines = '\n##contig=<ID=chr1>\n##INFO=<ID=AF,Number=A,Type=Float,Description="">\n#CHROM'
    lines = '\n##FORMAT=<ID=GT,Number=1,Type=String,Description="">' + lines
    text = text.replace("\n#CHROM", lines).replace("INFO\n", "INFO\tFORMAT\tS\n")
    text = "".join(
        f"{line}\n" if line[0] == "#" else f"{line}\tGT\t0/1\n" for line in text.splitlines()
    )
    target = folder.path / "packed.dat"
    with (
        pysam.VariantFile(folder.write(text)) as records,
        pysam.VariantFile(target, "wb", header=records.header) as out,
    ):
        for record in records:
            out.write(record)
    return target.read_bytes()


def test_bcf_equals_its_vcf_in_one_piece_or_many(folder, monkeypatch):
    text = vcf(*RECORDS, *snps(300))
    assert folder.read(as_bcf(folder, text)).rows == folder.read(text).rows
    monkeypatch.setattr("motifshift.formats.text.source._BLOCK_BYTES", 1000)
    monkeypatch.setattr("motifshift.formats.variants.bcf._PIECE_BYTES", 1000)
    assert len(folder.read(as_bcf(folder, text)).rows) == 303


def test_truncated_bcf_is_refused_packed_or_not(folder):
    packed = as_bcf(folder, vcf(*RECORDS))
    for cut in (packed[:-28], packed[:-40], gzip.decompress(packed)[:-3]):
        with pytest.raises(InputError, match="truncated"):
            folder.read(cut)


@pytest.mark.parametrize(
    "cut",
    [
        vcf(*RECORDS)[:-8],
        gzip.compress(vcf(*RECORDS).encode())[:-9],
        "##fileformat=VCFv4.2\n##contig=<ID=1>\n",
        "chr,pos,ref,alt,p\n1,3,T,C,0.1\n1,29,T,TA",
        "1:3:T:C\n1:13:GC",
        "a ACGT[A/G]ACGT\nb ACGT[A",
    ],
)
def test_truncated_text_is_refused(folder, cut):
    with pytest.raises(InputError, match="truncated"):
        folder.read(cut)


@pytest.mark.parametrize("header", [VCF_HEADER, "snpid chr snp a1 a2\n", "id,left,ref,alt,right"])
def test_header_alone_gives_no_variants(folder, header):
    read = folder.read(header)
    assert (read.batches, read.reader.counts.records, read.reasons) == ([], 0, [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (b"PK\x03\x04\0\0", "corrupt workbook"),
        (b"\xd0\xcf\x11\xe0\0", "spreadsheet"),
        ("rs1\nrs2\n", "no alleles.*--rsid-vcf"),
        ("chr1\t2\t3\n", "no positions with two alleles"),
        ("x\ty\tz\tw\n1\tT\t3\tC\n", "--chrom-column"),
        (
            "chr pos_hg19 pos_hg38 ref alt\n1 3 4 T C\n",
            "both 'pos_hg19' and 'pos_hg38'.*--pos-column",
        ),
        ("chr,pos,ref,alt\n1,1,003,T,C\n", "line 2: has more cells"),
        (vcf(RECORDS[0], "chr1 three . T C"), "line 4: is not a VCF record"),
        (">a\nACGT\n", "--alt-fasta"),
    ],
)
def test_refusal_names_the_cause(folder, content, message):
    with pytest.raises(InputError, match=message):
        folder.read(content)


def test_line_past_the_limit_is_refused(folder):
    for start in (b"", vcf(*RECORDS).encode()):
        with pytest.raises(InputError, match="over 64 MB"):
            folder.read(gzip.compress(start + b"A" * (65 << 20), 1))


def test_columns_are_named_by_option_or_numbered(folder):
    rows = "a\tT\t3\tC\t1\n"
    named = {"id": "w", "chrom": "Kontig", "pos": "y", "ref": "x", "alt": "z"}
    numbered = {"id": 1, "chrom": 5, "pos": 3, "ref": 2, "alt": 4}
    for text, columns in [("w\tx\ty\tz\tkontig\n" + rows, named), (rows, numbered)]:
        read = folder.read(text, **{f"{role}_column": name for role, name in columns.items()})
        assert (read.variants, read.column("variant_id")) == (EXPECTED[:1], ["a"])
    with pytest.raises(InputError, match="no header with 'place'"):
        folder.read("chr pos ref alt\n1 3 T C\n", pos_column="place")


def test_format_option_overrides_the_guess(folder):
    assert folder.read("1 2 2 T C\n", variant_format="bed").variants == EXPECTED[:1]


def test_atsnp_table_takes_snp_for_the_position(folder):
    read = folder.read("snpid chr snp a1 a2\nrs1 chr1 3 T C\nrs2 chr1 3 C T\n")
    assert read.variants == EXPECTED[:1] * 2
    assert read.column("note") == [None, "alleles_swapped"]


def test_odd_first_record_of_a_bare_table_is_not_a_title(folder):
    read = folder.read("1\ta\t0\t2\tI\tD\n1\tb\t0\t3\tC\tT\n1\tc\t0\t3\t0\tT\n")
    assert (read.variants, read.reasons) == (EXPECTED[:1], ["not_bases", "missing_allele"])


def test_frequency_is_that_of_alt(folder):
    several = vcf("chr1 3 . T C,G EUR_AF=1;AF=0.1,0.2", "chr1 3 . T C,G AF=0.3")
    assert folder.read(several).column("allele_frequency") == [0.1, 0.2, None, None]
    table = "CHR;BP;A1;A2;EAF\n1;3;C;T;0,25\n1;3;T;C;0,25\n"
    assert folder.read(table).column("allele_frequency") == [0.25, 0.75]


def test_brackets_need_no_genome(folder):
    text = (
        "name\tsequence\none\tacgt[A/G]CC\ntwo ATA[-/TA]GG\nAC[A/C/T]GN\nfour ACGT\nfive A1[A/G]C\n"
    )
    read = folder.read(text, genome=None)
    assert read.column("variant_id") == ["one", "two", "variant3", "variant3"]
    assert read.column("alleles") == [("A", "G"), ("", "AT"), ("A", "C"), ("A", "T")]
    assert read.column("start") == [5, 1, 3, 3]
    assert (read.rows[0]["left"][-6:], read.rows[0]["right"][:3]) == ("NNACGT", "CCN")
    assert (read.rows[0]["chrom"], read.rows[0]["pos"]) == (None, None)
    assert read.reasons == ["no_brackets", "bad_flank"]


def test_every_form_with_flanks_gives_the_same(folder):
    cases = [("a", CHR1[:2], "T", "C", CHR1[3:30]), ("b", CHR1[:13], "CA", "-", CHR1[15:30])]
    expected = folder.read("".join("{} {}[{}/{}]{}\n".format(*case) for case in cases)).rows
    rows = "".join("\t".join(case) + "\n" for case in cases)
    alts = "".join(f">{n}\n{left}{alt.strip('-')}\n{right}\n" for n, left, _, alt, right in cases)
    assert len(expected) == 2
    assert folder.read("id\tleft\tstrong\tweak\tright\n" + rows).rows == expected
    assert folder.read(rows).rows == expected
    assert folder.read("".join("{} {} {}/{} {}\n".format(*c) for c in cases)).rows == expected
    assert folder.read("".join(">{}\n{}[{}/{}]\n{}\n".format(*c) for c in cases)).rows == expected
    refs = f">a\n{CHR1[:30]}\n>b\n{CHR1[:30].lower()}\n"
    assert folder.read(refs, alt_fasta=folder.write(alts)).rows == expected


def test_flanks_with_a_position_are_placed_on_the_contig(folder):
    (row,) = folder.read("chrom pos_hg19 left ref alt right\nchr9 500 GTCA CA - TT\n").rows
    assert (row["pos"], row["ref"], row["alt"], row["start"]) == (497, "TCA", "T", 498)


@pytest.mark.parametrize("alts", [">a\nAC\n", ">b\nAC\n>a\nAG\n", ">a\nAC\n>b\nAG\n>c\nAT\n"])
def test_fasta_files_that_do_not_pair_up_are_refused(folder, alts):
    with pytest.raises(InputError, match=r"same order|sort them alike"):
        folder.read(">a\nAA\n>b\nAA\n", alt_fasta=folder.write(alts))


def test_positions_without_a_genome_are_bad_usage(folder):
    with pytest.raises(UsageError, match="--genome"):
        folder.read(vcf(*RECORDS), genome=None)


def test_rsids_are_looked_up_and_the_missing_listed(folder):
    known = folder.write(vcf("NC_000001.10 3 rs1;rs7 T C,G", *RECORDS[1:]))
    read = folder.read("SNPS\tp\nrs3\t1\nrs9\t1\nRS7\t1\nrs2 x rs3\t1\n", rsid_vcf=known)
    assert read.column("variant_id") == ["rs3", "RS7", "RS7", "rs2", "rs3"]
    assert read.variants == [EXPECTED[2], EXPECTED[0], "chr1:3:T:G", *EXPECTED[1:]]
    assert read.skipped.select("variant_id", "reason").rows() == [("rs9", "rsid_not_found")]
    assert (read.reader.counts.records, read.reader.counts.alleles) == (4, 6)
    assert set(read.reader.checksums) == {"variants", "genome", "rsid_vcf"}
    with_alleles = folder.read("SNP A1 A2\nrs1 T G\nrs2 GCA G\n", rsid_vcf=known)
    assert with_alleles.variants == ["chr1:3:T:G", EXPECTED[1]]


def test_unordered_indel_is_ambiguous_until_a_vcf_settles_it(folder):
    bim = "1 x 0 13 GCA G\n1 y 0 29 TAG T\n1 z 0 23 C CA\n"
    alone = folder.read(bim)
    assert (alone.variants, alone.reasons) == (EXPECTED[2:], ["ambiguous_indel"] * 2)
    settled = folder.read(bim, rsid_vcf=folder.write(vcf(*RECORDS)))
    assert (settled.variants, settled.reasons) == (EXPECTED[1:], ["ambiguous_indel"])
    assert settled.column("note") == ["alleles_swapped", None]


@given(st.sampled_from([form for form in FORMS if "mega" not in form]), st.data())
def test_damaged_file_is_read_or_refused_as_bad_input(folder, form, data):
    text = FORMS[form]
    at = data.draw(st.integers(0, len(text)))
    junk = data.draw(st.text('\t\n ,;"#-.:/[]0189ACNe\xe9', max_size=4))
    try:
        read = read_path(folder.write(text[:at] + junk + text[at + 2 :]), genome=folder.genome)
    except InputError:
        return
    for row in read.rows:
        assert CHR1[row["pos"] - 1 :].startswith(row["ref"])
