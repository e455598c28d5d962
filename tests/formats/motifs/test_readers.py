"""One small matrix in every dialect, and the ways in which each can be damaged."""

import gzip
import math
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from motifshift import InputError

COUNTS = np.array([[8, 1, 1, 0], [0, 7, 2, 1], [1, 0, 9, 0], [6, 0, 1, 3], [2, 2, 0, 6]])
SHARES = COUNTS / 10
WEIGHTS = np.log((COUNTS + 0.25) / 11 * 4)


def rows(matrix, labels=None, between="\t", end=""):
    labels = labels or [""] * len(matrix)
    cells = (between.join(map(str, row)) for row in matrix.tolist())
    return "".join(f"{label}{row}{end}\n" for label, row in zip(labels, cells, strict=True))


def labelled(pattern, labels):
    return [pattern.format(label) for label in labels]


def positions(pattern, matrix=SHARES):
    return "".join(pattern.format(*row) + "\n" for row in matrix.tolist())


NUMBERED = labelled("0{}\t", "12345")
PROBABILITIES = f"letter-probability matrix: alength= 4 w= 5 nsites= 10.0 E= 2e-900\n{rows(SHARES)}"
MEME = f"MEME version 4\n\nALPHABET= ACGT\n\nMOTIF M1 Abc\n{PROBABILITIES}URL none\n"
LOG_ODDS = f"log-odds matrix: alength= 4 w= 5\n{rows(WEIGHTS * 100 / math.log(2))}"
JASPAR = ">M1\tAbc\n" + rows(COUNTS.T, labelled("{}  [ ", "ACGT"), " ", " ]")
TRANSFAC = f"AC M1\nXX\nID Abc\nXX\nP0 A C G T\n{rows(COUNTS, NUMBERED, end=' N')}XX\n//\n"
POS = positions('<pos i="1" A="{}" C="{}" G="{}" T="{}"/>')
VALUES = "".join(f'<value letter_id="letter_{base}">{{}}</value>' for base in "ACGT")
ARRAYS = f"<alphabet_array>{VALUES}</alphabet_array>"
SITES = ["".join(site) for site in zip(*(np.repeat(list("ACGT"), n) for n in COUNTS), strict=True)]
UNIPROBE = rows(SHARES.T, labelled("{}:\t", "ACGT"))

