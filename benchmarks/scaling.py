"""How time and memory grow from one million SNPs to ten, for testing and merging, and with threads.

    MOTIFSHIFT_DATA=DATA python benchmarks/scaling.py

At the default sizes it needs about 45 GB in the temporary folder; a lower --max-p needs less.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from harness import GENOME, Cost, motifshift, simulate, snp_tables, write_vcf


def show(job: str, cost: Cost, output: Path) -> None:
    size = output.stat().st_size / 1e6
    print(
        f"| {job} | {cost.cpu:.1f} | {cost.wall:.1f} | {cost.peak_mb} | {size:,.0f} |", flush=True
    )
    output.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--max-p", type=float, default=0.01)
    options = parser.parse_args()
    print("| Job | CPU s | Wall s | Peak MB | Output MB |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tables, rows, parts = snp_tables(folder), folder / "rows.tsv", folder / "parts"
        test = ("test-snps", "--tables", tables, "--genome", GENOME, "--max-p", options.max_p)
        for size in options.sizes:
            variants = write_vcf(simulate(GENOME, size, 0), folder / "snps.vcf")
            runs = [(1, rows)]
            if size == options.sizes[0]:
                runs += [(2, rows), (1, folder / "rows.tsv.gz"), (1, folder / "rows.parquet")]
            for cores, output in runs:
                cost = motifshift(*test, "--variants", variants, "--output", output, cores=cores)
                show(f"test {size:,} SNPs, {cores} core(s), to {output.suffix}", cost, output)
            motifshift(
                "split-variants", "--variants", variants, "--parts", 4, "--output-dir", parts
            )
            pieces = sorted(parts.iterdir())
            for part in pieces:
                outputs = ("--output", f"{part}.tsv", "--summary", f"{part}.json")
                motifshift(*test, "--variants", part, *outputs, cores=2)
            given = ("--results", *parts.glob("*.tsv"), "--summaries", *parts.glob("*.json"))
            show(
                f"merge {size:,} SNPs' rows",
                motifshift("merge-results", *given, "--output", rows),
                rows,
            )
            shutil.rmtree(parts)


if __name__ == "__main__":
    main()
