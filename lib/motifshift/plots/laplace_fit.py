"""The figure of `calibrate-laplace`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from motifshift.arrays import Floats
from motifshift.nulls.laplace import laplace_p
from motifshift.plots.figures import house_style, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LOWEST_P = 1e-4
_MOST_NAMED = 10
_MOST_CURVES = 300


@house_style()
def plot_fit(fits: pl.DataFrame, masses: Sequence[Floats]) -> "Figure":
    """Rejection rates against the nominal level for each motif, and their spread at 0.01."""
    figure = new_figure(9, 4)
    curves, spread = figure.subplots(1, 2)
    levels = np.geomspace(_LOWEST_P, 1, 60)
    fitted = fits.with_row_index().filter(pl.col("scale").is_not_nan())
    shown = fitted.gather_every(-(-max(len(fitted), 1) // _MOST_CURVES))
    named = 0 < len(shown) <= _MOST_NAMED
    for index, name, scale, n in shown.select("index", "motif_name", "scale", "n").iter_rows():
        mass = masses[index]
        p_values = laplace_p(np.arange(len(mass)), scale, n)[::-1]
        rejected = np.append(np.nan, np.cumsum(mass[::-1]) / mass.sum())
        shares = rejected[np.searchsorted(p_values, levels, side="right")]
        style = {"label": f" {name}"} if named else {"color": "C0", "alpha": 0.15}
        curves.plot(levels, np.where(shares > 0, shares, np.nan), linewidth=1, **style)
    curves.plot([_LOWEST_P, 1], [_LOWEST_P, 1], "k--", linewidth=1)
    curves.set(xscale="log", yscale="log", xlim=(_LOWEST_P, 1), ylim=(_LOWEST_P / 3, 1))
    curves.set(xlabel="Laplace p-value", ylabel="share of SNPs at or below it")
    curves.set_title(f"{len(shown)} of {len(fits)} motifs; above the diagonal, p is too small")
    if named:
        curves.legend(frameon=False, loc="lower right", ncols=2)

    ratios = np.clip(fitted["rejected_at_0.01"].to_numpy() / 0.01, 1 / 16, 16)
    spread.hist(np.log2(ratios), np.linspace(-4, 4, 33).tolist())
    spread.axvline(0, color="k", linestyle="--", linewidth=1)
    spread.set_xticks(range(-4, 5), ["≤1/16", "1/8", "1/4", "1/2", "1", "2", "4", "8", "≥16"])
    spread.set(xlabel="share rejected at 0.01, over 0.01", ylabel="motifs")
    spread.set_title("Size of the test; 1 is right")
    return figure
