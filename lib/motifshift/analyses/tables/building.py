"""Building a library's tables, a motif to a thread."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from motifshift.analyses.workers import map_ordered
from motifshift.model.background import Background
from motifshift.model.grid import ScoreGrid
from motifshift.model.ragged import Ragged
from motifshift.model.shapes import Shape
from motifshift.nulls.changes import MotifChanges, build_changes
from motifshift.nulls.site_p import site_surprisals
from motifshift.nulls.tables import ChangeTables, Tables

# Long alleles share a sample, so shapes are best built together; but until they are packed they
# take twice the memory.
_SHAPES_AT_ONCE = 32


def build_sites(grids: Sequence[ScoreGrid], background: Background, threads: int = 1) -> Ragged:
    """Each motif's site surprisals."""
    rows = map_ordered(partial(site_surprisals, background=background), grids, threads)
    return Ragged.of(list(rows), np.int32)


def build_change_tables(
    tables: Tables,
    shapes: Sequence[Shape],
    threads: int = 1,
    advance: Callable[[int], object] = lambda _: None,
) -> Iterator[tuple[Shape, ChangeTables]]:
    """Tables for each shape. `advance` is told how many motif-shape pairs were just done."""

    def build(group: Sequence[Shape], motif: int) -> list[MotifChanges]:
        return list(build_changes(tables.sampler(motif), group))

    shapes = sorted(shapes)
    for begin in range(0, len(shapes), _SHAPES_AT_ONCE):
        group = shapes[begin : begin + _SHAPES_AT_ONCE]
        by_motif = []
        for changes in map_ordered(partial(build, group), range(len(tables.grids)), threads):
            by_motif.append(changes)
            advance(len(group))
        for shape in group:
            yield shape, ChangeTables.of([changes.pop(0) for changes in by_motif])
