"""Files of regulatory elements and their genes."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.errors import InputError
from motifshift.formats.genome.gene_links import read_links


@pytest.fixture
def read(tmp_path):
    def call(text, *columns):
        (tmp_path / "links").write_text(text)
        return read_links(tmp_path / "links", *columns).rows()

    return call


@pytest.mark.parametrize(
    ("text", "rest"),
    [
        ("chr1\t10\t20\tMYC\n", (None, None, None)),
        ("track name=x\n# note\nchr1 10 20 MYC 0.5 +", (None, 0.5, None)),
        ("chr1\t10\t20\tMYC\tREM01\t-0.3\t0.01\n", ("REM01", None, None)),
        ("#chrom\tchromStart\tchromEnd\tname\nchr1\t10\t20\tMYC\n", (None, None, None)),
        ("Links\n\nchr;start;end;gene;score\nchr1;10;20;MYC;0,5\n", (None, 0.5, None)),
        (
            "chr\tstart\tend\tname\tclass\tTargetGene\tTargetGeneTSS\tABC.Score\tCellType\n"
            "chr1\t10\t20\tgenic|chr1:10-20\tgenic\tMYC\t99\t0.5\tK562\n",
            ("genic|chr1:10-20", 0.5, "K562"),
        ),
        (
            '"Gene ID","Gene symbol","REM ID","Chr","Start","End","Model score"\n'
            '"ENSG00000136997","MYC","REM01","chr1","10","20","0.5"\n',
            ("REM01", 0.5, None),
        ),
        ("Links of my own\nchr1 10 20 MYC\n", (None, None, None)),
        ("peak_chr,peak_start,peak_end,gene_start,gene\nchr1,10,20,99,MYC\n", (None, None, None)),
        ("chr,start,end,gene,symbol\nchr1,10,20,ENSG00000136997,MYC\n", (None, None, None)),
        ("seqnames,start,end,width,gene\nchr1,11,20,10,MYC\n", (None, None, None)),
        (
            "#chr,start,end,TargetGene,ABC.Score.Feature,Score\nchr1,10,20,MYC,0.1,0.5\n",
            (None, 0.5, None),
        ),
        (
            "chr,start,end,TargetGene,ABC.Score,E2G.Score,E2G.Score.qnorm\nchr1,10,20,MYC,1,2,0.5\n",
            (None, 0.5, None),
        ),
    ],
)
def test_each_form_gives_the_link(read, text, rest):
    assert read(text) == [("chr1", 10, 20, "MYC", *rest)]


def test_columns_are_chosen_by_number_or_name(read):
    wanted = [("1", 10, 20, "MYC", None, 7.0, None)]
    assert read("1\t10\t20\t1:10-20\tMYC\t7\n", "5", "6") == wanted
    assert read("chr\tstart\tend\tname\tweight\n1\t10\t20\tMYC\t7\n", "name", "Weight") == wanted
    assert read("MYC,2,10,20\n", "1", None, ["2", "3", "4"])[0][:4] == ("2", 10, 20, "MYC")
    assert read("2,10,20,MYC\n", None, None, ["1", "2", "3"])[0][:4] == ("2", 10, 20, "MYC")
    for place in (["a", "b", "c"], ["2", "3", "4"]):
        assert read("gene,a,b,c,score\nMYC,1,10,20,7\n", None, None, place) == wanted


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "has no links"),
        ("chr\tstart\tend\tgene\n", "lists no links"),
        ("a\tb\tc\td\nchr1\t10\t20\tE1\n", "among a, b, c, d; choose with --element-columns"),
        ("chr1,start1,end1,chr2,start2,end2,gene\n1,1,2,1,5,6,MYC\n", "--element-columns"),
        ("chr,start,end,gene,target\n1,1,2,MYC,FOS\n", "'gene'.*'target'.*--gene-column"),
        ("chr,start,end,TargetGene,ABC.Score,Score\n1,1,2,MYC,1,2\n", "--score-column"),
        ("chr1\t10\t20\n", "--gene-column"),
        ("chr1\t10\t20\tgenic|chr1:10-20\tgenic\t1\tMYC\n", "--gene-column"),
        ("chr1\t10\t20\tchr1\t50\t51\tMYC\n", "--gene-column"),
        ("chr1\t10\t20\tMYC\nchr1\t30\t20\tMYC\n", "line 2: is no element"),
        ("chr1\t10\t20\tMYC\t1\nchr1\t10\t20\tMYC\thigh\n", "line 2: has a score"),
    ],
)
def test_bad_file_is_refused_with_the_cause(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


@given(
    st.lists(st.sampled_from([*'\t\t\t\n\n, "#', "chr", "start", "end", "gene", "1", "20", "A"]))
)
def test_any_text_gives_links_or_a_message(read, pieces):
    try:
        links = read("".join(pieces))
    except InputError:
        return
    assert all(0 <= start <= end for _, start, end, *_ in links)
