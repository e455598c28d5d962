"""Match p-values (XXmotif's eq. 4) under backgrounds up to order 8.

A site's *loss* is how far its integer score falls below the sum of each column's best.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.losses import loss_distribution
from motifshift.model.background import Background
from motifshift.model.dna import reverse_words
from motifshift.model.grid import MOST_STEPS, ScoreGrid, extent_of


@dataclass(frozen=True)
class Precision:
    steps_per_column: int  # over the range of an average column
    exact_order: int  # older bases are sampled
    exact_length: int  # every word of a motif this short is listed


QUICK = Precision(32, 2, 5)
FINE = Precision(128, 3, 8)


@dataclass(frozen=True, eq=False)
class MatchTable:
    """For each loss up to a limit, the chance of one as small: on a given strand, and on either."""

    site_p: Floats
    either_strand_p: Floats


def coarse_grid(weights: Floats, precision: Precision) -> ScoreGrid:
    steps = min(precision.steps_per_column * len(weights), MOST_STEPS)
    return ScoreGrid.rounded(weights, steps / extent_of(weights))


class MatchNull:
    """A background, laid out for the match p-values of many motifs."""

    def __init__(self, background: Background) -> None:
        self.order = background.order
        self.frequencies = cache(background.frequencies)
        transitions = [background.transitions(order) for order in range(self.order + 1)]
        self._chain = np.concatenate(transitions).ravel()

    def loss_at(self, grid: ScoreGrid, deviations: float) -> int:
        """About the loss that is so many standard deviations better than a random site's."""
        chances = self.frequencies(1 if grid.steps.shape[1] == 4 else 2)
        losses = (grid.steps.max(axis=1, keepdims=True) - grid.steps).astype(float)
        means = losses @ chances
        spread = np.sqrt(((losses - means[:, None]) ** 2 @ chances).sum())
        return max(round(means.sum() - deviations * spread), 0)

    def table(self, grid: ScoreGrid, largest_loss: int, precision: Precision) -> MatchTable:
        rows = grid.steps.max(axis=1, keepdims=True) - grid.steps
        minus_rows = rows[::-1, _reverse_words(1 if rows.shape[1] == 4 else 2)]
        losses, minus_losses = (replace(grid, steps=r).chain_steps() for r in (rows, minus_rows))
        if grid.length <= precision.exact_length:
            mass = self._enumerate(losses, largest_loss + 1)
        else:
            mass = np.zeros((2, largest_loss + 1))
            depth = min(precision.exact_order, max(self.order, 2))
            loss_distribution(losses, minus_losses, self._chain, self.order, depth, mass)
        one, both = np.cumsum(mass, axis=1)
        either = np.maximum.accumulate(2 * one - both)
        return MatchTable(np.minimum(one, 1), np.minimum(either, 1))

    def _enumerate(self, losses: Ints, size: int) -> Floats:
        totals = losses[0, 0]
        for column in losses[1:]:
            totals = (totals.reshape(-1, 4, 1) + column).ravel()
        words = np.flatnonzero(totals < size)
        worse = np.maximum(totals[words], totals[_reverse_words(len(losses))[words]])
        chances = self.frequencies(len(losses))[words]
        return np.array([np.bincount(by, chances, size)[:size] for by in (totals[words], worse)])


_reverse_words = cache(reverse_words)
