"""The figure of `count-enrichment`."""

from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from motifshift.arrays import Floats
from motifshift.plots.figures import house_style, new_figure
from motifshift.plots.labels import EFFECT_COLOURS, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LEVEL = 0.05
_MOST_NAMED, _MOST_PANELS, _PANELS_IN_ROW = 10, 12, 3
_WIDEST = 8
# The room that a name takes, as shares of a panel.
_LETTER_WIDTH, _LINE_HEIGHT = 0.017, 0.04


@house_style()
def plot_enrichment(table: pl.DataFrame) -> "Figure":
    """Odds ratio against significance, with a panel for each context."""
    split = table.partition_by("context") if "context" in table else []
    panels = split[:_MOST_PANELS] or [table]
    across = min(len(panels), _PANELS_IN_ROW)
    down = -(-len(panels) // across)
    figure = new_figure(3.5 + 3.2 * across, 4.2 * down)
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(down, across, place)
        _draw(axes, panel.drop_nulls(["odds_ratio", "log10_p"]))
        if len(panel):
            context = f"{panel['context'][0]}: " if split else ""
            axes.set_title(f"{context}{panel['variants'][0]:,} variants", loc="left")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return figure


def _draw(axes: "Axes", rows: pl.DataFrame) -> None:
    with np.errstate(divide="ignore"):
        logs = np.log2(rows["odds_ratio"].to_numpy())
    finite = logs[np.isfinite(logs)]
    low = max(np.floor(finite.min(initial=-1)), -_WIDEST)
    high = min(np.ceil(finite.max(initial=1)), _WIDEST)
    x, y = logs.clip(low, high), -rows["log10_p"].to_numpy()
    passes = (rows["q_value"] <= _LEVEL).to_numpy()
    gains = (
        rows["gains"] - rows["expected_gains"] > rows["losses"] - rows["expected_losses"]
    ).to_numpy()
    for chosen, colour, label in [
        (~passes, "#b4b9c0", f"q > {_LEVEL}"),
        (passes & ~gains, EFFECT_COLOURS["loss"], "mostly by losses"),
        (passes & gains, EFFECT_COLOURS["gain"], "mostly by gains"),
    ]:
        # A triangle stands for an odds ratio beyond the edge, such as zero.
        for marker, where in [("o", x == logs), ("<", x > logs), (">", x < logs)]:
            name = label if marker == "o" else None
            axes.scatter(
                x[chosen & where], y[chosen & where], 20, colour, marker=marker, label=name, lw=0
            )
    axes.axvline(0, color="#b4b9c0", linewidth=0.8, zorder=0)
    ticks = range(int(low), int(high) + 1, 1 + int(high - low) // 11)
    axes.set_xticks(ticks, [f"{2**tick}" if tick >= 0 else f"1/{2**-tick}" for tick in ticks])
    margin, top = 0.04 * (high - low), 1.06 * y.max(initial=2)
    axes.set(xlim=(low - margin, high + margin), ylim=(-0.02 * top, top))
    axes.set(xlabel="odds ratio", ylabel="\N{MINUS SIGN}log\N{SUBSCRIPT ONE}\N{SUBSCRIPT ZERO} p")
    axes.spines[["top", "right"]].set_visible(False)
    names = rows["cluster_name" if "motif_name" not in rows else "motif_name"]
    best = np.flatnonzero(passes)[np.argsort(-y[passes], kind="stable")][: 3 * _MOST_NAMED]
    places = np.column_stack([(x - low + margin) / (high - low + 2 * margin), y / top])
    _name_points(axes, names.gather(best).to_list(), np.column_stack([x, y])[best], places[best])


def _name_points(axes: "Axes", names: list[str], points: Floats, places: Floats) -> None:
    """Name points in turn, wherever a name fits beside those already there."""
    taken: list[tuple[float, float, float]] = []
    for name, point, (x, y) in zip(map(shortened, names), points, places, strict=True):
        width = _LETTER_WIDTH * (len(name) + 1)
        for side, start in [(1, x), (-1, x - width)]:
            others = [(1.0, np.inf, y), (-np.inf, 0.0, y), *taken]
            others += [(across - 0.005, across + 0.005, up) for across, up in places if across != x]
            if len(taken) < _MOST_NAMED and not any(
                start < end and begin < start + width and abs(y - up) < _LINE_HEIGHT * 0.7
                for begin, end, up in others
            ):
                taken.append((start, start + width, y))
                axes.annotate(
                    name,
                    point,
                    (4 * side, 0),
                    textcoords="offset points",
                    ha="left" if side > 0 else "right",
                    va="center",
                    fontsize=8,
                )
                break
