"""Where a run's tables come from: the file given, else the cache, else built and then cached."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from motifshift.analyses.tables.building import build_change_tables, build_sites
from motifshift.cli.options import NullOptions
from motifshift.cli.tool import File
from motifshift.errors import UsageError
from motifshift.formats.tables.background_file import load_background
from motifshift.formats.tables.npz import NpzFile
from motifshift.formats.tables.table_cache import TableCache, cache_folder
from motifshift.formats.tables.tables_file import read_changes, read_tables, stored_shapes
from motifshift.model.background import MAX_TESTER_ORDER, Background
from motifshift.nulls.changes import Shape
from motifshift.nulls.tables import Recipe, Tables
from motifshift.pipelines.progress import progress


@dataclass(frozen=True)
class TableSource:
    """`checksums` are of the motif files, if any were read."""

    tables: Tables
    checksums: dict[str, str]
    cache: TableCache
    archive: NpzFile | None
    threads: int

    def supply(self, shapes: list[Shape]) -> None:
        """Add these shapes to the tables."""
        tables, sites = self.tables, self.tables.site_surprisals
        for shape in shapes:
            if self.archive and shape in stored_shapes(self.archive):
                tables.changes[shape] = read_changes(self.archive, shape, sites)
            elif cached := self.cache.changes(shape, sites):
                tables.changes[shape] = cached
        missing = [shape for shape in shapes if shape not in tables.changes]
        with progress("building tables", "tables", len(missing) * len(sites)) as advance:
            for shape, changes in build_change_tables(tables, missing, self.threads, advance):
                tables.changes[shape] = changes
                self.cache.keep_changes(shape, changes)


@contextmanager
def open_tables(options: NullOptions, path: File | None = None) -> Iterator[TableSource]:
    """The tables in the file at `path`, or those of the motifs and background in `options`."""
    folder, threads = None if options.no_cache else cache_folder(), options.thread_count
    if path is None:
        loaded = options.load_motifs()
        pseudocount = 1.0 if options.pseudocount is None else options.pseudocount
        recipe = Recipe(loaded.motifs, _background(options), pseudocount, options.seed or 0)
        grids = recipe.grids()
        cache = TableCache(folder, recipe, grids)
        if (sites := cache.sites()) is None:
            sites = build_sites(grids, recipe.background, threads)
            cache.keep_sites(sites)
        yield TableSource(Tables(recipe, grids, sites), loaded.checksums, cache, None, threads)
        return
    if options.motifs is not None:
        raise UsageError("--tables holds its own motifs; leave out --motifs or --tables")
    with NpzFile(path) as archive:
        tables = read_tables(archive)
        _check_agreement(options, tables.recipe, path)
        yield TableSource(
            tables, {}, TableCache(folder, tables.recipe, tables.grids), archive, threads
        )


def _background(options: NullOptions) -> Background:
    return load_background(options.background or "human", MAX_TESTER_ORDER)


def _check_agreement(options: NullOptions, recipe: Recipe, path: File) -> None:
    words = recipe.background.words
    asked = words if options.background is None else _background(options).words
    for flag, agrees in {
        "--background": asked.shape == words.shape and np.allclose(asked, words, rtol=1e-6, atol=0),
        "--pseudocount": options.pseudocount in (None, recipe.pseudocount),
        "--seed": options.seed in (None, recipe.seed),
    }.items():
        if not agrees:
            raise UsageError(
                f"{path} was built with another {flag}; give {flag} to precompute-tables"
            )
