"""Score thresholds for given site p-values."""

from collections.abc import Sequence

import polars as pl

from motifshift.nulls.site_p import site_p_of, threshold_of
from motifshift.nulls.tables import Tables


def threshold_table(tables: Tables, site_p_values: Sequence[float]) -> pl.DataFrame:
    """A row for each motif and p-value, on the scale of `ref_score`.

    Where no site is rare enough, the row has the best site, and `actual_site_p` says so.
    """
    rows = [
        (motif.id, motif.name, float(site_p), *threshold_of(grid, p_values, site_p))
        for index, (motif, grid) in enumerate(zip(tables.recipe.motifs, tables.grids, strict=True))
        for p_values in [site_p_of(tables.site_surprisals[index])]
        for site_p in site_p_values
    ]
    columns = ["motif_id", "motif_name", "site_p", "threshold", "actual_site_p"]
    return pl.DataFrame(rows, columns, orient="row")
