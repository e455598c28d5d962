"""What else is known of the factors: their clusters, and their expression."""

import numpy as np
import polars as pl

from motifshift.arrays import Ints


def cluster_labels(motifs: pl.DataFrame) -> tuple[pl.DataFrame, Ints]:
    """A row for each `cluster` of the motifs, and each motif's place among those rows."""
    name = pl.col("motif_name")
    own_name = name.filter(pl.col("motif_id") == pl.col("cluster")).first()
    labels = motifs.group_by("cluster", maintain_order=True).agg(
        cluster_name=own_name.fill_null(name.first()),
        cluster_size=pl.len().cast(pl.Int64),
        motif_names=name.unique(maintain_order=True).str.join(","),
    )
    places = motifs["cluster"].replace_strict(labels["cluster"], np.arange(len(labels)))
    return labels, places.to_numpy()


def compare_expression(motifs: pl.DataFrame, least_odds_ratio: float) -> pl.DataFrame:
    """SNEEP's rank-sum test (its section 2.8) that enriched factors are expressed more.

    Like motifs count once: by cluster if there are any, or else by name. Such a group takes its
    highest odds ratio and its highest expression. There is a row for each context.
    """
    from scipy.stats import mannwhitneyu

    contexts = ["context"] if "context" in motifs else []
    group = "cluster" if "cluster" in motifs else pl.col("motif_name").str.to_uppercase()
    groups = motifs.group_by(*contexts, group, maintain_order=True).agg(
        level=pl.col("expression").max(), enriched=(pl.col("odds_ratio") >= least_odds_ratio).any()
    )
    level, is_enriched = pl.col("level"), pl.col("enriched")
    sides = {"high": level.filter(is_enriched), "low": level.filter(~is_enriched)}
    lists = groups.group_by(contexts or pl.lit(0), maintain_order=True).agg(
        unmeasured=level.null_count(), **{name: side.drop_nulls() for name, side in sides.items()}
    )
    p_values = [
        mannwhitneyu(high, low, alternative="greater").pvalue if high and low else None
        for high, low in lists.select("high", "low").iter_rows()
    ]
    high, low = pl.col("high").list, pl.col("low").list
    return lists.with_columns(p_value=pl.Series(p_values, dtype=pl.Float64)).select(
        *contexts,
        enriched=high.len(),
        others=low.len(),
        without_expression="unmeasured",
        enriched_median=high.median(),
        others_median=low.median(),
        p_value="p_value",
    )
