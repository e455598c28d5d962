"""Motif libraries as people download and export them."""

import io
import shutil
from contextlib import suppress

import numpy as np
import pytest
from Bio import motifs as biopython
from hypothesis import given
from hypothesis import strategies as st

from motifshift import InputError
from motifshift.formats.motifs.loader import load_motifs

COUNTS = np.array(
    [
        [58, 1, 1, 82, 8, 1, 3, 97, 3],
        [11, 1, 1, 13, 18, 1, 95, 1, 31],
        [26, 1, 82, 1, 69, 1, 1, 1, 9],
        [5, 97, 16, 4, 5, 97, 1, 1, 57],
    ]
).T
AP1 = COUNTS / 100
FLAT = np.full((30, 4), 0.25)
FACTORS = "TF_ID\tMotif_ID\tTF_Name\tTF_Status\n"


def table(matrix, above=None, beside=None, between="\t"):
    rows = [list(map(str, row)) for row in np.asarray(matrix).tolist()]
    if beside is not None:
        rows = [[str(label), *row] for label, row in zip(beside, rows, strict=False)]
    return "".join(between.join(map(str, row)) + "\n" for row in [above, *rows] if row)


def cisbp(matrix):
    return table(matrix, ["Pos", *"ACGT"], range(1, 99))


def meme(title, sites=20, matrix=AP1):
    return f"MOTIF {title}\nletter-probability matrix: nsites= {sites}\n{table(matrix)}"


@pytest.fixture
def convert(run, tmp_path):
    def call(text, *options):
        (tmp_path / "motifs.dat").write_text(text)
        return run("convert-motifs", "--motifs", tmp_path / "motifs.dat", *options)

    return call


@pytest.fixture
def download(tmp_path):
    (top := tmp_path / "cisbp" / "pwms").mkdir(parents=True)
    (top / "M1_2.00.txt").write_text(cisbp(AP1))
    (top / "M2_2.00.txt").write_text(cisbp([[0.2] * 4, *AP1]))
    (top / "M3_2.00.txt").write_text(cisbp([]))
    (top.parent / "TF_Information.txt").write_text(f"{FACTORS}T1\tM1_2.00\tFOS\tD\nT2\t.\tX\tN\n")
    return top.parent


@pytest.mark.parametrize("kind", ["folder", "zip"])
def test_a_cisbp_download_gives_its_names_and_a_warning_for_each_defect(download, kind, caplog):
    path = download if kind == "folder" else shutil.make_archive(str(download), kind, download)
    first, second = load_motifs([path]).motifs
    assert (first.id, first.name, second.name) == ("M1_2.00", "FOS", "M2_2.00")
    np.testing.assert_allclose(second.frequencies(), [[0.25] * 4, *AP1])
    assert caplog.messages == [
        "scaled columns of probabilities that sum to far from 1, in 1 motif: M2_2.00",
        "skipped 1 motif with a header but no matrix: M3_2.00",
    ]


def test_measured_factors_come_before_inferred_ones(download):
    rows = "T\tM1_2.00\tFOSB\tI\nT\tM1_2.00\tFOS\tD\nT\tM2_2.00\tJUN\tI\nT\tM2_2.00\tJUNB\tI\n"
    (download / "TF_Information.txt").write_text(FACTORS + rows)
    motifs = load_motifs([download / "TF_Information.txt", download / "pwms"]).motifs
    assert [motif.name for motif in motifs] == ["FOS", "JUN/JUNB"]
    with pytest.raises(InputError, match="has no matrices"):
        load_motifs([download / "TF_Information.txt"])


@pytest.mark.parametrize(
    ("matrix", "defect"),
    [
        ([], "a header but no matrix"),
        ([[0] * 4, *AP1], "an empty column"),
        ([[np.nan] * 4, *AP1], "a cell that has no value"),
        (AP1[:1], "a length outside 2 to 64"),
        ([*FLAT, *AP1, *FLAT], "over 64 columns"),
    ],
)
@pytest.mark.parametrize("write", [meme, lambda name, matrix: f">{name}\n{table(matrix)}"])
def test_an_unusable_motif_in_a_folder_costs_only_itself(tmp_path, caplog, write, matrix, defect):
    matrices = {"a": AP1, "b": matrix, "c": AP1}
    (tmp_path / "all").write_text("".join(write(n, matrix=m) for n, m in matrices.items()))
    assert [motif.id for motif in load_motifs([tmp_path]).motifs] == ["a", "c"]
    assert caplog.messages == [f"skipped 1 motif with {defect}: b"]
    with pytest.raises(InputError, match="motif b has"):
        load_motifs([tmp_path / "all"])


def test_a_probability_just_under_zero_makes_no_weights(load):
    (motif,) = load(table([[0.5, 0.3, 0.2, -1e-17], *AP1]))
    assert (motif.kind, motif.matrix.min()) == ("probabilities", 0)


