"""SNEEP's scale for each motif, from real SNPs or from the background, and how well it fits."""

from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl

from motifshift.analyses.variants.scan_layout import FlankedAlleles, MotifBlock, blocks_of
from motifshift.analyses.variants.screen import dmax_cells
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Floats
from motifshift.kernels.units import DMAX_UNITS, SITE_UNITS
from motifshift.model.variants import VariantBatch
from motifshift.nulls.changes import dmax_mass
from motifshift.nulls.laplace import fit_scale, judge_fit
from motifshift.nulls.tables import Tables


class DmaxCounts:
    """For each motif, how many SNPs fall in each cell of D_max.

    A SNP counts for a motif only if it has all 2L sites, as the model assumes.
    """

    def __init__(self, tables: Tables, threads: int = 1) -> None:
        self._tables, self._blocks, self._threads = tables, blocks_of(tables.grids), threads
        rarest = tables.site_surprisals.values[tables.site_surprisals.starts[1:] - 1]
        self.masses = [np.zeros(int(top / SITE_UNITS * DMAX_UNITS) + 2) for top in rarest]

    def add(self, batch: VariantBatch) -> None:
        alleles = FlankedAlleles.of(batch, int(self._tables.lengths.max()))
        shorter_flank = np.minimum(alleles.left, alleles.right)[::2]

        def count(block: MotifBlock) -> None:
            tiles = alleles.take(np.flatnonzero(shorter_flank >= block.length - 1)).tiles(block)
            for motif, cells in zip(
                block.motifs, dmax_cells(self._tables, block, tiles), strict=True
            ):
                self.masses[motif] += np.bincount(cells, minlength=len(self.masses[motif]))

        list(map_ordered(count, self._blocks, self._threads))


def masses_of_snps(tables: Tables, batches: Iterable[VariantBatch], threads: int) -> list[Floats]:
    counts = DmaxCounts(tables, threads)
    for batch in batches:
        counts.add(batch)
    return list(counts.masses)


def masses_of_background(tables: Tables, threads: int) -> list[Floats]:
    motifs = range(len(tables.grids))
    return list(map_ordered(lambda m: dmax_mass(tables.sampler(m).snps()), motifs, threads))


def fit_scales(tables: Tables, masses: Sequence[Floats], *, tail: bool) -> Floats:
    pairs = zip(masses, tables.lengths, strict=True)
    return np.array([fit_scale(mass, 2 * length, tail=tail) for mass, length in pairs])


def fit_table(
    tables: Tables, masses: Sequence[Floats], *, tail: bool, counted: bool
) -> pl.DataFrame:
    """A row for each motif. `counted` says that the masses are numbers of SNPs."""
    scales = fit_scales(tables, masses, tail=tail)
    rows = [
        (
            motif.id,
            motif.name,
            2 * motif.length,
            scale,
            int(mass.sum()) if counted else None,
            *judge_fit(mass, scale, 2 * motif.length),
        )
        for motif, mass, scale in zip(tables.recipe.motifs, masses, scales, strict=True)
    ]
    labels = {"motif_id": pl.String, "motif_name": pl.String, "n": pl.Int64, "scale": pl.Float64}
    figures = dict.fromkeys(("ks_distance", "rejected_at_0.01", "rejected_at_0.001"), pl.Float64)
    return pl.DataFrame(rows, {**labels, "snps": pl.Int64, **figures}, orient="row")
