"""The run of `report`."""

import io
import logging
import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from motifshift.analyses.enrichment.schema import ENRICHMENT_SCHEMA
from motifshift.analyses.variants.best_rows import BestRows
from motifshift.analyses.variants.columns import VARIANT
from motifshift.errors import InputError, UsageError
from motifshift.files import File, Input
from motifshift.formats.genome.genome_file import Genome, open_genome
from motifshift.formats.motifs import Hints
from motifshift.formats.motifs.loader import load_motifs
from motifshift.formats.results.result_file import RESULT_TYPES, read_results
from motifshift.formats.results.summary import Summary, read_summary
from motifshift.formats.tables.npz import NpzFile
from motifshift.formats.text.output import Outputs
from motifshift.formats.text.source import some
from motifshift.model.dna import decode, encode
from motifshift.model.motif import Motif
from motifshift.plots.composite import Composite, as_text, plot_composite
from motifshift.plots.figures import save_figure
from motifshift.plots.logo_layout import Misfit, Row, lay_out
from motifshift.plots.odds_ratios import plot_enrichment
from motifshift.plots.page import Contents, EnrichmentSection, render_page
from motifshift.plots.page_parts import Picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure

log = logging.getLogger(__name__)

_TYPES = {**RESULT_TYPES, **ENRICHMENT_SCHEMA, "expression": pl.Float64()}
_SITES = [f"{side}_{name}" for side in ("ref", "alt") for name in ("start", "strand", "site")]
_FILLED = ["variant_id", "ref", "alt", "motif_id", "motif_name", "effect", "p_value", *_SITES]
_OF_RESULTS = [*VARIANT, *_FILLED, "log2_fold_change", "ref_site_p", "alt_site_p"]
_OF_ENRICHMENT = [
    *("variants", "gains", "losses", "expected_gains", "expected_losses"),
    *("odds_ratio", "p_value", "q_value", "log10_p"),
]


@dataclass(frozen=True, kw_only=True)
class PageSettings:
    title: str = "motifshift report"
    max_rows: int = 2000
    logos: int = 12
    pairs: Sequence[str] = ()
    figure_dir: File | None = None
    figure_formats: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class ReportSettings:
    results: list[Input]
    summaries: list[File]
    genome: File | None
    tables: File | None
    motifs: list[Input]
    hints: Hints
    output: File | None
    page: PageSettings


class Report:
    """Gather results in `best` and enrichment `tables`, name their `files`, and then draw them."""

    def __init__(self, settings: PageSettings, outputs: Outputs) -> None:
        self._settings, self._pictures = settings, _Pictures(settings, outputs)
        self._pairs = list(dict.fromkeys(settings.pairs))
        self.best = BestRows(settings.max_rows, settings.logos, self._pairs)
        self.files: list[tuple[str, int]] = []
        self.tables: list[tuple[str, pl.DataFrame]] = []

    def composites(
        self, motifs: Callable[[], Sequence[Motif]], genome: Genome | None
    ) -> list[Composite]:
        rows = _rows_to_draw(self.best, self._pairs)
        known = {motif.id: motif for motif in motifs()} if rows else {}
        return [_composite(row, known.get(row["motif_id"]), genome) for row in rows]

    def contents(self, composites: Sequence[Composite], summaries: Sequence[Summary]) -> Contents:
        """Draws every figure, into any folder for figures too."""
        logos = [(each.row, self._pictures.logo(at, each)) for at, each in enumerate(composites, 1)]
        enrichments = [
            EnrichmentSection(name, table, self._pictures.enrichment(at, table))
            for at, (name, table) in enumerate(self.tables, 1)
        ]
        title, most = self._settings.title, self._settings.max_rows
        return Contents(title, self.files, summaries, self.best, logos, enrichments, most)


def run_report(settings: ReportSettings) -> None:
    if settings.tables and settings.motifs:
        raise UsageError("--tables holds its own motifs; leave out --motifs or --tables")
    ending = Path(settings.output or "").suffix.lower().removeprefix(".")
    page, is_logo = settings.page, ending in ("svg", "png", "pdf")
    if is_logo and len(set(page.pairs)) > 1:
        raise UsageError(f"{settings.output} holds one logo; for several, give --figure-dir")
    with Outputs() as outputs, ExitStack() as stack:
        output = (outputs.optional if page.figure_dir else outputs.open)(settings.output)
        summaries = [read_summary(path) for path in settings.summaries]
        report = Report(replace(page, logos=1) if is_logo else page, outputs)
        for path in settings.results:
            count, table = _read(path, report.best)
            report.files.append((name := Path(str(path)).name, count))
            report.tables += [] if table is None else [(name, table)]
        genome = open_genome(settings.genome, stack)
        composites = report.composites(partial(_motifs, settings), genome)
        if is_logo and not composites:
            raise InputError("has no gain or loss to draw", some(name for name, _ in report.files))
        contents, shown = report.contents(composites, summaries), 0
        if output and is_logo:
            save_figure(plot_composite(composites[0]), output, ending)
        elif output:
            output.write(render_page(contents))
            shown = len(report.best.rows) + sum(
                len(t.head(page.max_rows)) for _, t in report.tables
            )
    total = sum(count for _, count in report.files)
    log.info(f"{total:,} rows read: {shown:,} shown on a page, {len(composites):,} logos drawn")


