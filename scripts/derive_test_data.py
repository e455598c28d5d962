"""Write the files of test-data/galaxy that are a tool's output, or that are not text."""

import os
import tempfile
from pathlib import Path

import openpyxl

import motifshift

DATA = Path(__file__).parents[1] / "test-data"
VARIANTS, GENOME, MOTIFS = "variants.vcf", "genome.fa.gz", "galaxy/motifs.meme"


def main() -> None:
    # Summaries record the paths that they were given.
    os.chdir(DATA)
    motifshift.convert_motifs(motifs="motifs.jaspar", select=["FOS::JUN", "MSC"], output=MOTIFS)
    motifshift.convert_motifs(motifs=MOTIFS, to="clusters", output="galaxy/clusters.tsv")
    motifshift.fit_background(sequences=GENOME, output="galaxy/background.txt")
    motifshift.precompute_tables(motifs=MOTIFS, output="galaxy/tables.npz")
    motifshift.calibrate_laplace(motifs=MOTIFS, tail=True, output="galaxy/scales.tsv")
    motifshift.test_indels(
        variants=VARIANTS, genome=GENOME, motifs=MOTIFS, max_p=0.1, output="galaxy/indels.tsv"
    )
    with tempfile.TemporaryDirectory() as folder:
        parts = motifshift.split_variants(variants=VARIANTS, parts=2, output_dir=folder)
        for number, part in enumerate(parts, 1):
            motifshift.test_snps(
                variants=part,
                genome=GENOME,
                motifs=MOTIFS,
                output=f"galaxy/part{number}.tsv",
                summary=f"galaxy/part{number}.json",
                skipped=f"galaxy/part{number}.skipped.tsv",
            )
    book = openpyxl.Workbook(write_only=True)
    for name, row in {
        "discovery": ["rs74181565", 20, 1043998, "G", "C", "+", 0.1],
        "replication": ["rs203546", 20, 1195501, "C", "T", "-", 0.3],
    }.items():
        sheet = book.create_sheet(name)
        sheet.append(["SNP", "CHR", "BP", "REF", "ALT", "side", "in cases"])
        sheet.append(row)
    book.save("galaxy/variants.xlsx")


if __name__ == "__main__":
    main()
