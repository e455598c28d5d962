"""The size of each test at 0.01 on real variants, with and without nulls fitted to controls.

    MOTIFSHIFT_DATA=DATA python benchmarks/calibration.py

Nulls and backgrounds are fitted on 1000 Genomes phase 3, chromosome 20, 1 to 2 Mb, and judged on
the European panel's variants from 2 to 4 Mb.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from harness import EUROPEAN, GENOME, MOTIFS_817, PHASE3, read_vcf, write_vcf
from scipy.stats import binom

import motifshift
from motifshift.formats.motifs.loader import load_motifs

LEVEL, FACTOR = 0.01, 1.5


def sizes(
    tool: str, test: str, variants: Path, tables: Path, motifs: int
) -> tuple[np.ndarray, int]:
    """Each motif's share of rejections over the level, and the number of variants."""
    rows, summary = tables.with_suffix(".parquet"), tables.with_suffix(".json")
    run = getattr(motifshift, f"test_{tool}")
    run(
        variants=variants,
        genome=GENOME,
        tables=tables,
        test=test,
        max_p=LEVEL,
        output=rows,
        summary=summary,
    )
    tested = pl.read_json(summary)["counts"].struct["tested"].item()
    hits = pl.read_parquet(rows)["motif_id"].value_counts()["count"].to_numpy()
    return np.pad(hits, (0, motifs - len(hits))) / tested / LEVEL, tested


def show(nulls: str, test: str, ratios: np.ndarray, tested: int) -> None:
    expected = tested * LEVEL
    by_chance = np.diff(
        binom.cdf([np.ceil(expected / FACTOR) - 1, expected * FACTOR], tested, LEVEL)
    )[0]
    within = np.mean((ratios >= 1 / FACTOR) & (ratios <= FACTOR))
    spread = " to ".join(f"{value:.2f}" for value in np.quantile(ratios, [0.05, 0.95]))
    print(
        f"| {nulls} | {test} | {within:.1%} | {np.mean(ratios > FACTOR):.1%} | {spread} "
        f"| {by_chance:.0%} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="*", default=[1, 2, 4])
    parser.add_argument("--longest-indel", type=int, default=4, help="longer ones are left out")
    options = parser.parse_args()
    count = len(load_motifs([MOTIFS_817]).motifs)
    print("| Nulls | Test | Within 1.5 x | Above | Size / 0.01, 5% to 95% | Within, if perfect |")
    print("|---|---|--:|--:|--:|--:|")
    is_short = (pl.col("REF").str.len_chars() <= options.longest_indel + 1) & pl.col(
        "ALT"
    ).str.contains(f"^[ACGT]{{1,{options.longest_indel + 1}}}$")
    is_simple = is_short & (
        (pl.col("REF").str.len_chars() == 1) | (pl.col("ALT").str.len_chars() == 1)
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        controls = write_vcf(read_vcf(PHASE3).filter(is_simple), folder / "controls.vcf")
        judged = write_vcf(
            read_vcf(EUROPEAN).filter(is_simple, pl.col("POS") > 2_000_000), folder / "judged.vcf"
        )
        (folder / "region.bed").write_text("20\t1000000\t2000000\n")
        tables = folder / "tables.npz"

        for label, fitting in (
            ("`human`", {}),
            ("`--null-variants`", {"null_variants": controls, "genome": GENOME}),
        ):
            motifshift.precompute_tables(motifs=MOTIFS_817, output=tables, **fitting)
            for tool, tests in (
                ("snps", ("rank", "dmax", "laplace", "diff")),
                ("indels", ("rank", "diff")),
            ):
                for test in tests:
                    show(label, f"{tool} `{test}`", *sizes(tool, test, judged, tables, count))
        for order in options.orders:
            background = folder / "background"
            motifshift.fit_background(
                sequences=folder / "region.bed", genome=GENOME, order=order, output=background
            )
            motifshift.precompute_tables(
                motifs=MOTIFS_817, background=background, indel_lengths=[0], output=tables
            )
            show(
                f"order {order}, fitted",
                "snps `rank`",
                *sizes("snps", "rank", judged, tables, count),
            )


if __name__ == "__main__":
    main()
