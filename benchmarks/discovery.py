"""Discovery's speed against its peers, its growth with the input, and its E-values under the null.

python benchmarks/discovery.py speed [--xxmotif PROGRAM] [--peng PROGRAM]
python benchmarks/discovery.py scaling
python benchmarks/discovery.py null [--runs N]
"""

import argparse
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
from harness import DATA, GENOME, Cost, measure, motifshift

from motifshift.analyses.discovery.search import Search, discover
from motifshift.analyses.discovery.sequence_enrichment import Model, SequenceEnrichment
from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.genome.sequence_file import SequenceFile
from motifshift.model.background import Background, count_words
from motifshift.model.dna import decode
from motifshift.model.sequences import SequenceRecord, Sequences

PEAKS = {
    name: DATA / f"chipseq/chr20/{name}.pos.fa"
    for name in ("GATA1_K562", "ATF3_K562", "CTCF_GM12878")
}


def ours(fasta: Path, folder: Path, **variables: object) -> Cost:
    files = ("--sequences", fasta, "--output", folder / "new.meme")
    return motifshift("discover-motifs", *files, **variables)


def speed(arguments: argparse.Namespace, folder: Path) -> None:
    cold = ours(PEAKS["ATF3_K562"], folder, NUMBA_CACHE_DIR=folder)
    print(f"ATF3_K562, compiling from cold: {cold.cpu:.1f} s, {cold.peak_mb} MB", flush=True)
    for name, fasta in PEAKS.items():
        own = ours(fasta, folder, NUMBA_CACHE_DIR=folder)
        print(f"{name}: {own.cpu:.1f} s, {own.peak_mb} MB", flush=True)
        peers = {
            arguments.peng: (fasta, "-o", folder / "peng.meme", "--threads", 1),
            arguments.xxmotif: (folder, fasta, "--revcomp", "--zoops", "--batch"),
        }
        for program, options in peers.items():
            if program:
                cpu = measure(program, *options).cpu
                print(f"  {program.name}: {cpu:.1f} s, {cpu / own.cpu:.1f} times ours", flush=True)


def scaling(_: argparse.Namespace, folder: Path) -> None:
    """Windows of chromosome 20, half of them around the middle 24 bases of a CTCF peak."""
    random = np.random.default_rng(0)
    middles = [record.letters[38:62] for record in SequenceFile(PEAKS["CTCF_GM12878"]).records()]
    ours(PEAKS["ATF3_K562"], folder)
    with Genome(GENOME) as genome:
        for count in (1_000, 10_000, 50_000):
            windows = genome.windows(np.zeros(count, int), random.integers(3e7, 6e7, count), 100)
            texts = [decode(window) for window in windows]
            for row in range(0, count, 2):
                middle = middles[row // 2 % len(middles)].decode()
                texts[row] = texts[row][:38] + middle + texts[row][62:]
            (fasta := folder / "peaks.fa").write_text("".join(f">p\n{text}\n" for text in texts))
            cost = ours(fasta, folder)
            print(f"{count} peaks: {cost.cpu:.1f} s, {cost.peak_mb} MB", flush=True)


def null(arguments: argparse.Namespace, _: Path) -> None:
    random = np.random.default_rng(1)
    for count, length in product((10, 100, 1_000), (100, 300, 1_000)):
        best = []
        for run in range(arguments.runs):
            rows = random.integers(4, size=(count, length))
            sequences = Sequences.of([SequenceRecord("", decode(row).encode()) for row in rows])
            background = Background.from_counts(count_words(sequences.codes, 2))
            enrichment = SequenceEnrichment(
                sequences, background, Model(("zoops", "mops")[run % 2])
            )
            best.append(discover(enrichment, Search(max_e=1e300))[0].motif.log10_e_value)
        print(
            f"{count} x {length}: E below 0.05 in {np.sum(np.array(best) < np.log10(0.05))} of "
            f"{len(best)} runs; median {10 ** np.median(best):.2g}, least {10 ** min(best):.2g}",
            flush=True,
        )


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (speed, scaling, null)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("job", choices=jobs)
    parser.add_argument("--xxmotif", type=Path)
    parser.add_argument("--peng", type=Path)
    parser.add_argument("--runs", type=int, default=10)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        jobs[arguments.job](arguments, Path(folder))