# The text, then the id, the name and the matrix that it holds.
DIALECTS = {
    "meme": (MEME, "M1", "Abc", SHARES),
    "meme bare": (f"MOTIF M1\nletter-probability matrix:\n{rows(SHARES)}", "M1", "M1", SHARES),
    "meme rna": (MEME.replace("ACGT", "ACGU"), "M1", "Abc", SHARES),
    "meme full": (
        f"MEME version 5\n***\nMOTIF ACGAT MEME-1\twidth = 5 sites = 10\n***\n{LOG_ODDS}---\n"
        f"Motif 1 position-specific probability matrix\n---\n{PROBABILITIES}---\nTime 1 secs.\n",
        "ACGAT",
        "MEME-1",
        SHARES,
    ),
    "meme log-odds": (f"MEME version 4\nMOTIF M1\n{LOG_ODDS}", "M1", "M1", WEIGHTS),
    "streme": (
        f"***\nMEME version 5\nMOTIF 1-ACGAT STREME-1\n{PROBABILITIES}Stopped at one motif.\n",
        "1-ACGAT",
        "STREME-1",
        SHARES,
    ),
    "meme xml": (
        '<?xml version="1.0"?>\n<MEME><motif id="motif_1" name="M1" alt="Abc" width="5">'
        f"<scores>{positions(ARRAYS, WEIGHTS)}</scores>"
        f"<probabilities>{positions(ARRAYS)}</probabilities></motif></MEME>",
        "M1",
        "Abc",
        SHARES,
    ),
    "streme xml": (f'<STREME><motif id="M1" alt="Abc">{POS}</motif></STREME>', "M1", "Abc", SHARES),
    "dreme xml": (f'<dreme><motif id="m01" seq="ACG">{POS}</motif></dreme>', "ACG", "ACG", SHARES),
    "jaspar": (JASPAR, "M1", "Abc", COUNTS),
    "jaspar bare": (rows(COUNTS.T, between=" "), "input", "input", COUNTS),
    "jaspar sites": (
        "".join(f">M1 Abc {n}\n{'g' * n}{site}tt\n" for n, site in enumerate(SITES)),
        "M1",
        "Abc",
        COUNTS,
    ),
    "list of sites": ("\n".join(SITES), "input", "input", COUNTS),
    "transfac": (TRANSFAC, "M1", "Abc", COUNTS),
    "swissregulon": (
        f"//\nNA Abc\nP0 A C G T cons inf\n{rows(COUNTS, NUMBERED, end=' N 1.5')}//\n",
        "Abc",
        "Abc",
        COUNTS,
    ),
    "stamp": (f"DE Abc family\n{rows(COUNTS, NUMBERED)}XX\n", "Abc", "Abc", COUNTS),
    "homer": (f">ACGAT\tAb(c)/x/Homer\t6.1\t-9\n{rows(SHARES)}", "Ab(c)/x/Homer", "Ab", SHARES),
    "cis-bp": (
        f"TF\tT1\nTF Name\tAbc\nGene\tG1\nMotif\tM1\nPos\tA\tC\tG\tT\n{rows(SHARES, NUMBERED)}",
        "M1",
        "Abc",
        SHARES,
    ),
    "uniprobe": (f"Gene: Abc Motif: ACGAT Score: 0.49\n{UNIPROBE}", "Abc", "Abc", SHARES),
    "uniprobe full": (
        f"1\tAC.AT\t0.49\n\nEnergy matrix for enoLOGOS\nPO 1 2 3 4 5\n"
        f"{rows(WEIGHTS.T, labelled('{}: ', 'ACGT'))}\nProbability matrix\n\n{UNIPROBE}",
        "AC.AT",
        "AC.AT",
        SHARES,
    ),
    "cluster-buster": (f">M1\n# WEIGHT: 3.0\n{rows(COUNTS)}", "M1", "M1", COUNTS),
    "encode": (f">M1 Abc\n{rows(SHARES, labelled('{} ', 'ACGWT'), ' ')}", "M1", "Abc", SHARES),
    "xxmotif": (f"Motif 1: A C G E-Value: 1e-9\n{rows(SHARES.T)}", "Motif_1", "ACG", SHARES),
    "hocomoco weights": (f"M1\n{rows(WEIGHTS)}", "M1", "M1", WEIGHTS),
    "rows in another order": (
        rows(COUNTS.T[::-1], labelled("{} | ", "ugca")),
        "input",
        "input",
        COUNTS,
    ),
    "columns in another order": (
        f"T,G,C,A,remark\n{rows(COUNTS[:, ::-1], between=',', end=',x')}",
        "input",
        "input",
        COUNTS,
    ),
    "numbered rows": (rows(COUNTS, NUMBERED), "input", "input", COUNTS),
    "decimal commas": (rows(SHARES, between=";").replace(".", ","), "input", "input", SHARES),
}

SAVINGS = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf-16 and crlf": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "bom and cr": lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
    "blank lines and blanks": lambda text: ("\n" + text.replace("\n", " \t\n\n")).encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_matrix(load, dialect, saving):
    text, motif_id, name, matrix = DIALECTS[dialect]
    (motif,) = load(SAVINGS[saving](text))
    assert (motif.id, motif.name) == (motif_id, name)
    np.testing.assert_allclose(motif.matrix, matrix, rtol=1e-12)
    kinds = {id(COUNTS): "counts", id(SHARES): "probabilities", id(WEIGHTS): "weights"}
    assert motif.kind == kinds[id(matrix)]


@pytest.mark.parametrize(
    "dialect", [name for name, case in DIALECTS.items() if case[1] != "input" and "xml" not in name]
)
def test_joined_files_give_both_motifs(load, dialect):
    text = DIALECTS[dialect][0]
    first, second = load(text + text.replace("M1", "M2"))
    assert first.id != second.id
    assert np.array_equal(first.matrix, second.matrix)


def test_quoted_cells_are_read(load):
    (motif,) = load(re.sub(r"[^\t\n]+", r'"\g<0>"', DIALECTS["cis-bp"][0]))
    assert (motif.name, motif.matrix.tolist()) == ("Abc", SHARES.tolist())


def test_meme_keeps_its_site_count_and_an_e_value_too_small_for_a_float(load):
    (motif,) = load(MEME)
    assert motif.sites == 10
    assert motif.log10_e_value == pytest.approx(math.log10(2) - 900)
    assert load(MEME.replace("nsites= 10.0", "nsites= 0"))[0].sites is None


