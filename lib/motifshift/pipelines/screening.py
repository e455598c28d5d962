"""What every run that screens a variant file does alike: its inputs, progress and summary."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from typing import Any, TypeVar

from motifshift.analyses.variants.screen import Filters, Screen, batch_size_for
from motifshift.analyses.workers import map_ordered
from motifshift.files import File, Input
from motifshift.formats.genome.genome_file import open_genome
from motifshift.formats.results.summary import (
    RunCounts,
    Summary,
    current_versions,
    pack_histogram,
    write_summary,
)
from motifshift.formats.text.output import Outputs
from motifshift.formats.text.table_writer import TableFile
from motifshift.formats.variants.reader import Reading, VariantReader
from motifshift.model.variants import VariantBatch
from motifshift.pipelines.progress import progress
from motifshift.pipelines.table_store import TableSettings, open_tables

Result = TypeVar("Result")


@dataclass(frozen=True, kw_only=True)
class ScreenSettings:
    variants: Input
    reading: Reading
    null_tables: TableSettings
    filters: Filters
    output: File | None
    as_frame: bool
    summary: File | None
    skipped: File | None


class ScreenRun:
    """The open files of a run. They close with `stack`."""

    def __init__(self, settings: ScreenSettings, outputs: Outputs, stack: ExitStack) -> None:
        self._settings, self._stack = settings, stack
        self.results = TableFile(outputs, settings.output, keep=settings.as_frame)
        self._skipped, self._summary = map(outputs.optional, (settings.skipped, settings.summary))
        self.genome = open_genome(settings.reading.genome, stack)
        self.reading = replace(settings.reading, genome=self.genome)
        self.store = stack.enter_context(open_tables(settings.null_tables, self.genome))
        self.needs_summary = False  # even if no file is asked for
        self.repeated = 0
        self.batch_size = batch_size_for(len(self.store.tables.grids))

    def read(self, kind: str, *, frequencies: bool = False) -> VariantReader:
        file = self._settings.variants, self.reading
        reader = VariantReader(*file, kind, self.batch_size, self._skipped, frequencies=frequencies)
        self._reader = self._stack.enter_context(reader)
        return reader

    def each(
        self, test: Callable[[VariantBatch], Result], batches: Iterable[VariantBatch], unit: str
    ) -> Iterator[tuple[VariantBatch, Result]]:
        """Each batch with its result. With threads, the next is read while one is tested."""
        ready, ahead = self.store.supplied(batches), self.store.threads > 1
        with progress("testing", unit) as advance:
            for batch, result in map_ordered(lambda b: (b, test(b)), ready, 1, ahead=ahead):
                yield batch, result
                advance(len(batch))

    def counts(self, screen: Screen, rows: int) -> RunCounts:
        read = self._reader.counts
        return RunCounts(
            records=read.records,
            alleles=read.alleles,
            tested=read.tested,
            skipped=sum(read.skipped.values()),
            skipped_by_reason=dict(sorted(read.skipped.items())),
            motifs=len(screen.library),
            pairs_tested=int(screen.histogram.sum()),
            pairs_without_site=screen.pairs_without_site,
            rows=rows,
            repeated=self.repeated,
        )

    def summarise(
        self, tool: str, screen: Screen, counts: RunCounts, own: dict[str, Any], **checksums: str
    ) -> Summary | None:
        """Write and return any summary. `own` are the settings that are the tool's alone."""
        if not (self._summary or self.needs_summary):
            return None
        tables, reader, recipe = self.store.tables, self._reader, self.store.tables.recipe
        of_tables = {
            "pseudocount": recipe.pseudocount,
            "seed": recipe.seed,
            "background_order": recipe.background.order,
            "background_gc": round(recipe.background.gc_content, 4),
            "nulls": tables.fit.nulls,
            "fitted_to_controls": [] if tables.fit.sample else sorted(tables.fit.controls),
            "tables": tables.digest,
        }
        of_motifs = {f"motifs {name}": checksum for name, checksum in self.store.checksums.items()}
        summary = Summary(
            tool=tool,
            counts=counts,
            settings=asdict(screen.filters) | own | of_tables | reader.settings,
            checksums=reader.checksums | of_motifs | checksums,
            versions=current_versions(),
            part=asdict(reader.part) if reader.part else None,
            results_checksum=self.results.checksum,
            motif_ids=[motif.id for motif in recipe.motifs],
            p_value_counts=pack_histogram(screen.histogram),
        )
        if self._summary:
            write_summary(summary, self._summary)
        return summary