@pytest.mark.parametrize("matrix", [AP1, COUNTS, AP1[:5], COUNTS[:5], COUNTS[:4]])
@pytest.mark.parametrize("rows", ["bases", "positions"])
@pytest.mark.parametrize(
    ("corner", "pattern", "first", "beside", "between"),
    [
        (['""'], '"{}"', 1, "letters", ","),  # write.csv
        (['""'], '"V{}"', 1, "letters", ","),
        (['""'], '"X{}"', 1, "numbers", ";"),
        ([], '"V{}"', 1, "numbers", " "),  # write.table
        ([""], "[,{}]", 1, "letters", " "),  # print
        ([""], "{}", 0, "numbers", ","),  # to_csv
        ([""], "{}", 0, "letters", "\t"),
        ([], "{}", 0, "nothing", ","),
        (["nucleotide"], "{}", 1, "letters", "\t"),
    ],
)
def test_numbered_columns_are_no_part_of_the_matrix(
    load, matrix, rows, corner, pattern, first, beside, between
):
    cells = matrix.T if rows == "bases" else matrix
    above = [*corner, *(pattern.format(first + n) for n in range(cells.shape[1]))]
    labels = "ACGT" if (beside, rows) == ("letters", "bases") else range(first, 99)
    (motif,) = load(table(cells, above, None if beside == "nothing" else labels, between))
    assert (motif.id, motif.matrix.tolist()) == ("input", matrix.tolist())


def test_the_csv_of_r_gives_its_consensus(load):
    text = table(AP1.T, ['""', *(f'"{n}"' for n in range(1, 10))], [f'"{b}"' for b in "ACGT"], ",")
    assert [motif.consensus() for motif in load(text)] == ["ATGAGTCAY"]


def test_counts_that_happen_to_count_up_stay(load):
    matrix = [[1, 2, 3, 4], [10, 0, 0, 0], [0, 9, 1, 0], [0, 0, 10, 0], [5, 5, 0, 0]]
    assert load(table(matrix))[0].matrix.tolist() == matrix
    with pytest.raises(InputError, match="counts or the columns' numbers"):
        load(table([[0, 1, 2, 3], *matrix[1:]]))


def test_one_site_is_a_placeholder_unless_the_matrix_is_one_site(load, caplog):
    pattern, site = load(meme("pattern_0", 1) + meme("site", 1, np.eye(4)))
    assert (pattern.sites, site.sites) == (None, 1)
    np.testing.assert_allclose(pattern.counts(), COUNTS)
    assert "placeholder, and read 1 motif as having no site count: pattern_0" in caplog.text


@pytest.mark.parametrize(
    ("top", "warns"),
    [("ALPHABET= ACGU\nstrands: +", True), ("ALPHABET= ACGU", True), ("strands: + -", False)],
)
def test_motifs_of_one_strand_get_a_warning(load, caplog, top, warns):
    assert load(f"MEME version 5\n{top}\n{meme('rbp')}")[0].matrix.tolist() == AP1.tolist()
    assert ("both strands are scanned" in caplog.text) == warns


def test_a_bamm_model_is_refused_by_name(load):
    with pytest.raises(InputError, match="is a BaMM model"):
        load("\n".join(table([row]) + table([np.tile(row, 4)]) for row in AP1))


def test_the_limit_of_length_applies_after_selecting_and_trimming(convert):
    text = f">FOS_1\n{table(AP1)}>LONG_1\n{table([*FLAT, *AP1, *FLAT])}"
    assert convert(text, "--select", "FOS").out.count("w= 9") == 1
    assert convert(text, "--trim-flanks", 0.1).out.count(table(AP1, between=" ")) == 2
    refused = convert(text)
    assert refused.status == 1
    assert "LONG_1 has a length of 69" in refused.err


def test_genes_are_found_inside_long_names(convert, tmp_path):
    (tmp_path / "levels").write_text("gene\ttpm\nFOS\t50\nJUN\t40\n")
    titles = ["M1_2.00 (FOS)_(Mus_musculus)_(DBD_0.99)", "AC9001:FOS/JUN:bZIP", "M2_2.00 JUN"]
    result = convert("".join(map(meme, [*titles, "M3 MYC"])), "--expression", tmp_path / "levels")
    assert [line[6:] for line in result.out.split("\n") if line.startswith("MOTIF")] == titles


@pytest.mark.parametrize(
    ("matrix", "sites"), [(AP1 * 999.9997, 1000), (AP1, 100), (np.log(AP1 * 4), 100)]
)
def test_meme_output_has_a_whole_site_count(convert, matrix, sites):
    (theirs,) = biopython.parse(io.StringIO(convert(table(matrix)).out), "minimal")
    assert theirs.num_occurrences == sites
    assert list(theirs.counts["A"]) == (COUNTS[:, 0] * sites // 100).tolist()


def test_the_default_library_loads_in_biopython(run):
    assert len(biopython.parse(io.StringIO(run("convert-motifs").out), "minimal")) == 879


@given(st.lists(st.sampled_from([*'\t\t\n\n,"#.', "M1_2.00", "FOS", "D", "\x0b", "TF_Name"])))
def test_any_table_of_factors_gives_names_or_an_input_error(download, pieces):
    (download / "TF_Information.txt").write_text(FACTORS + "".join(pieces))
    with suppress(InputError):
        assert all(m.name and m.name.isprintable() for m in load_motifs([download]).motifs)


@given(st.integers(0, 200), st.integers(0, 30), st.text("\n ,[]V012A", max_size=4))
def test_an_edited_numbered_matrix_gives_a_motif_or_an_input_error(load, place, cut, added):
    text = table(COUNTS, ["", *range(4)], range(9), ",")
    with suppress(InputError):
        for motif in load(text[:place] + added + text[place + cut :]):
            assert np.isfinite(motif.weights(1)).all()
