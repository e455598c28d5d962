"""Time the testers on one core, beside whichever other programs are given.

    MOTIFSHIFT_DATA=DATA python benchmarks/speed.py --perfectos ape-3.0.6.jar

Figures are CPU seconds of a whole process, against 817 motifs. The other programs get fewer SNPs,
and are compared by pairs a second: PERFECTOS-APE with its start-up, the slower two without it.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
import peers
import polars as pl
from harness import (
    EUROPEAN,
    GENOME,
    MOTIFS_817,
    PHASE3,
    Cost,
    motifshift,
    read_vcf,
    simulate,
    write_vcf,
)

from motifshift.analyses.variants.scan_layout import FlankedAlleles, blocks_of
from motifshift.analyses.variants.screen import batch_size_for
from motifshift.formats.motifs.loader import load_motifs
from motifshift.formats.variants.reader import Reading, VariantReader
from motifshift.kernels.scan import best_scores, empty_table
from motifshift.model.grid import ScoreGrid

MOTIFS = 817
# atIndel 0.0.5 on 40 InDels and 3 motifs. It needs R packages, so it is not run here.
ATINDEL_PAIRS_A_SECOND = 2.1


def show(job: str, cost: Cost | float, variants: int = 0, remark: str = "") -> None:
    seconds, peak = (cost.cpu, cost.peak_mb) if isinstance(cost, Cost) else (cost, "")
    rate = f"{variants * MOTIFS / seconds:,.0f}" if variants else ""
    print(f"| {job} | {seconds:.2f} | {rate} | {peak} | {remark} |", flush=True)


def bare_scan(variants: Path, *, as_pairs: bool = False) -> float:
    """Seconds in the kernel that finds both alleles' best scores, and nothing else."""
    weights = [motif.weights(1) for motif in load_motifs([MOTIFS_817]).motifs]
    if as_pairs:
        random = np.random.default_rng(0)
        weights = [random.normal(size=(len(each) - 1, 16)) for each in weights]
    blocks, seconds = blocks_of([ScoreGrid.from_weights(each) for each in weights]), 0.0
    with VariantReader(variants, Reading(genome=GENOME), "snps", batch_size_for(MOTIFS)) as reader:
        for batch in reader:
            alleles = FlankedAlleles.of(batch, max(block.length for block in blocks))
            for block in blocks:
                tiles, best = (
                    alleles.tiles(block),
                    np.zeros((len(block.motifs), 2 * len(batch)), np.int16),
                )
                best_scores(block.steps[:0], tiles, table := empty_table(tiles), best)
                started = time.thread_time()
                best_scores(block.steps, tiles, table, best)
                seconds += time.thread_time() - started
    return seconds


def test(kind: str, variants: Path, folder: Path, *options: object, **variables: object) -> Cost:
    files = ("--variants", variants, "--genome", GENOME, "--output", folder / "rows.tsv")
    return motifshift(f"test-{kind}", *files, *options, cores=1, **variables)


def time_start_up(folder: Path, snps: pl.DataFrame) -> None:
    ten, one_motif = write_vcf(snps.head(10), folder / "ten.vcf"), folder / "one.meme"
    motifshift("convert-motifs", "--select", "MA0139.2", "--output", one_motif)
    runs = [
        test("snps", ten, folder, "--motifs", one_motif, NUMBA_CACHE_DIR=folder / "numba")
        for _ in range(2)
    ]
    show("compiling from cold", runs[0].cpu - runs[1].cpu)
    show("`test-snps --help`", motifshift("test-snps", "--help"))
    for run in ("first", "second"):
        show(
            f"10 SNPs, `jaspar`, {run} run",
            test("snps", ten, folder, MOTIFSHIFT_CACHE_DIR=folder / "cache"),
        )


def time_tables(folder: Path, perfectos: Path | None) -> None:
    theirs = perfectos and peers.perfectos_tables(perfectos, folder)
    if theirs:
        show("PERFECTOS-APE, site tables", theirs)
    for job, length in (("SNP tables", 0), ("SNP and one-base InDel tables", 1)):
        options = (
            "--motifs",
            MOTIFS_817,
            "--indel-lengths",
            length,
            "--output",
            folder / "tables.npz",
        )
        cost = motifshift("precompute-tables", *options)
        show(job, cost, remark=f"{cost.cpu / theirs:.2f} of PERFECTOS-APE's" if theirs else "")


