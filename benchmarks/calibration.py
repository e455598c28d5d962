"""How often real variants, which were chosen for nothing, get small p-values.

    MOTIFSHIFT_DATA=DATA python benchmarks/calibration.py

The variants are those of 1000 Genomes on chromosome 20: phase 3 from 1 to 2 Mb, and the European
panel from 2 to 4 Mb. Nulls and backgrounds are fitted to the whole chromosome, and never to these
variants. The row for --null-variants is fitted on the first stretch and judged on the second.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from harness import GENOME, MOTIFS_817, real_variants

import motifshift

MOTIFS, FACTOR = 817, 1.5
LEVELS = (0.01, 1e-4, 1e-5)


def hits_of(variants: pl.DataFrame, **keywords: object) -> pl.DataFrame:
    keywords = keywords if "tables" in keywords else keywords | {"motifs": MOTIFS_817}
    return motifshift.test_variants(variants=variants, genome=GENOME, as_frame=True, **keywords)


def pooled(hits: pl.DataFrame, tested: int, level: float) -> str:
    return f"{(hits['p_value'] <= level).sum() / (tested * MOTIFS * level):.2f}"


def show_snps(label: str, snps: pl.DataFrame, **keywords: object) -> None:
    hits = hits_of(snps, **keywords)
    counts = hits["motif_id"].value_counts()["count"].to_numpy()
    ratios = np.pad(counts, (0, MOTIFS - len(counts))) / len(snps) / LEVELS[0]
    within = np.mean((ratios >= 1 / FACTOR) & (ratios <= FACTOR))
    cells = [f"{within:.1%}", *(pooled(hits, len(snps), level) for level in LEVELS)]
    print(f"| {label} | {' | '.join(cells)} | {(hits['q_value'] < 0.05).sum():,} |", flush=True)


def show_indels(indels: pl.DataFrame) -> None:
    one = {"motifs": MOTIFS_817.parents[1] / "jaspar/SRF.pfm", "genome": GENOME}
    every = motifshift.test_indels(variants=indels, **one, all=True, as_frame=True)
    print("\n| Nulls | InDels | Tested | At 0.01 | Rows with q below 0.05 |\n|---|---|--:|--:|--:|")
    for nulls in ("genome", "model"):
        hits = hits_of(indels, nulls=nulls)
        for name, slides in (("Cannot slide", False), ("Can slide", True)):
            own, tested = (
                rows.filter((pl.col("repeat_span") > 0) == slides) for rows in (hits, every)
            )
            cells = f"{name} | {len(tested):,} | {pooled(own, len(tested), 0.01)}"
            print(f"| `{nulls}` | {cells} | {(own['q_value'] < 0.05).sum()} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["snps", "indels"])
    options = parser.parse_args()
    snps, indels = real_variants()
    if options.only != "indels":
        print(f"{len(snps):,} SNPs\n\n| Nulls and test | Motifs within 1.5 x at 0.01 ", end="")
        print("| All at 0.01 | at 1e-4 | at 1e-5 | Rows with q below 0.05 |\n|---|" + "--:|" * 5)
        for test in ("rank", "dmax", "laplace", "diff"):
            for nulls in ("genome", "model"):
                show_snps(f"`{nulls}`, `{test}`", snps, nulls=nulls, test=test)
        with tempfile.TemporaryDirectory() as name:
            background, tables = Path(name, "background"), Path(name, "tables.npz")
            motifshift.fit_background(sequences=GENOME, order=4, output=background)
            show_snps("`model` of order 4, `rank`", snps, nulls="model", background=background)
            is_first = pl.col("POS") <= 2_000_000
            fitting = {"null_variants": snps.filter(is_first), "genome": GENOME, "indel_lengths": 0}
            motifshift.precompute_tables(motifs=MOTIFS_817, output=tables, **fitting)
            show_snps("`--null-variants`, `rank`", snps.filter(~is_first), tables=tables)
    if options.only != "snps":
        show_indels(indels)


if __name__ == "__main__":
    main()
