from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift import InputError
from motifshift.formats.motifs.expression import read_expression

LEVELS = {"FOS": 1500.25, "JUN": 0.0}


@pytest.fixture
def read(tmp_path):
    def call(text, column=None, gene_column=None):
        (tmp_path / "table").write_text(text)
        return read_expression(tmp_path / "table", column, gene_column)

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
        "#gene\tlength\ttpm\nFOS\t9\t1500.25\nJUN\t9\t0\n",
        "gene length tpm\nFOS\t9\t1500.25\nJUN\t9\t0\n",
        "-\tcoding\tFOS\t1500.25\n-\tcoding\tJUN\t0\n",
        "symbol,gene_name,tpm\nFOS,Fos proto-oncogene,1500.25\nJUN,Jun proto-oncogene,0\n",
        "gene_id,expected_count,TPM,FPKM\nFOS,7,1500.25,3\nJUN,0,0,0\n",
        "Gene ID,Gene Name,Reference,Coverage,FPKM,TPM\n"
        "S.1,-,1,1,1,1\nS.2,FOS,1,9,3,1500.25\nS.3,JUN,1,0,0,0\n",
        "gene_id,gene_name,stranded_first,tpm_unstranded,fpkm_unstranded\n"
        "N_unmapped,,99,,\nENSG1,FOS,9,1500.25,3\nENSG2,JUN,0,0,0\n",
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
        ("gene,tpm,fpkm\nFOS,1,2\n", None, "'tpm'.*'fpkm'.*--expression-column"),
        ("gene,symbol,tpm\nFOS,JUN,2\n", None, "--expression-gene-column from gene, symbol, tpm"),
        ("a,b,tpm\nFOS,JUN,2\n", None, "'a'.*'b'.*--expression-gene-column"),
        ("gene,a,b,tpm\nFOS,x,2\nJUN,y,3\n", None, "4 names .* above rows of 3"),
        ("FOS\nJUN\n", None, "not a table"),
        ("", None, "not a table"),
    ],
)
def test_an_unclear_table_is_refused(read, text, column, message):
    with pytest.raises(InputError, match=message):
        read(text, column)


def test_cufflinks_is_read_by_its_short_names_and_an_option_overrides_them(read, caplog):
    caplog.set_level("INFO", "motifshift")
    text = (
        "tracking_id class_code gene_id gene_short_name locus length FPKM FPKM_conf_lo status\n"
        "ENSG00000170345 - ENSG00000170345 FOS chr14:1-2 - 99 90 OK\n"
        "ENSG00000177606 - ENSG00000177606 JUN chr1:1-2 - 70 60 OK\n"
    ).replace(" ", "\t")
    assert read(text) == {"FOS": 99, "JUN": 70}
    used = "gene from column 4 ('gene_short_name'), level from column 7 ('FPKM')"
    assert f"as a table of Cufflinks: {used}" in caplog.text
    assert read(text, None, "gene_id") == {"ENSG00000170345": 99, "ENSG00000177606": 70}


@given(st.lists(st.sampled_from([*'\t\t\t\n\n, "#-', "gene", "tpm", "FOS", "1", "NA"])))
def test_any_text_gives_levels_or_a_message(read, pieces):
    with suppress(InputError):
        assert all(read("".join(pieces)))