def time_snps(folder: Path, snps: pl.DataFrame, options: argparse.Namespace) -> None:
    rates = {}
    if options.perfectos:
        seconds = peers.perfectos_scan(options.perfectos, folder, snps)
        show(f"PERFECTOS-APE, {len(snps):,} SNPs", seconds, len(snps))
        rates["PERFECTOS-APE"] = len(snps) / seconds
    for name, program, scan, count in (
        ("SNEEP", options.sneep, peers.sneep_scan, 2_000),
        ("motifDiff", options.motifdiff, peers.motifdiff_scan, 5_000),
    ):
        if program:
            seconds = scan(program, folder, snps.head(count + 10)) - scan(
                program, folder, snps.head(10)
            )
            show(f"{name}, {count:,} SNPs", seconds, count)
            rates[name] = count / seconds
    tables = ("--tables", folder / "tables.npz")
    for variants in (snps, simulate(GENOME, options.snps, 0)):
        path, count = write_vcf(variants, folder / f"{len(variants)}.vcf"), len(variants)
        cost = test("snps", path, folder, *tables)
        ratios = ", ".join(
            f"{count / cost.cpu / rate:.0f} x {name}" for name, rate in rates.items()
        )
        show(f"`test-snps`, {count:,} SNPs", cost, count, ratios)
    scan_seconds = bare_scan(path)
    show("its bare scan", scan_seconds, count, f"{scan_seconds / cost.cpu:.0%} of the run")
    seconds = bare_scan(path, as_pairs=True)
    show(
        "the same with dinucleotide motifs", seconds, count, f"{seconds / scan_seconds:.2f} x plain"
    )


def time_indels(folder: Path) -> None:
    mixed = simulate(GENOME, 600_000, 1)
    deletions = mixed.filter(pl.col("REF").str.len_chars() == 2)
    tables, count = ("--tables", folder / "tables.npz"), len(deletions)
    snp = test("snps", write_vcf(simulate(GENOME, count, 0), folder / "snps.vcf"), folder, *tables)
    indel = test("indels", write_vcf(deletions, folder / "deletions.vcf"), folder, *tables)
    show(
        f"`test-indels`, {count:,} one-base deletions",
        indel,
        count,
        f"{indel.cpu / snp.cpu:.2f} x SNPs",
    )
    cost = test("indels", EUROPEAN, folder, "--motifs", MOTIFS_817)
    ratio = 1_320 * MOTIFS / cost.cpu / ATINDEL_PAIRS_A_SECOND
    show(
        "`test-indels`, 1,320 real InDels, no tables",
        cost,
        1_320,
        f"{ratio:,.0f} x atIndel's stated rate",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for peer, what in (
        ("perfectos", "its jar"),
        ("sneep", "its program"),
        ("motifdiff", "its program"),
    ):
        parser.add_argument(f"--{peer}", type=lambda text: Path(text).absolute(), help=what)
    parser.add_argument("--snps", type=int, default=1_000_000, help="size of the large run")
    parser.add_argument("--no-indels", action="store_true")
    options = parser.parse_args()
    is_snp = pl.col("REF").str.len_chars().eq(1) & pl.col("ALT").str.len_chars().eq(1)
    snps = read_vcf(PHASE3).filter(is_snp).head(26_100)
    print("| Job | CPU s | Pairs a second | Peak MB | |\n|---|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as name:
        # So that no figure but the one for compiling includes it.
        for kind in ("snps", "indels"):
            test(kind, PHASE3, Path(name), "--motifs", MOTIFS_817.parents[1] / "jaspar/SRF.pfm")
        time_start_up(Path(name), snps)
        time_tables(Path(name), options.perfectos)
        time_snps(Path(name), snps, options)
        if not options.no_indels:
            time_indels(Path(name))


if __name__ == "__main__":
    main()
