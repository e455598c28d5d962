"""Where the importance sampler plants its sites: a ladder of tilts from none to the best site."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.draws import Chains, choices_of, fill_mixture, thresholds_of
from motifshift.kernels.units import SITE_UNITS
from motifshift.model.background import Background
from motifshift.model.grid import ScoreGrid
from motifshift.nulls.site_p import site_p_of

UNTILTED = 2
TILTED = 8
_RAREST_OF_INTEREST = 21


@dataclass(frozen=True, eq=False)
class Proposal:
    """A site of score s is drawn with its background probability times `mixture[s]`."""

    chains: Chains
    mixture: Floats

    @classmethod
    def for_motif(cls, grid: ScoreGrid, surprisals: Ints, background: Background) -> Self:
        tilts = np.concatenate([np.zeros(UNTILTED), _ladder(surprisals)])
        chains, log_totals = _tilted_chains(grid, background, tilts)
        mixture = np.empty(grid.top + 1)
        scales = np.exp(np.minimum(tilts * grid.top - log_totals, 600)) / len(tilts)
        fill_mixture(tilts, scales, mixture)
        return cls(chains, mixture)


def _ladder(surprisals: Ints) -> Floats:
    """Tilts, for one integer step of score, whose sites run from rather to very rare.

    Choosing by rarity and not by score suits any length of motif and any scale of weights.
    """
    rarest = surprisals[-1] / SITE_UNITS
    top = int(np.argmax(surprisals))
    if top == 0:
        return np.zeros(TILTED)
    scores = np.unique(np.linspace(0, top, 200).astype(np.int64))
    mass = -np.diff(site_p_of(surprisals[scores]), append=0)
    candidates = np.geomspace(0.1, 500, 80) / top
    tilted = mass * np.exp(candidates[:, None] * (scores - top))
    totals = tilted.sum(axis=1)
    divergence = candidates * (tilted @ (scores - top)) / totals - np.log(totals)
    # Even steps through the p-values that matter, and one more rung for a long motif's best site.
    wanted = np.linspace(min(3, rarest / 4), min(0.97 * rarest, _RAREST_OF_INTEREST), TILTED)
    wanted[-1] = 0.97 * rarest
    return np.interp(wanted, np.maximum.accumulate(divergence), candidates)


def _tilted_chains(grid: ScoreGrid, background: Background, tilts: Floats) -> tuple[Chains, Floats]:
    """The chains of atSNP's eq. 11 to 16, and ln E[exp(tilt * score)] for each tilt."""
    order = max(background.order, 1)
    transitions = background.transitions(order)
    states = np.arange(len(transitions))
    following = (states[:, None] * 4 + np.arange(4)) % len(states)
    steps = grid.chain_steps()[:, states % 4]
    tops = steps.max(axis=(1, 2))
    site = transitions * np.exp(tilts[:, None, None, None] * (steps - tops[:, None, None]))
    ahead = np.ones((len(tilts), len(states)))
    for column in reversed(range(grid.length)):
        site[:, column] *= ahead[:, following]
        ahead = site[:, column].sum(axis=2)
    starts = ahead * background.frequencies(order)
    chains = Chains(
        order, transitions, choices_of(transitions), thresholds_of(starts), choices_of(site)
    )
    return chains, np.log(np.maximum(starts.sum(axis=1), 1e-300)) + tilts * tops.sum()
