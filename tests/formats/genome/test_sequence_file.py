import gzip
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.errors import InputError
from motifshift.formats.genome import sequence_file
from motifshift.formats.genome.sequence_file import SequenceFile
from motifshift.model.sequences import Locus, SequenceRecord
from tests.formats.genome.test_genome_file import twobit

FASTA = ">one first\nACGT\nacgn\n>empty\n>two\nUUR\n"
RECORDS = [
    SequenceRecord("one first", b"ACGTacgn"),
    SequenceRecord("empty", b""),
    SequenceRecord("two", b"UUR"),
]
MAF = """##maf version=1
a score=1
s hg.chr1 10 4 + 100 AC-GT
s mm.chr5  0 5 - 50  ACTGA
i mm.chr5 N 0 C 0

a
s hg.chr1 14 2 + 100 TT
s rn.chr2  7 1 + 50  T-

a
s hg.chr1 20 2 - 100 GG
"""


def read(tmp_path, content, **options):
    path = tmp_path / "dataset.dat"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return SequenceFile(path, **options).records()


@pytest.mark.parametrize(
    "content",
    [
        FASTA,
        FASTA.rstrip().replace("\n", " \r\n\r\n"),
        ";a comment\n" + FASTA.replace("acgn", "ac gn\n; another"),
        FASTA.encode("utf-16"),
        gzip.compress(FASTA.encode()),
    ],
)
def test_fasta_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == RECORDS


@pytest.mark.parametrize("shift", range(-8, 2))
def test_a_header_across_two_blocks(tmp_path, shift):
    letters = b"A" * ((3 << 20) + shift - 4)
    records = read(tmp_path, b">a\n" + letters + b"\n>next\nCC\n")
    assert records == [SequenceRecord("a", letters), SequenceRecord("next", b"CC")]


def test_blocks_lose_the_columns_that_the_first_row_lacks(tmp_path):
    assert read(tmp_path, ">>a\nAC-G\n>b\nA-TG\n>>c\nTT\n") == [
        SequenceRecord("a", b"ACG", (("b", b"A-G"),)),
        SequenceRecord("c", b"TT"),
    ]


def test_adjacent_maf_blocks_are_joined_by_species(tmp_path):
    relatives = (("mm", b"ACGA--"), ("rn", b"----T-"))
    assert read(tmp_path, MAF) == [
        SequenceRecord("chr1:10-16", b"ACGTTT", relatives, Locus("chr1", 10)),
        SequenceRecord("chr1:78-80", b"GG", (), Locus("chr1", 78, True)),
    ]


def test_regions_are_cut_on_their_strand(tmp_path):
    (genome := tmp_path / "genome.fa").write_text(">1\nAAAACGTTTG\n")
    bed = "chr1\t3\t6\n1\t2\t6\tminus\t0\t-\nother\t1\t2\n"
    assert read(tmp_path, bed, genome=genome) == [
        SequenceRecord("chr1:3-6", b"ACG", locus=Locus("chr1", 3)),
        SequenceRecord("minus", b"CGTT", locus=Locus("1", 2, True)),
    ]


@pytest.mark.parametrize("width", [4, 5])
def test_the_anchor_is_the_same_base_on_either_strand(tmp_path, width):
    (genome := tmp_path / "genome.fa").write_text(">1\nAAAAACAAAAA\n")
    bed = "1\t5\t6\ta\t0\t+\n1\t5\t6\tb\t0\t-\n"
    records = read(tmp_path, bed, genome=genome, width=width)
    assert [(len(r.letters), chr(r.letters[2])) for r in records] == [(width, "C"), (width, "G")]


def test_narrow_peaks_are_cut_around_their_summits(data):
    peaks = SequenceFile(data / "peaks.narrowPeak", data / "genome.fa.gz", 100).records()
    expected = SequenceFile(data / "peaks.fa").records()
    assert [(r.header, r.letters.upper()) for r in peaks] == [
        (r.header, r.letters) for r in expected
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (">a\nACGT\nMEEP\n", "line 3: 'E' is not a base"),
        (">a\nAC-GT\n", "line 2: holds a gap"),
        ("ACGT\nACGT\n", "line 1: comes before any header"),
        ("title\n>a\nACGT\n", "line 1: comes before any header"),
        ("1\t5\t9\n", "give --genome"),
        (">>a\nACGT\n>b\nACG\n", "'b' has 3 columns"),
        (MAF[:-2], "line 12: declares 2 bases and holds 1"),
        (MAF.replace("ACTGA", "ACTGA-"), "line 4: has rows of unequal length"),
        (MAF.replace("+ 100 TT", "TT"), "line 8: expected 's'"),
        (gzip.compress(FASTA.encode())[:-9], "truncated"),
    ],
)
def test_bad_files_are_explained(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_too_many_bases_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sequence_file, "MAX_BASES", 50)
    with pytest.raises(InputError, match="over 50 bases"):
        read(tmp_path, FASTA)


@given(
    st.sampled_from([FASTA, MAF, ">>a\nAC-G\n>b\nA-TG\n"]),
    st.integers(0, 150),
    st.text('>;#"as -+1\n\tA\xa0\ufeff', max_size=4),
)
def test_a_damaged_file_is_read_or_refused(tmp_path, text, at, damage):
    at %= len(text)
    with suppress(InputError):
        for record in read(tmp_path, text[:at] + damage + text[at + 1 :]):
            assert all(len(row) == len(record.letters) for _, row in record.relatives)


def test_a_2bit_file_gives_its_contigs(tmp_path):
    records = read(tmp_path, twobit({"one": "ACGTNNac", "two": "GG"}))
    assert [(r.header, r.letters.upper()) for r in records] == [
        ("one", b"ACGTNNAC"),
        ("two", b"GG"),
    ]


def test_a_width_for_fasta_is_not_ignored_in_silence(tmp_path, caplog):
    assert read(tmp_path, FASTA, width=2) == RECORDS
    assert "--width does not apply" in caplog.text
