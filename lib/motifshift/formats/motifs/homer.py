"""Writes HOMER's format, whose title holds a threshold of log-odds. `matrix` reads it."""

import math
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from motifshift.arrays import Floats
from motifshift.formats.motifs import fields, titles
from motifshift.model.background import Background
from motifshift.model.motif import Motif
from motifshift.model.rounding import significant

# What HOMER's own files have in place of zero, whose log it cannot take.
FLOOR = 0.001


def write_homer(
    motifs: Sequence[Motif], stream: BinaryIO, background: Background, site_p: float
) -> None:
    """The threshold is for the matrix as written, scored as HOMER does: the sum of ln(p / 0.25)."""
    from motifshift.nulls.site_p import score_threshold

    for motif in motifs:
        cells = _without_zeros(motif.probabilities())
        odds = 4 * cells / cells.sum(axis=1, keepdims=True)
        # Rounded down, or a threshold at the best score might shut out every site.
        threshold = math.floor(score_threshold(np.log(odds), background, site_p) * 1e6) / 1e6
        is_implied = titles.homer_factor(motif.id) == motif.name
        name = motif.id if is_implied else f"{motif.id} {motif.name}"
        title = f">{motif.consensus()}\t{name}\t{threshold:.6f}"
        fields.write_lines([title, *fields.format_rows(cells.tolist())], stream)


def _without_zeros(cells: Floats) -> Floats:
    """A base that was never seen stays at least as rare as any that was."""
    is_zero = cells == 0
    floors = np.where(is_zero, FLOOR, cells).min(axis=1, keepdims=True)
    added = (is_zero * floors).sum(axis=1, keepdims=True)
    lowered = significant((cells * (1 - added)).ravel(), 12).reshape(cells.shape)
    return np.where(is_zero, floors, np.where(added, lowered, cells))
