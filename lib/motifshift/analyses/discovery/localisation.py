"""Sites that cluster at one distance from an anchor (XXmotif 3.8)."""

import math
from dataclasses import dataclass

import numpy as np

from motifshift.analyses.discovery.site_scan import SearchSpace
from motifshift.arrays import Floats, Ints
from motifshift.model.ragged import starts_of
from motifshift.model.sequences import Sequences
from motifshift.nulls.order_statistics import log_binomial_tail

_WIDTH_RATIO = 1.25


@dataclass(frozen=True)
class DenseRegion:
    """Sites start at offsets `first` to `last` too often. `log_p` allows for every region."""

    first: int
    last: int
    log_p: float


class Positions:
    """How many sequences have room for a site at each offset: the null for a site's position."""

    def __init__(self, sequences: Sequences, space: SearchSpace) -> None:
        size = int(sequences.lengths.max()) - space.length + 1
        opens = sequences.offsets(space.first)
        changes = np.bincount(opens, minlength=size + 1)
        changes -= np.bincount(opens + space.count, minlength=size + 1)
        self._shares = np.cumsum(changes)[:-1] / space.places
        self._shares_before = np.append(0, np.cumsum(self._shares))
        ladder = _WIDTH_RATIO ** np.arange(math.log(size, _WIDTH_RATIO) + 1)
        widths = np.unique(np.minimum(ladder.astype(np.int64), size))
        # Wide regions that are a base apart are much the same, so they move in longer steps.
        firsts = [
            np.unique([*range(0, size - width, 1 + width // 10), size - width]) for width in widths
        ]
        self._firsts = np.concatenate(firsts)
        self._ends = self._firsts + np.repeat(widths, list(map(len, firsts)))
        self._chances = self._shares_before[self._ends] - self._shares_before[self._firsts]
        self.log_regions = math.log(len(self._firsts))

    def cluster(self, offsets: Ints) -> DenseRegion:
        """The region with the smallest binomial p-value for these sites."""
        before = starts_of(np.bincount(offsets, minlength=len(self._shares)))
        inside = before[self._ends] - before[self._firsts]
        # The likelihood ratio orders regions nearly as the tail does, and far more quickly.
        means, outside = len(offsets) * self._chances + 1e-9, len(offsets) - inside
        ratios = inside * np.log((inside + 1e-9) / means)
        ratios += outside * np.log((outside + 1e-9) / (len(offsets) - means + 1e-6))
        ratios[inside < means] = 0
        near = np.flatnonzero(ratios >= ratios.max() - 2)
        log_p = log_binomial_tail(inside[near], len(offsets), self._chances[near]).round(6)
        best, corrected = near[log_p.argmin()], min(float(log_p.min()) + self.log_regions, 0)
        return DenseRegion(int(self._firsts[best]), int(self._ends[best]) - 1, corrected)

    def weights(self, cluster: DenseRegion) -> Floats:
        """What to divide a match p-value by at each offset, so that it is still a p-value.

        That is one over the quasi p-value of eq. 26, scaled to a mean of 1: the first-order
        formula that ends section 3.8.2.
        """
        offsets = np.arange(len(self._shares))
        beyond = np.maximum(cluster.first - offsets, offsets - cluster.last).clip(0)
        as_near = np.minimum(cluster.last + beyond, offsets[-1]) + 1
        weights = 1 / (as_near - np.maximum(cluster.first - beyond, 0))
        return weights / (weights @ self._shares)
