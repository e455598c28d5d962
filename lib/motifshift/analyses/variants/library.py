"""The tables as a run uses them: fetched when a shape is first met, and fitted to any controls."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np
import polars as pl

from motifshift.analyses.variants.scan_layout import blocks_of
from motifshift.arrays import Floats
from motifshift.kernels.units import DMAX_UNITS, SITE_UNITS
from motifshift.model.rounding import significant
from motifshift.nulls.changes import SNP, Shape
from motifshift.nulls.laplace import laplace_p
from motifshift.nulls.levels import level_of
from motifshift.nulls.tables import ChangeTables, Tables, Tails
from motifshift.nulls.tails import Tail


class Library:
    """Tables, with their motifs in blocks for the scan.

    `supply` adds shapes to the tables' `changes`. `scales` replace the Laplace scales.
    """

    def __init__(
        self, tables: Tables, supply: Callable[[list[Shape]], None], scales: Floats | None = None
    ) -> None:
        self.tables = tables
        self.blocks = blocks_of(tables.grids)
        # In the narrowest type, since numpy sorts up to 16 bits in linear time.
        self.places_in_blocks = np.argsort(
            np.concatenate([block.motifs for block in self.blocks])
        ).astype(np.min_scalar_type(len(tables.grids)))
        self.ids = pl.Series([motif.id for motif in tables.recipe.motifs])
        self.names = pl.Series([motif.name for motif in tables.recipe.motifs])
        self.changes: dict[Shape, ChangeTables] = {}
        self._supply = supply
        self._scales = scales

    def prepare(self, shapes: Collection[Shape], test: str) -> None:
        """Make `changes` ready for these shapes and this test."""
        if missing := [shape for shape in shapes if shape not in self.tables.changes]:
            self._supply(missing)
        for shape in shapes:
            if shape not in self.changes:
                self.changes[shape] = self._fitted(shape)
            tails = self.changes[shape].tails
            if test == "laplace" and test not in tails:
                tails[test] = self._laplace_tails(self.changes[shape].laplace_scales)

    def _fitted(self, shape: Shape) -> ChangeTables:
        changes = self.tables.changes[shape]
        tails = dict(changes.tails)
        for test, sampled in changes.tails.items():
            if controls := self.tables.controls.get(
                f"{'snps' if shape == SNP else 'indels'}/{test}"
            ):
                tails[test] = replace(sampled, levels=controls.calibrate(sampled.levels))
        scales = changes.laplace_scales if self._scales is None else self._scales
        return replace(changes, tails=tails, laplace_scales=scales)

    def _laplace_tails(self, scales: Floats) -> Tails:
        tails = []
        for motif, (scale, length) in enumerate(zip(scales, self.tables.lengths, strict=True)):
            largest = self.tables.site_surprisals[motif][-1] / SITE_UNITS
            dmax = np.arange(int(largest * DMAX_UNITS) + 2) / DMAX_UNITS
            # Rounded as they are printed, so that a written p-value gives back its level.
            tails.append(Tail(level_of(significant(laplace_p(dmax, scale, 2 * length)))))
        return Tails.of(tails)
