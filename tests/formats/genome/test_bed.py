import pytest

from motifshift.errors import InputError
from motifshift.formats.genome.bed import read_bed
from motifshift.formats.genome.sequence_file import SequenceFile
from tests.variant_files import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)


@pytest.mark.parametrize(
    "text",
    [
        "chr1\t2\t1000\n",
        "browser position chr1:1-9\ntrack name='a b'\n# note\nchr1  2 1e+03\r\n",
        'Chrom,Start,End\n"chr1",2,"1,000"',
    ],
)
def test_three_columns_in_any_dress(folder, text):
    assert read_bed(folder.write(text)).rows() == [("chr1", 2, 1000, None, None, None)]


def test_only_narrowpeak_has_a_summit(folder):
    start = "1\t0\t9\tp\t0\t-\t1\t1\t1"
    regions = read_bed(folder.write(f"{start}\t4\n{start}\t-1\n{start}\t1\t9,\t0,\n"))
    assert regions.row(0) == ("1", 0, 9, "p", "-", 4)
    assert regions["summit"].to_list() == [4, None, None]


@pytest.mark.parametrize("line", ["1\t5\t4", "1\t-1\t4", "1\tx\t4", "1\t5"])
def test_bad_line_is_named(folder, line):
    with pytest.raises(InputError, match="line 2"):
        read_bed(folder.write(f"1\t0\t4\n{line}\n"))


def test_sequences_follow_the_strand_and_stop_at_the_end(folder, caplog):
    def records(text):
        found = SequenceFile(folder.write(text), folder.genome).records()
        return [(record.header, record.letters) for record in found]

    assert records("1 0 4 a 0 -\n9 0 4 b 0 +\nMT 2 99 . 0 +\n") == [
        ("a", b"AATC"),
        ("MT:2-5", b"GTA"),
    ]
    assert "1 of 3 regions" in caplog.text
    with pytest.raises(InputError, match="no region lies on this genome"):
        records("9 0 4 b 0 +\n")
