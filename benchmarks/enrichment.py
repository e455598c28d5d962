"""Time count-enrichment against test-snps on its pool, and check its p-values under the null.

    MOTIFSHIFT_DATA=DATA python benchmarks/enrichment.py [--pool 1000000] [--null-sets 10]

Each figure is the CPU time of a whole process, on one core, with the tables built beforehand.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from harness import (
    DATA,
    GENOME,
    PHASE3,
    Cost,
    motifshift,
    simulate,
    snp_tables,
    write_vcf,
)

from motifshift import count_enrichment
from motifshift.model.background import Background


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
    show("count-enrichment, shuffles", motifshift(*enrich), base)
    count = pl.scan_csv(rows, separator="\t").select(pl.len()).collect().item()
    cost = motifshift("report", "--results", rows, *inputs, "--output", folder / "page.html")
    show(f"report of {count:,} rows", cost, base)


def null_snps(path: Path, count: int, random: np.random.Generator) -> Path:
    """SNPs in the middle of sequence from the human background."""
    limits = Background.human().transitions(1).reshape(4, 4).cumsum(axis=1)
    codes = np.zeros((count, 81), np.int64)
    for place in range(1, 81):
        codes[:, place] = (random.random((count, 1)) > limits[codes[:, place - 1], :3]).sum(axis=1)
    letters = np.array(list("ACGT"))
    alts = letters[(codes[:, 40] + random.integers(1, 4, count)) % 4]
    texts = enumerate(zip(map("".join, letters[codes]), alts, strict=True))
    path.write_text("".join(f"v{at} {s[1:40]}[{s[40]}/{alt}]{s[41:]}\n" for at, (s, alt) in texts))
    return path


def check_p_values(folder: Path, tables: Path, sets: int) -> None:
    random, output = np.random.default_rng(0), folder / "e.parquet"

    def enrichment(variants: Path, **options: object) -> pl.DataFrame:
        count_enrichment(variants=variants, tables=tables, output=output, threads=1, **options)
        return pl.read_parquet(output)

    first = enrichment(DATA / "truth/asb/CTCF_shi2016.tsv")
    print("allele-specific CTCF:", first.select("motif_name", "gains", "losses", "p_value").row(0))
    real = pl.read_csv(PHASE3, separator="\t", comment_prefix="##", infer_schema=False)
    real = real.filter(pl.concat_str("REF", "ALT").str.len_chars() == 2)
    cases = {
        "background SNPs, shuffles": lambda _: enrichment(
            null_snps(folder / "n.txt", 2000, random)
        ),
        "SNPs from a 1000 Genomes pool": lambda seed: enrichment(
            write_vcf(real.sample(2000, seed=seed), folder / "n.vcf"),
            controls=PHASE3,
            genome=GENOME,
            rounds=1,
        ),
    }
    for name, case in cases.items():
        found = pl.concat(map(case, range(sets)))
        shares = [f"{(found['p_value'] <= p).mean():.4f} at {p}" for p in (0.05, 0.01, 0.001)]
        print(f"{name}: {len(found):,} tests reject {', '.join(shares)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--pool", type=int, default=1_000_000, help="0 leaves out the timings")
    parser.add_argument("--variants", type=int, default=15_000)
    parser.add_argument("--null-sets", type=int, default=10, help="0 leaves out the p-values")
    parser.add_argument("--tables", type=Path, help="SNP tables of the 817 motifs, if built")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tables = options.tables or snp_tables(folder)
        if options.pool:
            time_tools(folder, tables, options.pool, options.variants)
        if options.null_sets:
            check_p_values(folder, tables, options.null_sets)


if __name__ == "__main__":
    main()
