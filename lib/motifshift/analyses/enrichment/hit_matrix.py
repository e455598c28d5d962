"""Which motifs, and which clusters of them, each variant changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl
from scipy import sparse

from motifshift.analyses.enrichment.excess import Tally
from motifshift.analyses.variants.describe import describe
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.scan_layout import by_kind
from motifshift.analyses.variants.screen import Filters, Screen
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Ints
from motifshift.model.variants import VariantBatch

_PAIRS_AT_ONCE = 100_000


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
    """Finds the pairs that the testers would write. `effect` is both, gain or loss.

    `clusters` numbers each motif's cluster, which a variant hits if it hits any of its motifs.
    """

    def __init__(
        self, library: Library, filters: Filters, effect: str, clusters: Ints | None, threads: int
    ) -> None:
        self.screen = Screen(library, filters, threads)
        self._library, self._test = library, filters.test
        self._effect, self._threads = effect, threads
        motifs = units = np.arange(len(library.ids))
        if clusters is not None:
            motifs, units = np.tile(motifs, 2), np.append(units, len(units) + clusters)
        self.units = int(units.max()) + 1
        self._units_of_motifs = _flags(motifs, units, (len(library.ids), self.units))

    def find(self, batch: VariantBatch) -> HitMatrix:
        # The row numbers go along, since the batch is taken apart by kind.
        numbered = batch.table.with_row_index("row")
        whole = replace(batch, table=numbered)
        pairs = pl.concat(map(self._pairs, by_kind(whole).values()))
        shape = (len(batch), len(self._library.ids))
        blocks = []
        for effect in (self._effect, "gain", "loss"):
            own = pairs if effect == "both" else pairs.filter(effect=effect)
            by_motif = _flags(own["row"].to_numpy(), own["motif"].to_numpy(), shape)
            blocks.append(by_motif @ self._units_of_motifs)
        return HitMatrix(sparse.hstack(blocks, format="csr"))

    def _pairs(self, batch: VariantBatch) -> pl.DataFrame:
        hits = self.screen.hits(batch)

        def effects_of(rows: slice) -> pl.Series:
            no_q = np.empty(0)
            return (
                describe(self._library, self._test, batch, hits[rows], no_q)
                .frame("effect")
                .to_series()
            )

        effects = map_ordered(effects_of, hits.slices(_PAIRS_AT_ONCE), self._threads)
        return pl.DataFrame(
            {
                "row": batch.table["row"].to_numpy()[hits.variants],
                "motif": hits.motifs.astype(np.int32),
                "effect": pl.concat([pl.Series(dtype=pl.String), *effects]),
            }
        )


def _flags(rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    places = (rows.astype(np.int32), columns.astype(np.int32))
    return sparse.csr_array((np.ones(len(rows), np.bool_), places), shape)
