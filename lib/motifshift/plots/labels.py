"""How results are worded and coloured, in figures and on the page."""

import re

from motifshift.plots.logo_layout import Row

EFFECT_COLOURS = {"gain": "#1f6fb5", "loss": "#c8481c", "none": "#6b7280"}


def shortened(text: str, most: int = 24) -> str:
    """At most `most` characters, and none that XML forbids."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]", "\ufffd", text)
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


def number(value: float | None) -> str:
    """Three significant digits, or a whole number in full."""
    if value is None:
        return "NA"
    if isinstance(value, int) or 999 < abs(value) < 1e9:
        return f"{value:,.0f}"
    return (f"{value:.1e}" if 0 < abs(value) < 1e-3 else f"{value:.3g}").replace("e-0", "e-")


def change_label(row: Row) -> str:
    return f"{shortened(row['ref'], 12)}>{shortened(row['alt'], 12)}"


def variant_label(row: Row) -> str:
    """The place, if the row has one, and the change."""
    place = "" if row["pos"] is None else f"{shortened(row['chrom'] or '')}:{row['pos']:,} "
    return place + change_label(row)
