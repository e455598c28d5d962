"""InDels in repeats, through the public functions and against a plain scan of whole sequences."""

import re

import numpy as np
import polars as pl
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import motifshift
from motifshift.formats.motifs.matrix import write_hocomoco
from motifshift.model.dna import encode
from motifshift.model.motif import Motif
from motifshift.plots.logo_layout import GAP, LEFT_OUT, SIDES, lay_out
from tests.plain import all_site_scores, other_strand, random_motif
from tests.variant_files import fasta, vcf


def word_motif(word):
    counts = np.random.default_rng(len(word)).integers(1, 9, (len(word), 4))
    return Motif(word, word, counts + 80.0 * np.eye(4)[encode(word)])


MOTIFS = [*map(word_motif, ["AAAAAAAA", "CACACAT", "GAAAACC"]), random_motif(9, cells=16)]
TURNED = {"gain": "loss", "loss": "gain"}

repeats = st.lists(
    st.tuples(st.sampled_from(["A", "T", "C", "CA", "TG", "GAA", "CCG", "G"]), st.integers(1, 9)),
    min_size=1,
    max_size=6,
).map(lambda runs: "".join(unit * times for unit, times in runs))


@st.composite
def variants(draw, kinds=("snp", "deletion", "insertion", "replacement")):
    """Left flank, REF, ALT and right flank. Insertions mostly copy the bases beside them."""
    left, right, size = draw(repeats), draw(repeats) + "GTC", draw(st.integers(1, 3))
    new = draw(st.text("ACGT", min_size=3, max_size=3))
    ref, alt = {
        "snp": (right[0], new[0]),
        "deletion": (right[:size], ""),
        "insertion": ("", draw(st.sampled_from([right, right, new]))[:size]),
        "replacement": (right[:2], new[:size]),
    }[draw(st.sampled_from(kinds))]
    assume(ref != alt)
    return left, ref, alt, right[len(ref) :]


@pytest.fixture(scope="module")
def motifs(tmp_path_factory):
    with (path := tmp_path_factory.mktemp("motifs") / "repeats.pcm").open("wb") as stream:
        write_hocomoco(MOTIFS, stream)
    return path


def rows_of(motifs, cases, test="rank"):
    lines = [f"v{at} {a}[{r or '-'}/{t or '-'}]{b}" for at, (a, r, t, b) in enumerate(cases)]
    keywords = {"variants": lines, "motifs": motifs, "test": test, "all": True, "as_frame": True}
    both = [tool(**keywords) for tool in (motifshift.test_snps, motifshift.test_indels)]
    return pl.concat(both, how="diagonal").sort("variant_id", maintain_order=True)


@settings(max_examples=20)
@given(st.lists(variants(), min_size=5, max_size=30), st.sampled_from(["rank", "diff"]))
@example([("GCTCGCTCGG", "", "A", "AAAAAAATCGCTCGCG")], "rank")
def test_the_other_strand_changes_no_score_p_value_or_effect(motifs, cases, test):
    turned = [map(other_strand, (right, ref, alt, left)) for left, ref, alt, right in cases]
    one, other = (rows_of(motifs, each, test) for each in (cases, turned))
    same = pl.col("^.*_(p|q|value|score|span|change)$", "effect", "variant_id", "motif_id")
    assert one.select(same).equals(other.select(same))


@settings(max_examples=20)
@given(
    st.lists(variants(("snp", "deletion", "insertion")), min_size=5, max_size=30),
    st.sampled_from(["rank", "diff"]),
)
def test_swapping_alleles_turns_the_effect_and_keeps_the_p_values(motifs, cases, test):
    swapped = [(left, alt, ref, right) for left, ref, alt, right in cases]
    one, other = (rows_of(motifs, each, test) for each in (cases, swapped))
    same = ["variant_id", "rank_p", "diff_p", "dmax_p", "laplace_p", "q_value", "variant_q"]
    assert one.select(same).equals(other.select(same))
    assert one["effect"].replace(TURNED).equals(other["effect"])


