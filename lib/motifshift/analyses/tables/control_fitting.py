"""Tables fitted to control variants. nulls/controls.py has the method."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from motifshift.analyses.tables.laplace_scales import DmaxCounts, fit_scales
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.screen import Filters, Screen, scan
from motifshift.analyses.variants.statistics import Scored, sampled_tests
from motifshift.arrays import Ints
from motifshift.model.shapes import SNP
from motifshift.model.variants import VariantBatch
from motifshift.nulls.controls import FEWEST_CONTROLS, Controls, class_of
from motifshift.nulls.tables import Tables


def fit_to_controls(
    tables: Tables, batches: Iterable[VariantBatch], threads: int = 1
) -> tuple[Tables, Counter[str]]:
    """The fitted tables, and the number of controls of each class. Too few of a class do nothing.

    The Laplace scales are fitted to the tail of the SNPs' D_max.
    """
    library, seen = Library(tables), Counter[str]()
    screens: dict[str, list[Screen]] = {}
    dmax = DmaxCounts(library)

    def add(batch: VariantBatch) -> None:
        for group, variants in batch.by_group().items():
            seen[name := class_of(group)] += len(variants)
            if name not in screens:
                screens[name] = [
                    Screen(library, Filters(test)) for test in sampled_tests(group.shape)
                ]
        levels, count_dmax = np.empty((len(library), len(batch)), np.uint16), dmax.visitor(batch)

        def visit(pairs: Scored, variants: Ints) -> None:
            for screen in screens[class_of(pairs.group)]:
                screen.test(pairs, variants, levels)
            if pairs.group.shape == SNP:
                count_dmax(pairs, variants)

        scan(library, batch, visit, threads)

    for batch in batches:
        add(batch)
    controls = {
        f"{name}/{screen.filters.test}": Controls.from_histogram(screen.histogram)
        for name, own in screens.items()
        for screen in own
        if seen[name] >= FEWEST_CONTROLS
    }
    changes = dict(tables.changes)
    if seen["snps"] >= FEWEST_CONTROLS:
        enough = [mass.sum() >= FEWEST_CONTROLS and mass[1:].any() for mass in dmax.masses]
        fitted = fit_scales(tables, dmax.masses, tail=True)
        scales = np.where(enough, fitted, changes[SNP].laplace_scales)
        changes[SNP] = replace(changes[SNP], laplace_scales=scales)
    return replace(tables, changes=changes, controls=controls), seen
