"""A motif library as a run uses it: in blocks for the scan, and fitted to any controls."""

from dataclasses import replace
from functools import cache

import numpy as np
import polars as pl

from motifshift.analyses.variants.scan_layout import FlankedAlleles, blocks_of
from motifshift.analyses.variants.statistics import STATISTICS
from motifshift.arrays import Floats, Ints
from motifshift.model.rounding import significant
from motifshift.model.shapes import SNP, Group
from motifshift.model.variants import VariantBatch
from motifshift.nulls.controls import Controls
from motifshift.nulls.laplace import cell_count
from motifshift.nulls.levels import level_of
from motifshift.nulls.tables import Tables, Tails
from motifshift.nulls.tails import Tail


class Library:
    """`tables` must hold each shape before it is tested. `scales` replace the Laplace scales."""

    def __init__(self, tables: Tables, scales: Floats | None = None) -> None:
        self.tables, self._scales = tables, scales
        self.blocks = blocks_of(tables.grids)
        # In the narrowest type, since numpy sorts up to 16 bits in linear time.
        self.places_in_blocks = np.argsort(
            np.concatenate([block.motifs for block in self.blocks])
        ).astype(np.min_scalar_type(len(tables.grids)))
        labels = [(motif.id, motif.name) for motif in tables.recipe.motifs]
        self.labels = pl.DataFrame(labels, ["motif_id", "motif_name"], orient="row")
        self.tails = cache(self._tails)

    def __len__(self) -> int:
        return len(self.labels)

    def lay_out(self, batch: VariantBatch) -> FlankedAlleles:
        return FlankedAlleles.of(batch, int(self.tables.lengths.max()))

    def formula_p(self, test: str, motifs: Ints, cells: Ints) -> Floats:
        """The unrounded p-values of a test that has a formula."""
        formula = STATISTICS[test].formula
        assert formula is not None
        scales = self.tables.laplace_scales if self._scales is None else self._scales
        return formula(np.abs(cells), scales[motifs], 2 * self.tables.lengths[motifs])

    def levels_at(self, group: Group, test: str, motifs: Ints, cells: Ints) -> Ints:
        """What `tails` has for these pairs, without making it for the sake of a few."""
        controls = self._controls(group, test)
        if group.shape == SNP or not controls:
            return self.tails(group, test).at(motifs, cells)
        sampled = self.tables.changes[group.shape].tails[test].at(motifs, cells)
        return controls.calibrated(motifs, sampled, only_up=group.slides)

    def _controls(self, group: Group, test: str) -> Controls | None:
        return self.tables.fit.controls.get(f"{self.tables.fit.class_of(group)}/{test}")

    def _tails(self, group: Group, test: str) -> Tails:
        """The test's p-value level for each motif and cell."""
        if STATISTICS[test].formula:
            return Tails.of([self._formula_tail(test, motif) for motif in range(len(self))])
        sampled = self.tables.changes[group.shape].tails[test]
        if controls := self._controls(group, test):
            return replace(sampled, levels=controls.calibrate(sampled.levels, only_up=group.slides))
        return sampled

    def _formula_tail(self, test: str, motif: int) -> Tail:
        cells = np.arange(cell_count(self.tables.site_surprisals[motif]))
        # Rounded as they are printed, so that a written p-value gives back its level.
        return Tail(level_of(significant(self.formula_p(test, np.array([motif]), cells))))