def test_columns_are_normalised_one_by_one(load):
    for matrix in (SHARES * 0.999, COUNTS * np.arange(1, 6)[:, None]):
        np.testing.assert_allclose(load(rows(matrix))[0].frequencies(), SHARES)


def test_meme_columns_far_from_one_are_scaled_with_a_warning(load, caplog):
    (motif,) = load(MEME.replace(rows(SHARES), rows(COUNTS)))
    np.testing.assert_allclose(motif.counts(), COUNTS)
    assert "far from 1" in caplog.text


def test_the_kind_can_be_overridden(load):
    assert load(rows(COUNTS), kind="weights")[0].weights(1).tolist() == COUNTS.tolist()


def test_the_format_can_be_overridden(load):
    text = "remark\n" * 500 + JASPAR
    with pytest.raises(InputError, match="--motif-format"):
        load(text)
    assert load(text, reader="matrix")[0].id == "M1"


SQUARE = np.array([[7, 1, 1, 1], [1, 1, 7, 1], [1, 1, 1, 7], [1, 7, 1, 1]])


def test_a_square_that_nothing_settles_needs_the_option(load):
    with pytest.raises(InputError, match=r"4 x 4.*--motif-rows"):
        load(rows(SQUARE))
    assert load(rows(SQUARE), rows="positions")[0].consensus() == "AGTC"
    assert load(rows(SQUARE), rows="bases")[0].consensus() == "ATCG"


@pytest.mark.parametrize("matrix", [COUNTS[:4], SHARES[:4], WEIGHTS[:4]])
def test_equal_totals_settle_a_square(load, matrix):
    assert load(rows(matrix))[0].matrix.tolist() == matrix.tolist()
    assert load(rows(matrix.T))[0].matrix.tolist() == matrix.tolist()


def test_the_other_motifs_of_the_file_settle_a_square(load):
    assert load(f">a\n{rows(SQUARE)}>b\n{rows(COUNTS)}")[0].consensus() == "AGTC"
    assert load(f">b\n{rows(COUNTS.T)}>a\n{rows(SQUARE)}")[1].consensus() == "ATCG"


def test_a_consensus_of_all_four_bases_is_not_taken_for_row_labels(load):
    square = rows(SQUARE / 10, labelled("{} ", "AGTC"))
    assert load(f"{DIALECTS['encode'][0]}>M2\n{square}")[1].consensus() == "AGTC"


@pytest.mark.parametrize("length", [2, 4, 7, 16])
def test_sixteen_columns_of_equal_totals_are_dinucleotides(load, length):
    pairs = np.random.default_rng(length).multinomial(200, np.arange(1, 17) / 136, length)
    (motif,) = load(rows(pairs))
    assert (motif.length, motif.matrix.tolist()) == (length + 1, pairs.tolist())


def test_a_plain_motif_of_sixteen_positions_is_not_dinucleotides(load):
    matrix = np.tile(COUNTS, (4, 1))[:16]
    assert load(rows(matrix))[0].matrix.tolist() == matrix.tolist()
    assert load(rows(matrix.T))[0].matrix.tolist() == matrix.tolist()


PROTEIN = "ACDEFGHIKLMNPQRSTVWY"
FLAT = np.full((20, 5), 0.05)
HOMER = ">ACGAT\tM1\t6.1\n"

