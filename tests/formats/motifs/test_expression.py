import pytest

from motifshift import InputError
from motifshift.formats.motifs.expression import read_expression

LEVELS = {"FOS": 1500.25, "JUN": 0.0}


@pytest.fixture
def read(tmp_path):
    def call(text, column=None):
        (tmp_path / "table").write_text(text)
        return read_expression(tmp_path / "table", column)

    return call


@pytest.mark.parametrize(
    "text",
    [
        "FOS\t1500.25\nJUN\t0\n",
        "FOS 1500.25\nJUN   0",
        "MYC,NA\nFOS,1500.25\nJUN,0\n",
        "Gene expression table\n\nfactor;liver\nFOS;1.500,25\nJUN;0\n",
        'gene,tpm\nFOS,"1,500.25"\nJUN,0\nFOS,2\n',
        '"liver"\n"FOS"\t1500.25\n"JUN"\t0\n',
        ",gene,liver\n0,FOS,1500.25\n1,JUN,0\n",
        "gene\t24\nFOS\t1500.25\nJUN\t0\n",
        "gene_id\tgene_name\tlength\tTPM\nENSG1\tFOS\t9\t1500.25\nENSG2\tJUN\t9\t0\n",
        "#1.2\n2\t1\nName\tDescription\tLiver\nENSG1\tFOS\t1500.25\nENSG2\tJUN\t0\n",
        "ENSG00000170345\tFOS\t1500.25\nENSG00000177606\tJUN\t0\n",
    ],
)
def test_layouts_give_the_same_levels(read, text):
    assert read(text) == LEVELS


@pytest.mark.parametrize("column", ["Left lobe", "left_lobe", "3"])
def test_one_of_several_columns_is_chosen_by_name_or_number(read, column):
    assert read("gene\tskin\tLeft lobe\nFOS\t1\t1500.25\nJUN\t2\t0\n", column) == LEVELS


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("gene\ta\tb\nFOS\t1\t2\n", None, "--expression-column from gene, a, b"),
        ("gene\ta\nFOS\t1\n", "b", "no column 'b'"),
        ("gene\ttpm\nFOS\thigh\nJUN\t1\n", None, "line 2: has 'high'"),
        ("FOS\t1,500\nJUN\t1\n", None, "line 1: .*decimals or thousands"),
        ("FOS\nJUN\n", None, "not a table"),
        ("", None, "not a table"),
    ],
)
def test_an_unclear_table_is_refused(read, text, column, message):
    with pytest.raises(InputError, match=message):
        read(text, column)
