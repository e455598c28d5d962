"""Which motifs, and which clusters of them, each variant changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl
from scipy import sparse

from motifshift.analyses.enrichment.excess import Tally
from motifshift.analyses.variants.describe import describe
from motifshift.analyses.variants.screen import Hits, Screen
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Ints
from motifshift.model.variants import VariantBatch


@dataclass(frozen=True, eq=False)
class HitMatrix:
    """Sparse flags [variants, 3 * units]: hits, then gains, then losses.

    The units are the motifs and then the clusters.
    """

    flags: sparse.csr_array

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        return cls(sparse.vstack([part.flags for part in parts], format="csr"))

    @property
    def units(self) -> int:
        return self.flags.shape[1] // 3

    def tally(self, strata: Ints, count: int) -> Tally:
        """Add up the variants of each of `count` strata. Those in stratum -1 are left out."""
        rows = np.flatnonzero(strata >= 0)
        members = _flags(strata[rows], rows, (count, len(strata))).astype(np.int32)
        hits = (members @ self.flags).toarray().astype(np.int64)
        return Tally(np.bincount(strata[rows], minlength=count), hits)


class HitFinder:
    """Finds the gains and losses that the testers would write. `effect` is both, gain or loss.

    `clusters` numbers each motif's cluster, which a variant hits if it hits any of its motifs.
    """

    def __init__(self, screen: Screen, effect: str, clusters: Ints | None) -> None:
        self.screen, self._effect = screen, effect
        motifs = units = np.arange(len(screen.library))
        if clusters is not None:
            motifs, units = np.tile(motifs, 2), np.append(units, len(units) + clusters)
        self.units = int(units.max()) + 1
        self._units_of_motifs = _flags(motifs, units, (len(screen.library), self.units))

    def find(self, batch: VariantBatch) -> HitMatrix:
        hits, library = self.screen.hits(batch), self.screen.library

        def effects_of(piece: Hits) -> pl.Series:
            return describe(library, self.screen.filters.test, piece, ["effect"]).frame()["effect"]

        found = map_ordered(effects_of, hits.pieces(), self.screen.threads)
        effects, blocks = pl.concat([pl.Series(dtype=pl.String), *found]), []
        for effect in (self._effect, "gain", "loss"):
            own = hits[(effects != "none" if effect == "both" else effects == effect).to_numpy()]
            by_motif = _flags(own.variants, own.motifs, (len(batch), len(library)))
            blocks.append(by_motif @ self._units_of_motifs)
        return HitMatrix(sparse.hstack(blocks, format="csr"))


def _flags(rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    places = (rows.astype(np.int32), columns.astype(np.int32))
    return sparse.csr_array((np.ones(len(rows), np.bool_), places), shape)
