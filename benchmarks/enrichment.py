"""Time count-enrichment against test-snps on its pool, and check its p-values under the null.

    MOTIFSHIFT_DATA=DATA python benchmarks/enrichment.py [--pool 1000000] [--null-sets 20]

Each figure is the CPU time of a whole process, on one core, with the tables built beforehand.
"""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from harness import (
    DATA,
    GENOME,
    Cost,
    motifshift,
    real_variants,
    simulate,
    snp_tables,
    write_vcf,
)

from motifshift import count_enrichment
from motifshift.model.background import Background
from motifshift.model.shapes import SNP

sys.path.append(str(Path(__file__).parents[1]))
from tests.plain import frame_of, null_variants


def show(name: str, cost: Cost, base: Cost) -> None:
    print(f"{name:44}{cost.cpu:7.1f} s{cost.cpu / base.cpu:6.2f} x{cost.peak_mb:6} MB", flush=True)


def time_tools(folder: Path, tables: Path, pool_size: int, variant_count: int) -> None:
    random = np.random.default_rng(0)
    snps = simulate(GENOME, pool_size + variant_count, 0)
    # Mostly rare, as in a population.
    frequencies = pl.Series(random.beta(0.3, 1.5, len(snps)).round(5))
    snps = snps.with_columns(INFO="AF=" + frequencies.cast(pl.String))
    is_variant = random.permutation(len(snps)) < variant_count
    variants = write_vcf(snps.filter(is_variant), folder / "variants.vcf")
    pool = write_vcf(snps.filter(~is_variant), folder / "pool.vcf")
    inputs, rows = ("--genome", GENOME, "--tables", tables), folder / "rows.tsv"
    enrich = ("count-enrichment", "--variants", variants, *inputs, "--output", folder / "e.tsv")
    # So that no timing pays for compilation.
    motifshift(*enrich, "--controls", variants, "--rounds", 1)
    base = motifshift("test-snps", "--variants", pool, *inputs, "--output", rows)
    show("test-snps on the pool", base, base)
    for match in (["frequency"], ["frequency", "gc", "substitution"]):
        cost = motifshift(*enrich, "--controls", pool, "--match", *match)
        show(f"count-enrichment, {' '.join(match)}", cost, base)
    for controls in ("neighbours", "shuffled"):
        show(f"count-enrichment, {controls}", motifshift(*enrich, "--controls", controls), base)
    count = pl.scan_csv(rows, separator="\t").select(pl.len()).collect().item()
    cost = motifshift("report", "--results", rows, *inputs, "--output", folder / "page.html")
    show(f"report of {count:,} rows", cost, base)


def check_p_values(tables: Path, sets: int) -> None:
    def enrichment(variants: object, **options: object) -> pl.DataFrame:
        return count_enrichment(variants=variants, tables=tables, as_frame=True, **options)

    first = enrichment(DATA / "truth/asb/CTCF_shi2016.tsv", genome=GENOME)
    print("allele-specific CTCF:", first.select("motif_name", "gains", "losses", "p_value").row(0))
    snps, indels = real_variants()
    indels = indels.filter(pl.concat_str("REF", "ALT").str.len_chars() <= 6)

    def real(variants: pl.DataFrame, seed: int, **options: object) -> pl.DataFrame:
        size = min((200, 1_000, 5_000, 2_000)[seed % 4], len(variants) // 2)
        return enrichment(variants.sample(size, seed=seed), genome=GENOME, **options)

    def from_background(seed: int) -> pl.DataFrame:
        random = np.random.default_rng(seed)
        return enrichment(frame_of(*null_variants(Background.human(), 2_000, SNP, 40, random)))

    cases = {
        "real SNPs, neighbours": partial(real, snps),
        "real InDels of up to 4 bases, neighbours": partial(real, indels),
        "real SNPs, shuffles": partial(real, snps, controls="shuffled"),
        "real SNPs, a pool that holds them": partial(real, snps, controls=snps, rounds=1),
        "SNPs from the background, shuffles": from_background,
    }
    print("| Variants and controls | Sets with Holm p below 0.05 | Rejected at 0.05 | at 0.01 |")
    for name, case in cases.items():
        found = [case(seed) for seed in range(sets)]
        false = sum(table["holm_p"].min() < 0.05 for table in found)
        shares = (f"{(pl.concat(found)['p_value'] <= level).mean():.3f}" for level in (0.05, 0.01))
        print(f"| {name} | {false} of {sets} | {' | '.join(shares)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--pool", type=int, default=1_000_000, help="0 leaves out the timings")
    parser.add_argument("--variants", type=int, default=15_000)
    parser.add_argument("--null-sets", type=int, default=20, help="0 leaves out the p-values")
    parser.add_argument("--tables", type=Path, help="SNP tables of the 817 motifs, if built")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tables = options.tables or snp_tables(folder)
        if options.pool:
            time_tools(folder, tables, options.pool, options.variants)
        if options.null_sets:
            check_p_values(tables, options.null_sets)


if __name__ == "__main__":
    main()