DAMAGE = {
    "protein meme": (MEME.replace("ACGT", PROTEIN), "line 5: motif M1 has a protein"),
    "protein rows": (f">M1\n{rows(FLAT, labelled('{} ', PROTEIN))}", "M1 has a protein"),
    "protein columns": (f">M1\n{' '.join(PROTEIN)}\n{rows(FLAT.T)}", "M1 has a protein"),
    "protein numbers": (f">M1\n{rows(FLAT.T)}", "M1 has a protein"),
    "protein transfac": (TRANSFAC.replace("A C G T", " ".join(PROTEIN)), "M1 has a protein"),
    "protein sites": (">a\nMKLFE\n>b\nMKLFE\n", "line 1: motif input has a protein"),
    "nan": (MEME.replace("0.7", "NaN"), "line 8: motif M1 has 'NaN'"),
    "word": (JASPAR.replace("7", "seven"), "line 3: motif M1 has 'seven'"),
    "word first": (HOMER + rows(SHARES).replace("0.6", "x", 1), "line 5: motif M1 has"),
    "spreadsheet error": (rows(COUNTS).replace("8", "#DIV/0!"), "line 1: .* '#DIV/0!'"),
    "thousands": (JASPAR.replace("7", "7,000"), "line 3: .*decimals or thousands"),
    "negative": (MEME.replace("0.7", "-0.7"), "line 8: motif M1 has negative"),
    "ragged": (JASPAR.replace(" 7", ""), "line 3: motif M1 has a row of 4 numbers where 5"),
    "empty column": (TRANSFAC.replace("0\t7\t2\t1", "0 0 0 0"), "line 7: motif M1 has an empty"),
    "not quite probabilities": (HOMER + rows(SHARES / 2), "sums to 0.5.*--motif-kind"),
    "no matrix": (f">M0\n{JASPAR}", "line 1: motif M0 has a header but no matrix"),
    "no last matrix": (f"{MEME}MOTIF M2\n", "line 13: motif M2 has a header but no matrix"),
    "no transfac matrix": (f"AC M0\nXX\n//\n{TRANSFAC}", "line 1: motif M0 has a header but no"),
    "no cis-bp matrix": ("Pos\tA\tC\tG\tT\n", "header but no matrix"),
    "missing base column": (f"Pos A C G\n{rows(COUNTS[:, :3], NUMBERED)}", "lacks the column"),
    "missing base row": (JASPAR[: JASPAR.index("T  [")], "M1 has rows labelled A, C, G;"),
    "three bare rows": (rows(np.tile(COUNTS, (4, 1))[:16].T[:3]), "3 of the 4 rows"),
    "cut bracket": (JASPAR[:-3], "line 5: motif M1 .*truncated"),
    "cut meme": (MEME[: MEME.index("0.6")], "M1 has 3 rows but says w= 5"),
    "cut transfac": (TRANSFAC[: TRANSFAC.index("04")], "M1 .*truncated"),
    "cut xml": (DIALECTS["dreme xml"][0][:-9], "truncated or not valid XML"),
    "lost transfac row": (re.sub("03.*\n", "", TRANSFAC), "line 8: motif M1 .*04 out of turn"),
    "two untitled": (f"{rows(COUNTS)}\n{rows(COUNTS)}", "line 7: .*may start another motif"),
    "unaligned sites": (">a\nACGT\n>b\nACGTA\n", "line 3: .*5 bases after sites of 4"),
    "sequences": (f">a\n{'ACGT' * 25}\n", "discover-motifs"),
    "thresholds": ("-3.5\t1.0\n" * 20, "score thresholds"),
    "entity": ('<!DOCTYPE MEME [<!ENTITY a "b">]><MEME>&a;</MEME>', "declares an XML entity"),
    "binary": ("\x89PNG\0\0\1", "binary"),
    "empty": ("", "holds no motifs"),
    "meme with no motif": ("MEME version 4\n", "holds no motifs"),
    "one column": (f">M1\n{rows(COUNTS[:1])}", "M1 has a length of 1; the limits are 2 to 64"),
    "65 columns": (f">M1\n{rows(np.tile(COUNTS, (13, 1)).T)}", "M1 has a length of 65"),
    "endless rows": (f">M1\n{rows(np.tile(COUNTS, (999, 1)))}", "M1 has over 64 columns"),
    "endless line": (">M1\n" + "1 " * 100_000, "line 2: is too long"),
}


@pytest.mark.parametrize("case", DAMAGE)
def test_damage_is_refused_with_its_place_and_cause(load, case):
    text, message = DAMAGE[case]
    with pytest.raises(InputError, match=message):
        load(text)


@settings(max_examples=400)
@given(
    st.sampled_from([case[0] for case in DIALECTS.values()]),
    st.integers(0, 600),
    st.integers(0, 30),
    st.text("\n\t ,;>[]#.-e019ACGTx/<", max_size=4),
)
def test_an_edited_file_gives_sound_motifs_or_an_input_error(load, text, place, cut, added):
    place %= len(text)
    with suppress(InputError):
        for motif in load(text[:place] + added + text[place + cut :]):
            assert 2 <= motif.length <= 64
            assert np.isfinite(motif.weights(1)).all()
            assert motif.id.split() == [motif.id]
            assert motif.name.isprintable()
