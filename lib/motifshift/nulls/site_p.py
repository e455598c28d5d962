"""Site p-values: the chance that a background word of the motif's length scores at least so much.

PERFECTOS-APE's eq. 4 to 9, for a chain of any order. Exact for the integer scores of the grid.
"""

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.site_distribution import add_column
from motifshift.kernels.units import SITE_UNITS
from motifshift.model.background import Background
from motifshift.model.grid import ScoreGrid


def site_p_values(grid: ScoreGrid, background: Background) -> Floats:
    """The site p-value of each integer score from 0 to the best that a site can have."""
    order = max(background.order, 1)
    transitions, size = background.transitions(order), grid.top + 1
    states = np.arange(len(transitions))
    # The room is not all used, and what is never touched costs nothing.
    now, later = ((np.empty((len(states), 3), int), np.empty(len(states) * size)) for _ in range(2))
    now[0][:] = states[:, None] * [0, 1, 1] + [0, 0, 1]
    now[1][: len(states)] = background.frequencies(order)
    for steps in grid.chain_steps():
        add_column(steps, transitions, *now, *later)
        now, later = later, now
    mass = np.zeros(size)
    for lowest, begin, end in now[0].tolist():
        mass[lowest : lowest + end - begin] += now[1][begin:end]
    p_values = np.cumsum(mass[::-1])[::-1]
    return p_values[p_values > 0] / p_values[0]


def site_surprisals(grid: ScoreGrid, background: Background) -> Ints:
    """-ln of the site p-value of each integer score from 0 to `grid.top`, in `SITE_UNITS`."""
    surprisals = np.rint(-np.log(site_p_values(grid, background)) * SITE_UNITS)
    surprisals = np.minimum(surprisals, np.iinfo(np.int32).max).astype(np.int32)
    return np.pad(surprisals, (0, grid.top + 1 - len(surprisals)), mode="edge")


def site_p_of(surprisals: Ints) -> Floats:
    return np.exp(surprisals / -SITE_UNITS)


def threshold_of(grid: ScoreGrid, p_values: Floats, site_p: float) -> tuple[float, float]:
    """The lowest score whose p-value is at most `site_p`, and that p-value.

    Where even the best site is more common than that, they are the best site's.
    """
    passing = min(int(np.searchsorted(-p_values, -site_p * (1 + 1e-6))), len(p_values) - 1)
    p_value = p_values[passing]
    # Scores that no site has share the p-value of the next one up. Going a little into that gap
    # keeps the sites at its top above the threshold, however the grid rounded them.
    first, last = np.flatnonzero(p_values == p_value)[[0, -1]]
    margin = min((last - first + 1) / 2, len(grid.steps) / 2)
    return grid.lowest + float(last - margin) / grid.per_unit, float(p_value)


def score_threshold(weights: Floats, background: Background, site_p: float) -> float:
    """`threshold_of` for a weight matrix on any additive scale."""
    grid = ScoreGrid.from_weights(weights)
    return threshold_of(grid, site_p_values(grid, background), site_p)[0]
