"""CPU time to read motifs, beside Biopython and pyjaspar, and to compare them all against all.

Usage: MOTIFSHIFT_DATA=FOLDER OPENBLAS_NUM_THREADS=1 python benchmarks/motifs.py
"""

import os
import time
from collections.abc import Callable
from pathlib import Path

from Bio import motifs as biopython
from pyjaspar import jaspardb

from motifshift.analyses.motifs.similarity import distances
from motifshift.formats.motifs.loader import load_motifs


def seconds(work: Callable[[], object]) -> float:
    """The best of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare(name: str | Path, peer: str, theirs: Callable[[], object]) -> None:
    ours, other = seconds(lambda: load_motifs([name])), seconds(theirs)
    print(f"{Path(name).name}: {ours:.3f} s; {peer} {other:.3f} s, {other / ours:.1f} times ours")


def main() -> None:
    folder = Path(os.environ["MOTIFSHIFT_DATA"], "data", "motifs")
    transfac = folder / "collections" / "sneep817.transfac"
    lines = transfac.read_text().splitlines()
    compare(transfac, "Biopython", lambda: biopython.parse(lines, "transfac", strict=False))
    database = jaspardb("JASPAR2024")
    compare("jaspar", "pyjaspar", lambda: database.fetch_motifs(tax_group=["vertebrates"]))
    motifs = load_motifs([folder / "jaspar" / "JASPAR2024.jaspar"]).motifs[:2000]
    print(f"2,000 motifs, all against all: {seconds(lambda: distances(motifs)):.1f} s")


if __name__ == "__main__":
    main()
