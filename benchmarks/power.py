"""AUROC and AUPRC of each SNP test against experiments.

    MOTIFSHIFT_DATA=DATA python benchmarks/power.py

FOXA2: SNP-SELEX (Yan et al. 2021), preferential binding against none. CTCF: allele-specific binding
(Shi et al. 2016) against 1000 Genomes SNPs. The nulls are fitted to chromosome 20.
"""

import tempfile

import numpy as np
import polars as pl
from harness import DATA, GENOME, PHASE3
from scipy.stats import rankdata

import motifshift

SCORES = {
    "`rank_p`": -pl.col("rank_p"),
    "`rank_p` under `--nulls model`": -pl.col("model_p"),
    "`diff_p`": -pl.col("diff_p"),
    "`dmax_p`": -pl.col("dmax_p"),
    "`laplace_p`": -pl.col("laplace_p"),
    "size of `log2_fold_change`": pl.col("log2_fold_change").abs(),
    "better allele's site p": -pl.min_horizontal("ref_site_p", "alt_site_p"),
}


def areas(positives: np.ndarray, negatives: np.ndarray) -> tuple[float, float]:
    """The area under the ROC curve, and average precision. Equal scores are taken together."""
    scores, count = np.concatenate([positives, negatives]), len(positives)
    auroc = (rankdata(scores)[:count].sum() - count * (count + 1) / 2) / (count * len(negatives))
    return auroc, np.mean(rankdata(-positives, "max") / rankdata(-scores, "max")[:count])


def main() -> None:
    selex = pl.read_csv(DATA / "truth/snp_selex/FOXA2_snp_selex.tsv", separator="\t")
    experiments = {
        "FOXA2": ("MA0047.4", [selex.filter(label=label) for label in ("pb", "non_pb")]),
        "CTCF": ("MA0139.2", [DATA / "truth/asb/CTCF_shi2016.tsv", PHASE3]),
    }
    sets = {}
    with tempfile.NamedTemporaryFile() as file:
        for factor, (motif, both) in experiments.items():
            motifshift.convert_motifs(select=motif, to="jaspar", output=file.name)
            keywords = {"genome": GENOME, "motifs": file.name, "all": True, "as_frame": True}
            sets[factor] = [
                motifshift.test_snps(variants=variants, nulls="genome", **keywords).with_columns(
                    model_p=motifshift.test_snps(variants=variants, **keywords)["rank_p"]
                )
                for variants in both
            ]
    for factor, (positives, negatives) in sets.items():
        print(f"{factor}: {len(positives):,} positives, {len(negatives):,} negatives")
    print(
        "| Score |"
        + "".join(f" {factor} AUROC | AUPRC |" for factor in sets)
        + "\n|---|--:|--:|--:|--:|"
    )
    for label, score in SCORES.items():
        figures = [
            x
            for both in sets.values()
            for x in areas(*(rows.select(score).to_numpy()[:, 0] for rows in both))
        ]
        print(f"| {label} |" + "".join(f" {figure:.3f} |" for figure in figures))


if __name__ == "__main__":
    main()
