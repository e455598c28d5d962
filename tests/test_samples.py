"""Files as each version of a format wrote them. They are never rewritten, and must always open."""

from pathlib import Path

import numpy as np
import pytest
from polars.testing import assert_frame_equal

from motifshift.formats.tables.background_file import load_background
from motifshift.formats.tables.npz import NpzFile
from motifshift.formats.tables.tables_file import read_tables
from tests.plain import read_tsv

pytestmark = pytest.mark.parametrize(
    "samples", sorted(Path(__file__).with_name("samples").iterdir()), ids=lambda p: p.name
)


def assert_holds(found, stored):
    expected = read_tsv(stored)
    assert len(expected)
    assert_frame_equal(read_tsv(found).select(expected.columns), expected)


@pytest.mark.parametrize("kind", ["snps", "indels"])
@pytest.mark.parametrize("part", [1, 2])
def test_tables_scales_and_parts_give_the_rows_that_they_gave(
    run, data, samples, tmp_path, kind, part
):
    files = ["--variants", samples / f"part-0000{part}.vcf", "--genome", data / "genome.fa.gz"]
    files += [
        "--tables",
        samples / "tables.npz",
        *(["--scales", samples / "scales.tsv"] if kind == "snps" else []),
    ]
    assert run(f"test-{kind}", *files, "--all", "--output", tmp_path / "rows").status == 0
    if (samples.name, kind, part) == ("v1", "indels", 2):
        # These InDels slide, which version 1 did not allow for. Their sites can only get better.
        found, stored = read_tsv(tmp_path / "rows"), read_tsv(samples / "indels-2.tsv")
        assert found[:, :7].equals(stored[:, :7])
        assert (found["alt_score"] >= stored["alt_score"]).all()
    else:
        assert_holds(tmp_path / "rows", samples / f"{kind}-{part}.tsv")


def test_results_and_summaries_merge_as_they_did(run, samples, tmp_path):
    parts = ["--results", *samples.glob("snps-?.tsv"), "--summaries", *samples.glob("snps-?.json")]
    assert run("merge-results", *parts, "--output", tmp_path / "rows").status == 0
    assert_holds(tmp_path / "rows", samples / "snps-merged.tsv")


def test_the_background_is_the_one_that_went_into_the_tables(samples):
    with NpzFile(samples / "tables.npz") as archive:
        stored = read_tables(archive).recipe.background.words
    np.testing.assert_allclose(load_background(samples / "background.bg").words, stored)


def test_a_report_says_which_nulls_a_summary_came_from(run, samples, tmp_path):
    files = ["--results", samples / "snps-1.tsv", "--summaries", samples / "snps-1.json"]
    page = tmp_path / "page.html"
    assert run("report", *files, "--tables", samples / "tables.npz", "--output", page).status == 0
    source = "that were given" if samples.name == "v1" else "drawn from the genome"
    assert f"control variants {source}" in page.read_text()


def test_a_part_of_a_table_gives_the_rows_of_the_same_part_of_a_vcf(run, data, samples, tmp_path):
    part = samples / "part-00002.tsv"
    files = (
        "--variants",
        part,
        "--genome",
        data / "genome.fa.gz",
        "--tables",
        samples / "tables.npz",
    )
    options = "--scales", samples / "scales.tsv", "--all", "--output", tmp_path / "rows"
    assert run("test-snps", *files, *options).status == 0
    found, stored = (
        read_tsv(path)[:, 1:-1] for path in (tmp_path / "rows", samples / "snps-2.tsv")
    )
    assert_frame_equal(found, stored)
