"""Where a run's tables come from: the file given, else the cache, else built and then cached."""

import logging
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from motifshift.analyses.tables.building import build_change_tables, build_sites
from motifshift.analyses.tables.control_fitting import fit_to_genome
from motifshift.analyses.tables.genome_controls import controls_for
from motifshift.errors import UsageError
from motifshift.files import File, Input
from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.motifs import Hints
from motifshift.formats.motifs.loader import load_motifs
from motifshift.formats.tables.npz import NpzFile
from motifshift.formats.tables.table_cache import TableCache, cache_folder
from motifshift.formats.tables.tables_file import read_changes, read_tables, stored_shapes
from motifshift.model.shapes import Shape
from motifshift.model.variants import VariantBatch
from motifshift.nulls.controls import Fit
from motifshift.nulls.tables import Recipe, Tables
from motifshift.pipelines.null_choice import NullChoice, background_of, fit_for
from motifshift.pipelines.progress import progress

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class TableSettings:
    """A file of `tables`, or what to build them from. None is the default, or the file's own."""

    tables: File | None = None
    motifs: list[Input]
    hints: Hints
    background: File | None
    pseudocount: float | None
    seed: int | None
    choice: NullChoice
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

    def supply(self, shapes: Collection[Shape]) -> None:
        """See that the tables have these shapes, and that any fit to the genome has them too."""
        self._supply_changes(shapes)
        if not (sample := (fit := self.tables.fit).sample):
            return
        cached = {
            shape: self.cache.fit(shape, sample) for shape in sorted(set(shapes) - fit.shapes)
        }
        to_draw = sum(controls_for(shape) for shape, fitted in cached.items() if not fitted)
        with progress("fitting to the genome", "controls", to_draw) as advance:
            for shape, fitted in cached.items():
                if not fitted:
                    fitted = fit_to_genome(self.tables, shape, self.threads, advance)
                    self.cache.keep_fit(shape, sample, fitted)
                if not fitted.controls:
                    log.warning(
                        f"the genome gave too few controls for alleles of {shape[0]} and "
                        f"{shape[1]} bases, so those keep their sampled nulls"
                    )
                fit.add(shape, fitted)

    def _supply_changes(self, shapes: Iterable[Shape]) -> None:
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
def open_tables(settings: TableSettings, genome: Genome | None) -> Iterator[TableStore]:
    folder, threads = None if settings.no_cache else cache_folder(), settings.threads
    if settings.tables is None:
        loaded, seed = load_motifs(settings.motifs, settings.hints), settings.seed or 0
        pseudocount = 1.0 if settings.pseudocount is None else settings.pseudocount
        background = background_of(settings.background, genome, seed)
        recipe = Recipe(loaded.motifs, background, pseudocount, seed)
        grids, fit = recipe.grids(), fit_for(settings.choice, Fit(), genome, seed)
        cache = TableCache(folder, recipe, grids)
        if (sites := cache.sites()) is None:
            sites = build_sites(grids, recipe.background, threads)
            cache.keep_sites(sites)
        tables = Tables(recipe, grids, sites, fit=fit)
        yield TableStore(tables, loaded.checksums, cache, None, threads)
        return
    if settings.motifs:
        raise UsageError("--tables holds its own motifs; leave out --motifs or --tables")
    with NpzFile(settings.tables) as archive:
        tables = read_tables(archive)
        _check_agreement(settings, tables.recipe, genome)
        fit = fit_for(settings.choice, tables.fit, genome, tables.recipe.seed)
        cache = TableCache(folder, tables.recipe, tables.grids)
        yield TableStore(replace(tables, fit=fit), {}, cache, archive, threads)


def _check_agreement(settings: TableSettings, recipe: Recipe, genome: Genome | None) -> None:
    asked = words = recipe.background.words
    if settings.background is not None:
        asked = background_of(settings.background, genome, recipe.seed).words
    for flag, agrees in {
        "--background": asked.shape == words.shape and np.allclose(asked, words, rtol=1e-6, atol=0),
        "--pseudocount": settings.pseudocount in (None, recipe.pseudocount),
        "--seed": settings.seed in (None, recipe.seed),
    }.items():
        if not agrees:
            built = f"{settings.tables} was built with another {flag}"
            raise UsageError(f"{built}; give {flag} to precompute-tables")
