"""Running the other programs on the same SNPs and motifs. Each function returns CPU seconds."""

import gzip
import os
import shutil
from pathlib import Path

import numpy as np
import polars as pl
from harness import DATA, GENOME, MOTIFS_817, measure, motifshift, write_vcf

from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.motifs.loader import load_motifs
from motifshift.model.dna import decode

_FLANK = 40


def perfectos_tables(jar: Path, folder: Path) -> float:
    (folder / "pwms").mkdir()
    for number, motif in enumerate(load_motifs([MOTIFS_817]).motifs):
        weights = motif.weights(1) + np.log(4)
        np.savetxt(
            folder / f"pwms/m{number}.pwm", weights, "%.6f", "\t", header=f"m{number}", comments=">"
        )
    return measure(
        "java", "-cp", jar, "ru.autosome.ape.PrecalculateThresholds", "pwms", "thr", folder=folder
    ).cpu


def perfectos_scan(jar: Path, folder: Path, snps: pl.DataFrame) -> float:
    """Needs `perfectos_tables` first."""
    with Genome(GENOME) as genome:
        starts = snps["POS"].to_numpy() - 1 - _FLANK
        windows = map(decode, genome.windows(np.zeros_like(starts), starts, 2 * _FLANK + 1))
    lines = [
        f"v{number}\t{window[:_FLANK]}[{window[_FLANK]}/{alt}]{window[_FLANK + 1 :]}\n"
        for number, (window, alt) in enumerate(zip(windows, snps["ALT"], strict=True))
    ]
    (folder / "snps.txt").write_text("".join(lines))
    scan = ("ru.autosome.perfectosape.SNPScan", "pwms", "snps.txt", "--precalc", "thr")
    return measure("java", "-cp", jar, *scan, folder=folder).cpu


def sneep_scan(program: Path, folder: Path, snps: pl.DataFrame) -> float:
    """Needs bedtools, and SNEEP's Python scripts beside the program."""
    bed = snps.select(
        pl.lit("chr20"),
        start=pl.col("POS") - 1,
        end="POS",
        ref="REF",
        alt="ALT",
        id=pl.lit("-"),
        maf=-1,
    )
    bed.write_csv(folder / "snps.bed", separator="\t", include_header=False)
    inputs = (
        MOTIFS_817,
        "snps.bed",
        _chr_genome(folder),
        DATA / "motifs/collections/sneep817.scales.tsv",
    )
    path = f"{program.parent}{os.pathsep}{os.environ['PATH']}"
    # SNEEP empties its output folder, so it gets one of its own.
    return measure(program, "-o", "sneep/", *inputs, folder=folder, PATH=path).cpu


def motifdiff_scan(program: Path, folder: Path, snps: pl.DataFrame) -> float:
    write_vcf(snps.with_columns(pl.lit("chr20").alias("#CHROM")), folder / "chr.vcf")
    motifshift("convert-motifs", "--motifs", MOTIFS_817, "--output", folder / "motifs.meme")
    inputs = ("--genome", _chr_genome(folder), "--motif", "motifs.meme", "--vcf", "chr.vcf")
    return measure(program, *inputs, "--method", "probNorm", "--out", "diff", folder=folder).cpu


def _chr_genome(folder: Path) -> Path:
    path = folder / "chr20.fa"
    if not path.exists():
        with gzip.open(GENOME) as source, path.open("wb") as target:
            source.readline()
            target.write(b">chr20\n")
            shutil.copyfileobj(source, target)
    return path
