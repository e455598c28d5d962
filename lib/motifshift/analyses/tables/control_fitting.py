"""Tables fitted to control variants. nulls/controls.py has the method."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from motifshift.analyses.tables.laplace_scales import DmaxCounts, fit_scales
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.scan_layout import by_kind
from motifshift.analyses.variants.screen import Filters, Screen
from motifshift.model.variants import VariantBatch
from motifshift.nulls.changes import SNP, Shape
from motifshift.nulls.controls import FEWEST_CONTROLS, Controls
from motifshift.nulls.tables import Tables

_TESTS = {"snps": ("rank", "diff", "dmax"), "indels": ("rank", "diff")}


def fit_to_controls(
    tables: Tables,
    supply: Callable[[list[Shape]], None],
    batches: Iterable[VariantBatch],
    threads: int = 1,
) -> tuple[Tables, dict[str, int]]:
    """The fitted tables, and the number of controls of each kind. Too few of a kind do nothing.

    InDels of all lengths are pooled. The Laplace scales are fitted to the tail of the SNPs' D_max.
    """
    library = Library(tables, supply)
    screens = {
        kind: [Screen(library, Filters(test), threads) for test in tests]
        for kind, tests in _TESTS.items()
    }
    dmax, seen = DmaxCounts(tables, threads), dict.fromkeys(_TESTS, 0)
    for batch in batches:
        for kind, part in by_kind(batch).items():
            seen[kind] += len(part)
            for screen in screens[kind]:
                screen.levels(part)
            if kind == "snps":
                dmax.add(part)
    controls = {
        f"{kind}/{test}": Controls.from_histogram(screen.histogram)
        for kind, tests in _TESTS.items()
        for test, screen in zip(tests, screens[kind], strict=True)
        if seen[kind] >= FEWEST_CONTROLS
    }
    changes = dict(tables.changes)
    if seen["snps"] >= FEWEST_CONTROLS:
        enough = [mass.sum() >= FEWEST_CONTROLS and mass[1:].any() for mass in dmax.masses]
        fitted = fit_scales(tables, dmax.masses, tail=True)
        scales = np.where(enough, fitted, changes[SNP].laplace_scales)
        changes[SNP] = replace(changes[SNP], laplace_scales=scales)
    return replace(tables, changes=changes, controls=controls), seen
