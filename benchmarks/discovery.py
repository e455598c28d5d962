"""Discovery's speed against its peers, its growth with the input, and both searches' nulls.

python benchmarks/discovery.py speed [--xxmotif PROGRAM] [--peng PROGRAM]
python benchmarks/discovery.py scaling
python benchmarks/discovery.py peaks
python benchmarks/discovery.py null|ranking [--runs N] [--cases CASE ...] [--models MODEL ...]

A case is `letters` (independent bases) or `genome` (stretches of chromosome 20). After a colon come
its negatives: `drawn` by the tool, or made like the input and `equal`, `few`, `long` or `short`.
"""

import argparse
import logging
import tempfile
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
from harness import DATA, GENOME, Cost, measure, motifshift

from motifshift import discover_motifs, rank_motifs
from motifshift.arrays import Ints
from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.genome.sequence_file import SequenceFile
from motifshift.model.dna import decode
from motifshift.nulls.fdr import holm

PEAKS = {
    name: DATA / f"chipseq/chr20/{name}.pos.fa"
    for name in ("GATA1_K562", "ATF3_K562", "CTCF_GM12878")
}
# Sequences, their shortest length and their longest.
SHAPES = ((300, 100, 100), (20, 300, 300), (1_000, 200, 200), (100, 1_000, 1_000), (200, 50, 600))
# The negatives' number and length, over the input's.
NEGATIVES = {"equal": (1, 1), "few": (0.1, 1), "long": (0.2, 10), "short": (3, 0.3)}
MODELS = {
    "zoops": {},
    "mops": {"occurrences": "mops"},
    "oops": {"occurrences": "oops"},
    "forward": {"strands": "forward"},
    "localisation": {"localisation": True},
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


def random_letters(random: np.random.Generator, lengths: Ints, path: Path) -> Path:
    path.write_text("".join(f">s\n{decode(random.integers(4, size=n))}\n" for n in lengths))
    return path


def random_regions(random: np.random.Generator, lengths: Ints, path: Path) -> Path:
    """Stretches of chromosome 20 with no N, on either strand: as BED, or as FASTA if so named."""
    lines = []
    with Genome(GENOME) as genome:
        for length in lengths.tolist():
            letters = b"N"
            while b"N" in letters:
                start = int(random.integers(genome.contigs["20"] - length))
                letters = genome.fetch("20", start, start + length)
            region = f"20\t{start}\t{start + length}\t.\t0\t{random.choice(['+', '-'])}\n"
            lines.append(f">s\n{letters.decode()}\n" if path.suffix == ".fa" else region)
    path.write_text("".join(lines))
    return path


def null_inputs(
    random: np.random.Generator, case: str, shape: tuple[int, int, int], folder: Path
) -> dict[str, Path]:
    """A tool's keywords for one draw of so many sequences, from a shortest to a longest length."""
    source, _, negatives = case.partition(":")
    make = random_letters if source == "letters" else random_regions
    count, shortest, longest = shape
    lengths = random.integers(shortest, longest + 1, count)
    if negatives == "drawn":
        return {"sequences": make(random, lengths, folder / "input.bed"), "genome": GENOME}
    inputs = {"sequences": make(random, lengths, folder / "input.fa")}
    if negatives:
        number, stretch = NEGATIVES[negatives]
        lengths = stretch * random.integers(shortest, longest + 1, max(int(count * number), 1))
        inputs["negatives"] = make(random, lengths.astype(int), folder / "negatives.fa")
    return inputs


def null_runs(
    arguments: argparse.Namespace, usual: Sequence[str], folder: Path
) -> Iterator[tuple[str, Iterator[dict[str, object]]]]:
    """Each case, and the keywords of its runs. The shapes and the models take turns."""

    def runs(case: str) -> Iterator[dict[str, object]]:
        random = np.random.default_rng([arguments.seed, *case.encode()])
        for run in range(arguments.runs):
            count, shortest, longest = SHAPES[run % len(SHAPES)]
            model = MODELS[arguments.models[run % len(arguments.models)]]
            shape = count, shortest, shortest if "localisation" in model else longest
            yield null_inputs(random, case, shape, folder) | model | {"threads": 1}

    return ((case, runs(case)) for case in arguments.cases or usual)


def null(arguments: argparse.Namespace, folder: Path) -> None:
    """The best E-value that discovery gives where there is nothing to find."""
    usual = ("letters", "letters:equal", "genome:equal", "genome:drawn")
    for case, runs in null_runs(arguments, usual, folder):
        tables = (discover_motifs(**run, max_e=1e300, as_frame=True) for run in runs)
        best = np.array([min(table["log10_e"], default=np.inf) for table in tables])
        print(
            f"{case}: E below 0.05 in {np.sum(best < np.log10(0.05))} of {len(best)} runs, and "
            f"below 1 in {np.sum(best < 0)}; median {10 ** np.median(best):.2g}, "
            f"least {10 ** best.min():.2g}",
            flush=True,
        )


def ranking(arguments: argparse.Namespace, folder: Path) -> None:
    """How many of JASPAR's motifs `rank-motifs` calls enriched where none is."""
    for case, runs in null_runs(arguments, ("genome:drawn", "genome:equal"), folder):
        p_values = [rank_motifs(**run, as_frame=True)["p_value"].to_numpy() for run in runs]
        called = np.array([np.sum(holm(each) < 0.05) for each in p_values])
        print(
            f"{case}: a Holm-adjusted p below 0.05 in {np.count_nonzero(called)} of {len(called)} "
            f"runs, for at most {called.max()} motifs; least p {np.min(p_values):.2g}; "
            f"{np.mean(np.array(p_values) < 0.01):.2%} of p-values below 0.01",
            flush=True,
        )


def peaks(_: argparse.Namespace, folder: Path) -> None:
    """Each tool's first motif and its cost, for each way of giving the ChIP-seq peaks."""
    output = folder / "table.tsv"
    tools = {"rank-motifs": "--output", "discover-motifs": "--table"}
    for (tool, flag), (name, fasta) in product(tools.items(), PEAKS.items()):
        forms = {
            "regions": (fasta.with_name(f"{name}.GRCh37.narrowPeak"), "--genome", GENOME),
            "FASTA and negatives": (fasta, "--negatives", fasta.with_name(f"{name}.neg.fa")),
            "FASTA": (fasta,),
        }
        for form, inputs in forms.items():
            cost = motifshift(tool, "--sequences", *inputs, flag, output, "--threads", 1)
            first = output.read_text().splitlines()[1].split("\t")[:5]
            print(
                f"{tool}, {name}, {form}: {cost.cpu:.1f} s, {cost.peak_mb} MB;", *first, flush=True
            )


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (speed, scaling, peaks, null, ranking)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("job", choices=jobs)
    parser.add_argument("--xxmotif", type=Path)
    parser.add_argument("--peng", type=Path)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", nargs="+")
    parser.add_argument("--models", nargs="+", choices=MODELS, default=["zoops"])
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:
        jobs[arguments.job](arguments, Path(folder))
