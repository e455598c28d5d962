"""Tables fitted to control variants. nulls/controls.py has the method."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np

from motifshift.analyses.tables.genome_controls import controls_for, draw_controls
from motifshift.analyses.tables.laplace_scales import DmaxCounts, fit_scales
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.scan_layout import Members
from motifshift.analyses.variants.scanning import scan
from motifshift.analyses.variants.screen import Filters, Screen, batch_size_for
from motifshift.analyses.variants.statistics import Scored, sampled_tests
from motifshift.model.shapes import SNP, Group, Shape
from motifshift.model.variants import VariantBatch
from motifshift.nulls.controls import FEWEST_CONTROLS, Controls, Fit
from motifshift.nulls.tables import Tables

_GENOME_RESOLUTION = 0.02


def fit_to_genome(
    tables: Tables,
    shape: Shape,
    threads: int = 1,
    advance: Callable[[int], object] = lambda _: None,
) -> Fit:
    """The fit of one shape to controls from the tables' own sample of the genome.

    `advance` is told how many more controls are done with.
    """
    assert tables.fit.sample
    controls = draw_controls(tables.fit.sample, shape, tables.recipe.seed)
    advance(controls_for(shape) - len(controls))

    def batches() -> Iterator[VariantBatch]:
        for batch in controls.pieces(batch_size_for(len(tables.grids))):
            yield batch
            advance(len(batch))

    return fit_to_controls(tables, batches(), threads)[0]


def fit_to_controls(
    tables: Tables, batches: Iterable[VariantBatch], threads: int = 1
) -> tuple[Fit, Counter[str]]:
    """The fit, and the number of controls of each class. Too few of a class do nothing.

    The Laplace scales are fitted to the tail of the SNPs' D_max.
    """
    fit = Fit(sample=tables.fit.sample)
    library, seen = Library(replace(tables, fit=Fit())), Counter[str]()
    screens: dict[str, list[Screen]] = {}
    dmax = DmaxCounts(library)

    def add(batch: VariantBatch) -> None:
        for group, variants in batch.by_group().items():
            seen[name := fit.class_of(group)] += len(variants)
            if name not in screens:
                # Only the counts are wanted, so no pair need pass and be marked.
                screens[name] = [
                    Screen(library, Filters(test, max_p=0)) for test in sampled_tests(group.shape)
                ]
        levels = np.empty((len(library), len(batch)), np.uint16)

        def visit(pairs: Scored, variants: Members) -> None:
            for screen in screens[fit.class_of(pairs.group)]:
                screen.test(pairs, variants, levels)
            if pairs.group.shape == SNP:
                dmax.count(pairs, variants)

        scan(library, batch, visit, threads)

    for batch in batches:
        add(batch)
    resolution = _GENOME_RESOLUTION if fit.sample else 0
    fit.controls = {
        f"{name}/{screen.filters.test}": Controls.from_histogram(screen.histogram, resolution)
        for name, own in screens.items()
        for screen in own
        if seen[name] >= FEWEST_CONTROLS
    }
    if seen[fit.class_of(Group(SNP))] >= FEWEST_CONTROLS:
        enough = [mass.sum() >= FEWEST_CONTROLS and mass[1:].any() for mass in dmax.masses]
        fitted = fit_scales(tables, dmax.masses, tail=True)
        fit.laplace_scales = np.where(enough, fitted, library.tables.laplace_scales)
    return fit, seen
