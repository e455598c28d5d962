"""The run that `test-snps` and `test-indels` share.

A q-value needs every variant's p-value, so there are two passes. The first screens all pairs and
spools those that pass. The second works out their rows and writes them.
"""

import hashlib
import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import asdict

import numpy as np

from motifshift.analyses.variants.columns import RESULT_SCHEMAS, Kind
from motifshift.analyses.variants.describe import describe
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.screen import Filters, Hits, Screen, batch_size_for
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Floats
from motifshift.cli.options import FilterOptions, TesterOptions
from motifshift.cli.tool import File
from motifshift.formats.results.result_rows import ready_for
from motifshift.formats.results.summary import (
    write_summary,
)
from motifshift.formats.tables.scales import read_scales
from motifshift.formats.text.output import Outputs
from motifshift.formats.text.spool import Spool
from motifshift.formats.text.table_writer import Pieces, TableFile
from motifshift.formats.variants.reader import VariantReader
from motifshift.model.background import Background
from motifshift.model.dna import UNKNOWN
from motifshift.model.variants import VariantBatch
from motifshift.nulls.fdr import level_q_values
from motifshift.pipelines.progress import progress
from motifshift.pipelines.screening import counts_of, summary_of
from motifshift.pipelines.table_store import open_tables

log = logging.getLogger(__name__)

_ROWS_AT_ONCE = 100_000
_GC_TOLERANCE = 0.1
_FEWEST_BASES_FOR_GC = 2_000

Screened = tuple[VariantBatch, Hits]


def filters_of(options: FilterOptions) -> Filters:
    return Filters(
        options.test, options.max_p, options.max_site_p, options.max_window_p, options.min_fold
    )


def run_tester(options: TesterOptions, kind: Kind, scales_file: File | None = None) -> None:
    filters = Filters(options.test) if options.all else filters_of(options)
    max_q = None if options.all else options.max_q
    threads = options.thread_count
    with Outputs() as outputs, ExitStack() as stack:
        results = TableFile(outputs, options.output)
        skipped = outputs.open(options.skipped) if options.skipped else None
        summary = outputs.open(options.summary) if options.summary else None
        source = stack.enter_context(open_tables(options, options.tables))
        recipe = source.tables.recipe
        scales = read_scales(scales_file, recipe.motifs) if scales_file else None
        library = Library(source.tables, source.supply, scales)
        screen, spool = Screen(library, filters, threads), stack.enter_context(Spool[Screened]())
        size = batch_size_for(len(recipe.motifs))
        with options.open_variants(
            options.variants, kind, batch_size=size, skipped=skipped
        ) as reader:
            _screen_all(reader, screen, spool, recipe.background, threads)
        _warn_of_unreachable(screen, library, filters)

        # A part's q-values are provisional, so merge-results applies their limit.
        limit = None if reader.part else max_q
        pieces = _pieces(spool, level_q_values(screen.histogram), limit)
        ready = map_ordered(
            lambda piece: ready_for(results, describe(library, options.test, *piece)),
            pieces,
            threads,
        )
        rows = results.write_pieces(RESULT_SCHEMAS[kind], _with_progress(ready))
        counts = counts_of(reader, screen, rows)
        if summary:
            settings = {**asdict(filters), "max_q": max_q, "scales": _digest(scales)}
            record = summary_of(f"test-{kind}", counts, settings, source, reader, screen, results)
            write_summary(record, summary)
    counts.log()


def _screen_all(
    reader: VariantReader,
    screen: Screen,
    spool: Spool[Screened],
    background: Background,
    threads: int,
) -> None:
    known = strong = 0
    with progress("testing", "variants") as advance:
        # With threads, the next batch is read while this one is screened.
        for batch, hits in map_ordered(lambda b: (b, screen.hits(b)), reader, 1, ahead=threads > 1):
            if len(hits):
                spool.append((batch, hits))
            known += int(np.count_nonzero(batch.left != UNKNOWN))
            strong += int(np.count_nonzero((batch.left == 1) | (batch.left == 2)))
            advance(len(batch))
    if (
        known >= _FEWEST_BASES_FOR_GC
        and abs(strong / known - background.gc_content) > _GC_TOLERANCE
    ):
        log.warning(
            "the flanks are %.0f%% GC and the background is %.0f%%, which skews p-values; "
            "make a --background from sequence like yours with fit-background",
            100 * strong / known,
            100 * background.gc_content,
        )


def _warn_of_unreachable(screen: Screen, library: Library, filters: Filters) -> None:
    if names := library.ids.gather(screen.unreachable()).to_list():
        log.warning(
            "the %s test cannot reach --max-p %g for %d of %d motifs (%s), so they have no rows",
            filters.test,
            filters.max_p,
            len(names),
            len(library.ids),
            ", ".join(names[:3]) + (", ..." if len(names) > 3 else ""),
        )


def _pieces(
    spool: Iterable[Screened], q_table: Floats, max_q: float | None
) -> Iterator[tuple[VariantBatch, Hits, Floats]]:
    for batch, hits in spool:
        q_values = q_table[hits.motifs, hits.levels]
        if max_q is not None:
            hits, q_values = hits[q_values <= max_q], q_values[q_values <= max_q]
        for rows in hits.slices(_ROWS_AT_ONCE):
            yield batch, hits[rows], q_values[rows]


def _with_progress(pieces: Pieces) -> Pieces:
    with progress("writing", "rows") as advance:
        for piece in pieces:
            yield piece
            advance(len(piece))


def _digest(scales: Floats | None) -> str | None:
    return None if scales is None else hashlib.sha256(scales.tobytes()).hexdigest()
