"""Time the reading of variants with their flanks, against `bcftools norm -f` on the sorted VCF.

    MOTIFSHIFT_DATA=DATA python benchmarks/reading.py --bcftools bcftools

Each figure is the CPU time of a whole process, on one thread.
"""

import argparse
import gzip
import shutil
import sys
import tempfile
from pathlib import Path

from harness import GENOME, measure, simulate, write_vcf

READ = """
import sys
from motifshift.formats.variants.reader import Reading, VariantReader
with VariantReader(sys.argv[1], Reading(genome=sys.argv[2]), "all", 4096) as reader:
    print(sum(map(len, reader)))
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bcftools", default="bcftools")
    parser.add_argument("--variants", type=int, default=1_000_000)
    parser.add_argument("--indel-share", type=float, default=0.1)
    options = parser.parse_args()
    variants = simulate(GENOME, options.variants, options.indel_share)
    shuffled = variants.sample(fraction=1, shuffle=True, seed=0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain = folder / "genome.fa"
        with gzip.open(GENOME) as source, plain.open("wb") as target:
            shutil.copyfileobj(source, target)
        shutil.copyfile(f"{GENOME}.fai", f"{plain}.fai")
        files = {
            "sorted VCF": write_vcf(variants, folder / "sorted.vcf"),
            "unsorted VCF": write_vcf(shuffled, folder / "unsorted.vcf"),
            "sorted table": folder / "sorted.tsv",
            "unsorted table": folder / "unsorted.csv",
        }
        columns = {"ID": "SNP", "#CHROM": "CHR", "POS": "BP", "REF": "REF", "ALT": "ALT"}
        variants.select(*columns).rename(columns).write_csv(files["sorted table"], separator="\t")
        shuffled.select(*columns).rename(columns).write_csv(files["unsorted table"])
        print("genome\tinput\tcpu_s\tratio\tpeak_mb")
        for label, genome in {"plain": plain, "bgzip": GENOME}.items():
            norm = ("norm", "-f", genome, "-o", folder / "out.vcf", files["sorted VCF"])
            peer = measure(options.bcftools, *norm).cpu
            print(f"{label}\tbcftools norm\t{peer:.2f}\t1\t")
            for form, path in files.items():
                cost = measure(sys.executable, "-c", READ, path, genome)
                assert int(cost.output) == len(variants)
                print(f"{label}\t{form}\t{cost.cpu:.2f}\t{cost.cpu / peer:.2f}\t{cost.peak_mb}")


if __name__ == "__main__":
    main()
