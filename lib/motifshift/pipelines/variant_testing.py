"""The run of `test-snps` and `test-indels`.

A q-value needs every variant's p-value, so there are two passes. The first screens all pairs and
spools those that pass. The second works out their rows and writes them.
"""

import hashlib
import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np
import polars as pl

from motifshift.analyses.variants.columns import RESULT_SCHEMAS
from motifshift.analyses.variants.describe import describe
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.screen import Filters, Hits, Screen
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Floats
from motifshift.files import Input
from motifshift.formats.results.result_rows import ready_for
from motifshift.formats.tables.scales import read_scales
from motifshift.formats.text.output import Outputs
from motifshift.formats.text.source import first_few
from motifshift.formats.text.spool import Spool
from motifshift.formats.text.table_writer import Tsv
from motifshift.model.background import Background
from motifshift.model.dna import UNKNOWN
from motifshift.nulls.fdr import level_q_values
from motifshift.pipelines.progress import progress
from motifshift.pipelines.screening import ScreenRun, ScreenSettings

log = logging.getLogger(__name__)

_GC_TOLERANCE = 0.1
_FEWEST_BASES_FOR_GC = 2_000


@dataclass(frozen=True, kw_only=True)
class TesterSettings(ScreenSettings):
    max_q: float | None
    all: bool
    scales: Input | None = None


def run_tester(kind: str, settings: TesterSettings) -> pl.DataFrame | None:
    """`kind` is snps or indels."""
    test, schema = settings.filters.test, RESULT_SCHEMAS[f"test-{kind}"]
    filters, max_q = (Filters(test), None) if settings.all else (settings.filters, settings.max_q)
    with Outputs() as outputs, ExitStack() as stack:
        run = ScreenRun(settings, outputs, stack)
        tables, threads = run.store.tables, run.store.threads
        scales = read_scales(settings.scales, tables.recipe.motifs) if settings.scales else None
        screen = Screen(Library(tables, scales), filters, threads)
        spool, reader = stack.enter_context(Spool[Hits]()), run.read(kind)
        bases = np.zeros(UNKNOWN, np.int64)
        for batch, hits in run.each(screen.hits, reader, "variants"):
            bases += [np.count_nonzero(batch.left == base) for base in range(UNKNOWN)]
            if len(hits):
                spool.append(hits)
        _warn_of_composition(bases.tolist(), tables.recipe.background)
        _warn_of_unreachable(screen)
        q_table = level_q_values(screen.histogram)

        def rows_of(hits: Hits) -> pl.DataFrame | Tsv:
            return ready_for(run.results, describe(screen.library, test, hits, schema, q_table))

        # A part's q-values are provisional, so merge-results applies their limit.
        pieces = _pieces(spool, q_table, None if reader.part else max_q)
        rows = run.results.write_pieces(schema, map_ordered(rows_of, pieces, threads))
        digest = None if scales is None else hashlib.sha256(scales.tobytes()).hexdigest()
        counts = run.counts(screen, rows)
        run.summarise(f"test-{kind}", screen, counts, {"max_q": max_q, "scales": digest})
    counts.log()
    return run.results.frame


def _pieces(spool: Iterable[Hits], q_table: Floats, max_q: float | None) -> Iterator[Hits]:
    with progress("writing", "rows") as advance:
        for hits in spool:
            kept = hits if max_q is None else hits[q_table[hits.motifs, hits.levels] <= max_q]
            yield from kept.pieces()
            advance(len(kept))


def _warn_of_composition(bases: list[int], background: Background) -> None:
    gc_content = sum(bases[1:3]) / max(sum(bases), 1)
    is_unlike = abs(gc_content - background.gc_content) > _GC_TOLERANCE
    if is_unlike and sum(bases) >= _FEWEST_BASES_FOR_GC:
        log.warning(
            f"the flanks are {gc_content:.0%} GC and the background is "
            f"{background.gc_content:.0%}, which skews p-values; "
            "make a --background from sequence like yours with fit-background"
        )


def _warn_of_unreachable(screen: Screen) -> None:
    if ids := screen.unreachable():
        log.warning(
            f"the {screen.filters.test} test cannot reach --max-p {screen.filters.max_p:g} for "
            f"{len(ids)} of {len(screen.library)} motifs ({first_few(ids)}), so they have no rows"
        )
