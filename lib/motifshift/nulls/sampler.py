"""The importance sampler behind every sampled table, for SNPs, InDels and replacements.

A draw is a pair of flanks with several alleles between them. One allele, the carrier, has the best
site of all. So a draw is made from a site of a `SiteSample`: the carrier is cut from around it,
where that site is its best; the other alleles are scanned; and the draw is kept if none has a
better one. For a SNP the alleles are all four bases, so one draw serves twelve substitutions.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.cuts import STEP_UNITS, draw_others, keep_led, spread_cuts, substitute
from motifshift.kernels.scan import tile_parts, tile_table
from motifshift.model.background import Background
from motifshift.model.grid import ScoreGrid
from motifshift.model.shapes import SNP, Shape
from motifshift.nulls.other_alleles import BASE_PAIRS, OtherAlleles
from motifshift.nulls.proposal import Proposal, chain_of
from motifshift.nulls.site_sample import Effort, SiteSample, SiteSource

_SNP_EFFORT, _SNP_DRAWS = Effort(planted=3_000, plain=100_000), 50_000
_INDEL_EFFORT, _INDEL_DRAWS = Effort(planted=14_000, plain=110_000), 130_000
# These are the commonest InDels, and their alleles are so alike that few draws reach a tail.
_DRAWS_FOR_ONE_BASE = 180_000


@dataclass(frozen=True, eq=False)
class Sample:
    """The `best` scores of pairs of alleles, [pairs, 2], and their importance `weights`.

    For SNPs either allele may be REF, and `dmax` has each pair's cell of D_max. `origins` has
    for each carrier all that was tried and which of it was kept; long alleles' samples have none.
    """

    best: Ints
    weights: Floats
    dmax: Ints | None = None
    origins: Sequence[tuple[OtherAlleles, Ints]] = ()


@dataclass(frozen=True, eq=False)
class Sampler:
    """Samples for one motif. Each depends only on its numbers, the background and `seed`."""

    grid: ScoreGrid
    surprisals: Ints
    background: Background
    seed: int
    _sites: dict[bool, SiteSample] = field(default_factory=dict, init=False)

    def seed_for(self, *purpose: object) -> int:
        digest = hashlib.sha256(repr((self.seed, self.grid.steps.shape, purpose)).encode())
        digest.update(self.grid.steps.tobytes())
        # Single precision, so that a background written out and read again is the same one.
        digest.update(self.background.words.astype(np.float32).tobytes())
        return int.from_bytes(digest.digest()[:8]) >> 2

    def sites(self, shape: Shape) -> SiteSample:
        """SNPs have one sample of sites, and all other shapes share another."""
        if (is_snp := shape == SNP) not in self._sites:
            longest, effort = (1, _SNP_EFFORT) if is_snp else (self.grid.length, _INDEL_EFFORT)
            self._sites[is_snp] = SiteSample.draw(
                self.source, longest, effort, self.seed_for(is_snp)
            )
        return self._sites[is_snp]

    def sample(self, shape: Shape) -> Sample:
        """Neither allele may be longer than the motif."""
        sites, is_snp = self.sites(shape), shape == SNP
        carriers, pairs = shape[: 2 - is_snp], BASE_PAIRS if is_snp else 1
        wanted = _SNP_DRAWS if is_snp else _DRAWS_FOR_ONE_BASE if max(shape) == 1 else _INDEL_DRAWS
        places = STEP_UNITS * sum(int(sites.stretches(size)[1].sum()) for size in carriers)
        step = max(places // wanted, STEP_UNITS)
        room, at = places // step + 3, 0
        best, weights = np.empty((room * pairs, 2), np.int16), np.empty(room * pairs)
        origins = []
        for carrier, size in enumerate(carriers):
            cuts, owners, kept = np.empty((3, room), np.int32)
            count = spread_cuts(*sites.stretches(size), step, cuts, owners)
            others = self._others(shape, carrier, cuts[:count])
            found, leads = (others.best_scores(), others.odds), (sites.scores, sites.weights)
            count = keep_led(owners[:count], leads, found, carrier, kept, best[at:], weights[at:])
            origins.append((others, kept[:count]))
            at += pairs * count
        dmax = others.dmax(kept[:count], self.surprisals) if is_snp else None
        return Sample(best[:at], weights[:at], dmax, origins)

    def _others(self, shape: Shape, carrier: int, cuts: Ints) -> OtherAlleles:
        sites, sizes = self.sites(shape), (shape[carrier], shape[1 - carrier])
        odds = np.empty((len(cuts), 4 if shape == SNP else 1))
        cells = np.empty((*odds.shape, sizes[1] + 1), np.uint16)
        others = OtherAlleles(self.grid, self.parts, sites.words, cuts, sizes[0], cells, odds)
        source = self.source.chain, sites.bases, sites.states, cuts
        if shape == SNP:
            substitute(*source, cells, odds)
        # A deletion from the first allele needs neither cells nor odds.
        elif carrier or others.used_cells:
            draw_others(*source, sizes[0], self.seed_for(*shape, carrier), cells, odds)
        return others

    @cached_property
    def parts(self) -> Ints:
        return tile_parts([self.grid.steps])[0]

    @cached_property
    def source(self) -> SiteSource:
        grid, chain = self.grid, chain_of(self.background)
        return SiteSource(
            grid.length,
            tile_table(grid.steps),
            self.surprisals,
            chain,
            self.background.frequencies(chain.order),
            Proposal.for_motif(grid, self.surprisals, self.background),
        )
