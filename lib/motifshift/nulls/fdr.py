"""Corrections for multiple testing."""

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.model.rounding import significant
from motifshift.nulls.levels import LEVEL_P


def benjamini_hochberg(p_values: Floats) -> Floats:
    """Q-values, in the order given."""
    order = np.argsort(p_values, kind="stable")
    q_values = np.empty(len(order))
    q_values[order] = _step_up(p_values[order], np.ones(len(order), np.int64))
    return q_values


def holm(p_values: Floats) -> Floats:
    """Holm's adjusted p-values, in the order given."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def level_q_values(histogram: Ints) -> Floats:
    """The q-value at each level that occurs, rounded for output, from counts [motifs, levels]."""
    q_values = np.zeros(histogram.shape)
    for counts, row in zip(histogram, q_values, strict=True):
        levels = np.flatnonzero(counts != 0)  # numpy searches flags faster than integers
        row[levels] = significant(_step_up(LEVEL_P[levels], counts[levels]))
    return q_values


def _step_up(ascending: Floats, counts: Ints) -> Floats:
    adjusted = ascending * counts.sum() / np.cumsum(counts)
    return np.minimum.accumulate(adjusted[::-1])[::-1]
