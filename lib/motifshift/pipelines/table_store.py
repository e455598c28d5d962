"""Where a run's tables come from: the file given, else the cache, else built and then cached."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from motifshift.analyses.tables.building import build_change_tables, build_sites
from motifshift.errors import UsageError
from motifshift.files import File, Input
from motifshift.formats.motifs import Hints
from motifshift.formats.motifs.loader import load_motifs
from motifshift.formats.tables.background_file import load_background
from motifshift.formats.tables.npz import NpzFile
from motifshift.formats.tables.table_cache import TableCache, cache_folder
from motifshift.formats.tables.tables_file import read_changes, read_tables, stored_shapes
from motifshift.model.background import MAX_TESTER_ORDER, Background
from motifshift.model.shapes import Shape
from motifshift.model.variants import VariantBatch
from motifshift.nulls.tables import Recipe, Tables
from motifshift.pipelines.progress import progress


@dataclass(frozen=True, kw_only=True)
class TableSettings:
    """A file of `tables`, or what to build them from. None is the default, or the file's own."""

    tables: File | None = None
    motifs: list[Input]
    hints: Hints
    background: File | None
    pseudocount: float | None
    seed: int | None
    no_cache: bool
    threads: int


@dataclass(frozen=True)
class TableStore:
    """`checksums` are of the motif files, if any were read."""

    tables: Tables
    checksums: dict[str, str]
    cache: TableCache
    archive: NpzFile | None
    threads: int

    def supply(self, shapes: Iterable[Shape]) -> None:
        """See that the tables have these shapes."""
        tables, sites, missing = self.tables, self.tables.site_surprisals, []
        for shape in [shape for shape in shapes if shape not in tables.changes]:
            if self.archive and shape in stored_shapes(self.archive):
                tables.changes[shape] = read_changes(self.archive, shape, sites)
            elif cached := self.cache.changes(shape, sites):
                tables.changes[shape] = cached
            else:
                missing.append(shape)
        with progress("building tables", "tables", len(missing) * len(sites)) as advance:
            for shape, changes in build_change_tables(tables, missing, self.threads, advance):
                tables.changes[shape] = changes
                self.cache.keep_changes(shape, changes)

    def supplied(self, batches: Iterable[VariantBatch]) -> Iterator[VariantBatch]:
        """The same batches, each once the tables have its shapes."""
        for batch in batches:
            self.supply({group.shape for group in batch.by_group()})
            yield batch


@contextmanager
def open_tables(settings: TableSettings) -> Iterator[TableStore]:
    folder, threads = None if settings.no_cache else cache_folder(), settings.threads
    if settings.tables is None:
        loaded = load_motifs(settings.motifs, settings.hints)
        pseudocount = 1.0 if settings.pseudocount is None else settings.pseudocount
        recipe = Recipe(loaded.motifs, _background(settings), pseudocount, settings.seed or 0)
        grids = recipe.grids()
        cache = TableCache(folder, recipe, grids)
        if (sites := cache.sites()) is None:
            sites = build_sites(grids, recipe.background, threads)
            cache.keep_sites(sites)
        yield TableStore(Tables(recipe, grids, sites), loaded.checksums, cache, None, threads)
        return
    if settings.motifs:
        raise UsageError("--tables holds its own motifs; leave out --motifs or --tables")
    with NpzFile(settings.tables) as archive:
        tables = read_tables(archive)
        _check_agreement(settings, tables.recipe)
        cache = TableCache(folder, tables.recipe, tables.grids)
        yield TableStore(tables, {}, cache, archive, threads)


def _background(settings: TableSettings) -> Background:
    return load_background(settings.background or "human", MAX_TESTER_ORDER)


def _check_agreement(settings: TableSettings, recipe: Recipe) -> None:
    words = recipe.background.words
    asked = words if settings.background is None else _background(settings).words
    for flag, agrees in {
        "--background": asked.shape == words.shape and np.allclose(asked, words, rtol=1e-6, atol=0),
        "--pseudocount": settings.pseudocount in (None, recipe.pseudocount),
        "--seed": settings.seed in (None, recipe.seed),
    }.items():
        if not agrees:
            built = f"{settings.tables} was built with another {flag}"
            raise UsageError(f"{built}; give {flag} to precompute-tables")