def check_against_a_plain_scan(row, sequences, origin=0):
    """The InDel's places are found by trying them all."""
    short, long = sorted(sequences, key=len)
    size, (motif,) = len(long) - len(short), [m for m in MOTIFS if m.id == row["motif_id"]]
    places = [at for at in range(len(short) + 1) if long[:at] + long[at + size :] == short]
    assert row["repeat_span"] == len(places) - 1
    for side, sequence in zip(SIDES, sequences, strict=True):
        first = max(places[0] - motif.length + 1, 0)
        end = places[-1] + len(sequence) - len(short) + motif.length - 1
        scores = all_site_scores(motif.weights(1), encode(sequence[first:end]))
        assert row[f"{side}_score"] == pytest.approx(scores.max(), abs=0.02)
        start, site = row[f"{side}_start"] - 1 - origin, row[f"{side}_site"]
        assert first <= start <= end - motif.length
        forward = site if row[f"{side}_strand"] == "+" else other_strand(site)
        assert start == sequence.index(forward, first)
    change = row["alt_score"] - row["ref_score"]
    assert row["effect"] in ("none", "gain" if change > 0 else "loss" if change < 0 else "none")
    if len(places) > 1 and change == 0:
        assert (row["rank_p"], row["diff_p"], row["p_value"]) == (1, 1, 1)


@settings(max_examples=20)
@given(st.lists(variants(("deletion", "insertion")), min_size=5, max_size=30))
def test_each_allele_has_the_best_site_over_all_places(motifs, cases):
    for row in rows_of(motifs, cases).iter_rows(named=True):
        left, ref, alt, right = cases[int(row["variant_id"][1:])]
        check_against_a_plain_scan(row, (left + ref + right, left + alt + right))
        layout = lay_out(row)
        for side, letters, site in zip(SIDES, layout.letters, layout.sites, strict=True):
            assert "".join(letters[at] for at in site) in (
                row[f"{side}_site"],
                other_strand(row[f"{side}_site"]),
            )


@pytest.mark.parametrize(("unit", "turns"), [("A", 7), ("A", 3_000), ("CA", 700), ("GAA", 21)])
def test_a_repeat_of_any_length_on_a_genome_and_in_its_logo(motifs, tmp_path, unit, turns):
    left, right = "TTCGTTGGCTTCGG", "TCCGTTGCTTGGCT" if unit == "CA" else "CCGTTGCTTGGCTT"
    long, short = (left + unit * count + right for count in (turns, turns - 1))
    (genome := tmp_path / "genome.fa").write_text(fasta({"c": long}))
    middle = len(left) + turns // 2 * len(unit)
    record = f"c {middle} v {long[middle - 1 : middle + len(unit)]} {long[middle - 1]}"
    keywords = {"genome": genome, "motifs": motifs}
    rows = motifshift.test_indels(variants=[vcf(record)], **keywords, all=True, as_frame=True)
    assert len(rows) == len(MOTIFS)
    for row in rows.iter_rows(named=True):
        check_against_a_plain_scan(row, (long, short))
        layout = lay_out(row, lambda start, end: long[start - 1 : end - 1].center(end - start, "N"))
        assert len(layout.letters[0]) < 60
        for sequence, letters in zip((long, short), layout.letters, strict=True):
            spelled = (
                "." * layout.left_out[at] if letter == LEFT_OUT else letter.strip(GAP)
                for at, letter in enumerate(letters)
            )
            assert re.search("".join(spelled), sequence)
    pairs = [f"v:{motif.id}" for motif in MOTIFS[1:3]]
    motifshift.report(results=rows, **keywords, pairs=pairs, output=tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text().count("<figure") == 2


def test_a_site_that_only_the_longer_repeat_holds_is_a_gain_on_both_strands(motifs):
    case = ("GCTCGCTCGG", "", "A", "AAAAAAATCGCTCGCG")
    for each in (case, map(other_strand, case[::-1])):
        left, one, other, right = each
        row = rows_of(motifs, [(left, *sorted([one, other]), right)]).row(0, named=True)
        assert (row["effect"], row["alt_site"], row["repeat_span"]) == ("gain", "AAAAAAAA", 7)


def test_a_direction_that_contradicts_the_scores_is_no_effect(motifs):
    """Among 600 more sites, a slightly better one is less of a surprise."""
    filler = "".join(np.random.default_rng(0).choice(list("CG"), 600))
    case = ("GCTCGAAAACAA", f"G{filler}AAAAAAAGT", "", "CCGCTCGCGT")
    row = rows_of(motifs, [case]).row(0, named=True)
    assert row["ref_score"] > row["alt_score"]
    assert row["alt_window_p"] < row["ref_window_p"]
    assert (row["repeat_span"], row["effect"]) == (0, "none")