def _read(path: Input, best: BestRows) -> tuple[int, pl.DataFrame | None]:
    """Count a file's rows. Results go to `best`, and an enrichment table is returned whole."""
    pieces = read_results(path, _TYPES)
    first = next(pieces)
    is_enrichment = "odds_ratio" in first
    names = ["cluster", "cluster_name"] if "cluster_name" in first else ["motif_id", "motif_name"]
    needed = [*names, *_OF_ENRICHMENT] if is_enrichment else _OF_RESULTS
    if missing := [name for name in dict.fromkeys(needed) if name not in first]:
        tools = "a tester, link-genes or count-enrichment"
        raise InputError(f"lacks the columns {some(missing)}; give output of {tools}", path)
    if is_enrichment:
        table = pl.concat([first, *pieces])
        _check_filled(table, [*names, "variants", "gains", "losses", "q_value"], path)
        return len(table), table
    count = 0
    for piece in chain([first], pieces):
        _check_filled(piece, _FILLED, path)
        best.add(piece)
        count += len(piece)
    return count, None


def _check_filled(rows: pl.DataFrame, columns: Sequence[str], path: Input) -> None:
    if empty := [name for name in columns if rows[name].has_nulls()]:
        raise InputError(f"has rows without {some(empty)}; give the file as it was written", path)


def _rows_to_draw(best: BestRows, pairs: Sequence[str]) -> list[Row]:
    if not pairs:
        return list(best.leaders.iter_rows(named=True))
    found = {row["pair"]: row for row in best.chosen.iter_rows(named=True)}
    if missing := [pair for pair in pairs if pair not in found]:
        raise InputError(
            f"the results have no row for {some(missing)}; write --pairs as VARIANT_ID:MOTIF, with "
            "the motif's id or name, and test with --all if the pair fails the filters"
        )
    return [found[pair] for pair in pairs]


def _composite(row: Row, motif: Motif | None, genome: Genome | None) -> Composite:
    if motif is None or motif.length != len(row["ref_site"]):
        raise InputError(
            f"the motifs lack the results' {some([row['motif_id']])}, of "
            f"{len(row['ref_site'])} bases; give the run's --motifs or --tables"
        )
    is_placed = row["chrom"] is not None and row["pos"] is not None
    bases = partial(_bases, genome, row["chrom"]) if genome and is_placed else None
    try:
        return Composite(row, lay_out(row, bases), motif)
    except Misfit as error:
        remedy = "give the run's own results, and its --genome or none"
        raise InputError(f"cannot draw {some([row['variant_id']])}: {error}; {remedy}") from error


def _motifs(settings: ReportSettings) -> Sequence[Motif]:
    if settings.tables is None:
        return load_motifs(settings.motifs, settings.hints).motifs
    from motifshift.formats.tables.tables_file import read_tables

    with NpzFile(settings.tables) as archive:
        return read_tables(archive).recipe.motifs


def _bases(genome: Genome, chrom: str, start: int, end: int) -> str:
    if (contig := genome.resolve(chrom)) is None:
        raise genome.nothing_on_it("result", [chrom])
    return decode(encode(genome.fetch(contig, start - 1, end - 1)))


@dataclass(frozen=True)
class _Pictures:
    """Draws figures for the page, and writes them to any folder for figures."""

    settings: PageSettings
    outputs: Outputs

    def logo(self, number: int, composite: Composite) -> Picture:
        # The number keeps names apart, whatever is left of the ids.
        ids = (composite.row[name] for name in ("variant_id", "motif_id"))
        name = "-".join(re.sub(r"[^A-Za-z0-9.]+", "_", each)[:40] for each in ids)
        svg, files = self._draw(plot_composite(composite), f"logo-{number}-{name}")
        return Picture(composite.title, svg, files, as_text(composite))

    def enrichment(self, number: int, table: pl.DataFrame) -> Picture:
        svg, files = self._draw(plot_enrichment(table), f"enrichment-{number}")
        return Picture("Odds ratio against significance", svg, files)

    def _draw(self, figure: "Figure", name: str) -> tuple[bytes, list[str]]:
        files = []
        if self.settings.figure_dir:
            folder = Path(self.settings.figure_dir)
            try:
                folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(f"cannot be made: {error.strerror}", folder) from error
            for format in dict.fromkeys(self.settings.figure_formats):
                files.append(f"{name}.{format}")
                # Closed at once, since there may be thousands.
                with self.outputs.open(folder / files[-1]) as stream:
                    save_figure(figure, stream, format)
        svg = io.BytesIO()
        save_figure(figure, svg, "svg")
        return svg.getvalue(), files
