"""A motif's scores as small integers. The scan and the tables share them, so ties are exact."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from motifshift.arrays import Floats, Ints

STEPS_PER_UNIT = 200
FEWEST_STEPS = 8_000
MOST_STEPS = 32_000  # with room for rounding, under the 32,767 of a 16-bit lane


@dataclass(frozen=True, eq=False)
class ScoreGrid:
    """A site whose int16 `steps` sum to s scores about `lowest + s / per_unit`.

    `steps` are the rounded `weights`: [L, 4] or, for pairs, [L - 1, 16], with 0 the smallest in
    each row.
    """

    weights: Floats
    steps: Ints
    per_unit: float
    lowest: float

    @classmethod
    def from_weights(cls, weights: Floats) -> Self:
        """Round `Motif.weights` to 200 steps a unit, or to what keeps the range within bounds."""
        weights = _without_idle_pairs(weights)
        extent = extent_of(weights)
        per_unit = np.clip(STEPS_PER_UNIT, FEWEST_STEPS / extent, MOST_STEPS / extent)
        return cls.rounded(weights, float(f"{per_unit:.3g}"))

    @classmethod
    def rounded(cls, weights: Floats, per_unit: float) -> Self:
        # Counting down from a row's best keeps strong sites the most exact.
        best = weights.max(axis=1, keepdims=True)
        losses = np.rint((best - weights) * per_unit)
        steps = losses.max(axis=1, keepdims=True) - losses
        lowest = best.sum() - steps.max(axis=1).sum() / per_unit
        return cls(weights, np.ascontiguousarray(steps, np.int16), per_unit, float(lowest))

    @property
    def length(self) -> int:
        return len(self.steps) + (self.steps.shape[1] == 16)

    @property
    def top(self) -> int:
        """No site's integer score is above this."""
        return int(self.steps.max(axis=1).sum())

    def chain_steps(self) -> Ints:
        """[L, 4, 4]: what each base of a site adds, by the base before it and by itself."""
        chain = np.zeros((self.length, 4, 4), np.int64)
        if self.steps.shape[1] == 16:
            chain[1:] = self.steps.reshape(-1, 4, 4)
        else:
            chain[:] = self.steps[:, None, :]
        return chain


def extent_of(weights: Floats) -> float:
    """How far the best score is above the worst; never 0."""
    return max(float(np.ptp(weights, axis=1).sum()), 1e-6)


def _without_idle_pairs(weights: Floats) -> Floats:
    """A dinucleotide matrix whose pairs do not interact, as the single-base matrix that it is."""
    if weights.shape[1] == 4:
        return weights
    pairs = weights.reshape(-1, 4, 4)
    first = pairs.mean(axis=2)
    second = pairs.mean(axis=1) - first.mean(axis=1, keepdims=True)
    if np.abs(pairs - first[:, :, None] - second[:, None, :]).max() > 1e-5:
        return weights
    single = np.zeros((len(pairs) + 1, 4))
    single[:-1] += first
    single[1:] += second
    return single
