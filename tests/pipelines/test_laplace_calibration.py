import numpy as np
import polars as pl
import pytest

from tests.plain import read_tsv


@pytest.mark.parametrize("tail", [[], ["--tail"]])
def test_the_reported_rates_are_those_of_a_run_with_the_scales(run, inputs, motifs, tmp_path, tail):
    run(
        "calibrate-laplace",
        *inputs,
        *motifs,
        *tail,
        "--output",
        tmp_path / "s",
        "--plot",
        tmp_path / "p.svg",
    )
    run(
        "test-snps",
        *inputs,
        *motifs,
        "--scales",
        tmp_path / "s",
        "--all",
        "--output",
        tmp_path / "r",
    )
    rows = read_tsv(tmp_path / "r").join(read_tsv(tmp_path / "s"), on="motif_id")
    formula = 1 - (1 - np.exp(-rows["dmax"].abs() / rows["scale"])) ** rows["n"]
    np.testing.assert_allclose(rows["laplace_p"], formula, rtol=1e-5)
    assert (rows["n"] == 2 * rows["ref_site"].str.len_chars()).all()
    rates = rows.group_by("motif_id").agg(
        (pl.col("laplace_p") <= 0.01).mean(), pl.col("rejected_at_0.01").first()
    )
    np.testing.assert_allclose(rates["laplace_p"], rates["rejected_at_0.01"], rtol=1e-5)
    assert "CTCF" in (tmp_path / "p.svg").read_text()


def test_scales_from_the_background_are_the_tables_own(run, inputs, motifs, tmp_path):
    run("calibrate-laplace", *motifs, "--output", tmp_path / "s")
    run("test-snps", *inputs, *motifs, "--scales", tmp_path / "s", "--output", tmp_path / "given")
    run("test-snps", *inputs, *motifs, "--output", tmp_path / "own")
    np.testing.assert_allclose(
        *(read_tsv(tmp_path / n)["laplace_p"] for n in ("given", "own")), rtol=1e-4
    )


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda table: table.head(9), "no scale for 1 of the motifs"),
        (lambda table: table.with_columns(n=4), "not twice the length"),
        (lambda table: table.with_columns(scale=-1.0), "not a positive number"),
        (lambda table: table.with_columns(format_version=2), "newer motifshift"),
        (lambda table: table.drop("scale"), "no columns motif_id and scale"),
    ],
)
def test_scales_that_do_not_fit_the_motifs_are_refused(run, inputs, motifs, tmp_path, edit, words):
    run("calibrate-laplace", *inputs, *motifs, "--output", tmp_path / "s")
    edit(read_tsv(tmp_path / "s")).write_csv(tmp_path / "s", separator="\t")
    done = run("test-snps", *inputs, *motifs, "--scales", tmp_path / "s")
    assert done.status == 1
    assert words in done.err
