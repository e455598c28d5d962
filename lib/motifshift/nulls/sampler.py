"""The importance sampler behind every sampled table, for SNPs, InDels and replacements.

A draw is a pair of flanks with several alleles between them. One allele carries a planted site:
at any start, on either strand, with any tilt of the `Proposal`, all in equal shares. A draw's
weight is the null's density over that of the whole mixture, which needs only the site scores that
the scan gives. For a SNP the alleles are all four bases, so one draw serves twelve substitutions.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.dmax import dmax_among
from motifshift.kernels.draws import draw_alleles, weigh
from motifshift.kernels.scan import (
    PADDING,
    best_scores,
    cut_tiles,
    empty_table,
    fill_table,
    site_scores,
)
from motifshift.kernels.vector import LANES
from motifshift.model.background import Background
from motifshift.model.grid import ScoreGrid
from motifshift.nulls.proposal import TILTED, UNTILTED, Proposal

SNP_DRAWS = 32_000
INDEL_DRAWS = 90_000
_ROWS_AT_ONCE = 8_192  # so that a piece's bases and scores stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Sample:
    """`best` scores and importance `weights`, both [alleles, draws].

    Under `weights[a]`, allele a with its flanks is a background sequence. For SNPs, `dmax` is
    [6, draws], by pair of bases. For InDels as long as the motif, `best_of_first` is the best
    score among an allele's first L - 1 starts.
    """

    best: Ints
    weights: Floats
    dmax: Ints | None = None
    best_of_first: Ints | None = None


@dataclass(frozen=True, eq=False)
class Sampler:
    """Samples for one motif. Each depends only on its numbers, the background and `seed`."""

    grid: ScoreGrid
    surprisals: Ints
    background: Background
    seed: int

    @cached_property
    def proposal(self) -> Proposal:
        return Proposal.for_motif(self.grid, self.surprisals, self.background)

    def seed_for(self, *purpose: object) -> np.uint64:
        digest = hashlib.sha256(repr((self.seed, self.grid.steps.shape, purpose)).encode())
        digest.update(self.grid.steps.tobytes())
        # Single precision, so that a background written out and read again is the same one.
        digest.update(self.background.words.astype(np.float32).tobytes())
        return np.uint64(int.from_bytes(digest.digest()[:8]))

    def snps(self) -> Sample:
        """The four bases at the centre of 2L - 1."""
        return self._sample([1, 1, 1, 1], [0, 1, 2, 3], carriers=1, draws=SNP_DRAWS)

    def pairs(self, first: int, second: int) -> Sample:
        """Two alleles of these lengths, each following the left flank by the background chain."""
        return self._sample([first, second], [-1, -1], carriers=2, draws=INDEL_DRAWS)

    def _sample(
        self, lengths: Sequence[int], fixed: Sequence[int], carriers: int, draws: int
    ) -> Sample:
        chains, length, alleles = self.proposal.chains, self.grid.length, len(lengths)
        # Flanks no shorter than the chain's memory; the scan leaves out what is added for that.
        flank = max(length - 1, chains.order)
        starts = np.array(lengths) + length - 1
        plan = _plan(starts[:carriers], flank - length + 1)
        run = -(-draws // len(plan))
        steps_at_once = max(_ROWS_AT_ONCE // (run * alleles), 1)
        width, total, seed = 2 * flank + max(lengths), run * len(plan), self.seed_for(*lengths)
        best, weights = np.empty((alleles, total), np.int16), np.empty((alleles, total))
        dmax = np.empty((total, 6), np.int16) if carriers == 1 else None
        best_of_first = (
            np.empty((total, alleles), np.int16) if carriers == 2 and length in lengths else None
        )

        # Every piece has the same layout, and so shares these.
        most, steps = steps_at_once * run, self.grid.steps
        bases, odds = (
            np.zeros(most * alleles * width + PADDING, np.uint8),
            np.empty((most, alleles)),
        )
        first, counts = (
            np.arange(most * alleles) * width + flank - length + 1,
            np.tile(starts, most),
        )
        tiles = cut_tiles(bases, first, counts, steps)
        table, scores = empty_table(tiles), np.empty(len(tiles.lanes) * LANES, np.int16)
        fill_table(steps, table)

        for begin in range(0, total, most):
            end = min(begin + most, total)
            rows, part = (end - begin) * alleles, plan[begin // run : end // run]
            own_bases, own_odds = bases[: rows * width + PADDING], odds[: end - begin]
            counter = 2 * begin * alleles * width
            draw_alleles(
                chains, part, np.array(lengths), np.array(fixed), seed, counter, own_bases, own_odds
            )
            tiles = cut_tiles(bases, first[:rows], counts[:rows], steps)
            site_scores(table, tiles, 0, len(tiles.lanes), scores)
            weigh(scores, 2 * starts, self.proposal.mixture, own_odds, begin, best, weights)
            if dmax is not None:
                dmax_among(scores, tiles.bounds, tiles.lanes, self.surprisals, dmax[begin:end])
            if best_of_first is not None:
                tiles = cut_tiles(bases, first[:rows], np.full(rows, length - 1), steps)
                best_scores(steps[None], tiles, table, best_of_first[begin:end].reshape(1, -1))
        return Sample(
            best,
            weights,
            *(None if each is None else each.T.copy() for each in (dmax, best_of_first)),
        )


def _plan(starts: Ints, first_offset: int) -> Ints:
    """Every (tilt, allele, offset, strand) once, for alleles with so many `starts`."""
    return np.concatenate(
        [
            np.indices((UNTILTED + TILTED, 1, count, 2)).reshape(4, -1).T
            + np.array([0, allele, first_offset, 0])
            for allele, count in enumerate(starts)
        ]
    ).copy(order="C")
