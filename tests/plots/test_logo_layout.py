"""The columns of a composite logo, against the sequences that the rows came from."""

import numpy as np
import polars as pl
import pytest

import motifshift
from motifshift.model.dna import decode, encode, reverse_complement
from motifshift.plots.logo_layout import GAP, LEFT_OUT, SIDES, Misfit, lay_out


@pytest.fixture(scope="module")
def cases(data, tmp_path_factory):
    """Rows from flanks for SNPs, InDels and replacements, each with its REF and ALT sequences."""
    random, folder = np.random.default_rng(0), tmp_path_factory.mktemp("cases")
    sequences, lines = {}, []
    for at in range(120):
        sizes = [(1, 1), (0, 2), (2, 0), (1, 0), (2, 1), (40, 0)][at % 6]
        left, ref, alt, right = (
            "".join(random.choice(list("ACGT"), size))
            for size in (random.choice([0, 30, 30]), *sizes, 30)
        )
        sequences[f"v{at}"] = left + ref + right, left + alt + right
        lines.append(f"v{at} {left}[{ref or '-'}/{alt or '-'}]{right}\n")
    (folder / "v.txt").write_text("".join(lines))
    rows = []
    for tool in (motifshift.test_snps, motifshift.test_indels):
        output = folder / "out.parquet"
        tool(variants=folder / "v.txt", motifs=data / "motifs.jaspar", all=True, output=output)
        rows += pl.read_parquet(output).to_dicts()
    return [(row, sequences[row["variant_id"]]) for row in rows]


def test_sites_stand_over_their_bases_and_only_changed_columns_differ(cases):
    assert len(cases) > 800
    for row, _ in cases:
        found = lay_out(row)
        for side, letters, columns in zip(SIDES, found.letters, found.sites, strict=True):
            under = "".join(letters[column] for column in columns)
            if row[f"{side}_strand"] == "-":
                under = decode(reverse_complement(encode(under)))
            assert under == row[f"{side}_site"]
        ref, alt = found.letters
        assert all(ref[at] == alt[at] for at in range(len(ref)) if at not in found.changed)


def test_certain_alignments_spell_the_true_sequences(cases):
    certain = [
        (row, sequences, found) for row, sequences in cases if (found := lay_out(row)).is_certain
    ]
    assert len(certain) > 0.8 * len(cases)
    for row, sequences, found in certain:
        for side, sequence, letters, site in zip(
            SIDES, sequences, found.letters, found.sites, strict=True
        ):
            for column, count in found.left_out.items():
                assert letters[column] in (GAP, LEFT_OUT)
                assert count > 1
            whole = [
                "" if letter == GAP else "." * found.left_out[at] if letter == LEFT_OUT else letter
                for at, letter in enumerate(letters)
            ]
            first = row[f"{side}_start"] - 1 - len("".join(whole[: site[0]]))
            assert all(base in (".", sequence[at]) for at, base in enumerate("".join(whole), first))


def test_snp_is_always_placed_with_certainty(cases):
    assert all(lay_out(row).is_certain for row, _ in cases if "dmax" in row)


DELETION = {"pos": 8, "ref": "TCG", "alt": "T", "ref_strand": "+", "alt_strand": "-"}
DELETION |= {"ref_start": 9, "ref_site": "CGAT", "alt_start": 6, "alt_site": "TACC"}


def test_genome_adds_a_margin():
    assert lay_out(DELETION).letters == ("GGTCGAT", "GGT--AT")
    found = lay_out(DELETION, lambda start, end: "AACCAGGTCGATTGCAA"[start - 1 : end - 1])
    assert found.letters == ("CCAGGTCGATTGC", "CCAGGT--ATTGC")
    assert (found.sites, found.changed) == (([6, 7, 8, 9], [3, 4, 5, 8]), range(6, 8))


def test_wrong_genome_and_edited_rows_do_not_fit():
    with pytest.raises(Misfit, match="not on the genome"):
        lay_out(DELETION, lambda start, end: "AACCAGCTCGATTGCAA"[start - 1 : end - 1])
    for edit in ({"ref_site": "CCAT"}, {"ref_site": "CGA?"}, {"alt_start": 600}):
        with pytest.raises(Misfit, match="do not fit"):
            lay_out(DELETION | edit)
