"""The test statistics. The screen, the rows and the fit to controls know only this list.

docs/methods.md defines them, and nulls/changes.py samples their null distributions.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.cells import Scores, diff_cells, rank_cells
from motifshift.model.shapes import SNP, Group, Shape
from motifshift.nulls.laplace import laplace_p
from motifshift.nulls.tables import ChangeTables, Tables


@dataclass(frozen=True, eq=False)
class Scored:
    """Pairs of one group after the scan, with the tables that a statistic may need.

    `site_changes` gives the largest change at any one site of each SNP, which costs another scan.
    """

    group: Group
    scores: Scores
    tables: Tables
    site_changes: Callable[[], Ints]

    @property
    def changes(self) -> ChangeTables:
        return self.tables.changes[self.group.shape]


@dataclass(frozen=True)
class Statistic:
    """A test, whose p-values are the column `NAME_p`.

    `cells` gives each pair's place in the test's table: higher where the first allele binds better.
    The table is the sampled one of that name, unless a `formula` of cells, scales and numbers of
    sites gives the p-values.
    """

    name: str
    cells: Callable[[Scored], Ints]
    snps_only: bool = False
    formula: Callable[[Ints, Floats, Ints], Floats] | None = None


def _rank(pairs: Scored) -> Ints:
    """atSNP's and atIndel's rank test: the change in ln window p."""
    cells = np.empty(len(pairs.scores.best), np.int16)
    sites, windows = pairs.tables.site_surprisals.packed, pairs.changes.packed_windows
    rank_cells(pairs.scores, sites, windows, np.empty(len(cells), np.int32), cells)
    return cells


def _diff(pairs: Scored) -> Ints:
    """Their score-difference test: the change in the best score."""
    cells = np.empty(len(pairs.scores.best), np.int16)
    diff_cells(pairs.scores, pairs.changes.diff_factors, cells)
    return cells


def _dmax(pairs: Scored) -> Ints:
    """SNEEP's D_max: the largest change in ln site p at any one site."""
    return pairs.site_changes()


STATISTICS = {
    statistic.name: statistic
    for statistic in (
        Statistic("rank", _rank),
        Statistic("diff", _diff),
        Statistic("dmax", _dmax, snps_only=True),
        Statistic("laplace", _dmax, snps_only=True, formula=laplace_p),
    )
}


def sampled_tests(shape: Shape) -> list[str]:
    """The tests that have a sampled table for this shape."""
    applying = (each for each in STATISTICS.values() if shape == SNP or not each.snps_only)
    return [each.name for each in applying if each.formula is None]
