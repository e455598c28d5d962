"""The run of `count-enrichment`."""

import logging
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import polars as pl

from motifshift.analyses.enrichment.comparison import (
    cluster_labels,
    compare_expression,
    enrichment_table,
)
from motifshift.analyses.enrichment.contexts import Contexts
from motifshift.analyses.motifs.selection import motif_expression
from motifshift.analyses.variants.library import Library
from motifshift.analyses.variants.screen import batch_size_for
from motifshift.cli.count_enrichment import Options
from motifshift.cli.tool import as_list
from motifshift.errors import InputError, UsageError
from motifshift.formats.motifs.cluster_file import read_clusters
from motifshift.formats.motifs.expression import read_expression
from motifshift.formats.results.summary import write_summary
from motifshift.formats.text.output import Outputs
from motifshift.formats.text.source import some
from motifshift.formats.text.table_writer import TableFile
from motifshift.pipelines.enrichment_controls import Comparer
from motifshift.pipelines.screening import counts_of, summary_of
from motifshift.pipelines.table_store import open_tables

log = logging.getLogger(__name__)

_MOTIF = ["motif_id", "motif_name"]


def run_enrichment(options: Options) -> None:
    _check(options)
    contexts, threads = Contexts.parse(as_list(options.contexts)), options.thread_count
    with Outputs() as outputs, ExitStack() as stack:
        results = TableFile(outputs, options.output)
        by_cluster, by_expression = (
            TableFile(outputs, path) if path else None
            for path in (options.cluster_output, options.expression_output)
        )
        skipped, summary, plot = (
            outputs.open(path) if path else None
            for path in (options.skipped, options.summary, options.plot)
        )
        if options.plot:
            from motifshift.plots.figures import figure_format, save_figure
            from motifshift.plots.odds_ratios import plot_enrichment

            plot_format = figure_format(options.plot)
        source = stack.enter_context(open_tables(options, options.tables))
        library = Library(source.tables, source.supply)
        motifs = _motif_labels(options, library)
        clusters, places = cluster_labels(motifs) if options.clusters else (None, None)
        run = Comparer(options, library, places, contexts)
        reader = stack.enter_context(
            options.open_variants(
                options.variants,
                "snps" if options.test in ("dmax", "laplace") else "all",
                batch_size=batch_size_for(len(motifs)),
                skipped=skipped,
                frequencies="frequency" in run.match,
            )
        )
        comparison = run.compare(reader)

        table = enrichment_table(comparison, motifs.select(_MOTIF), 0, contexts.names, threads)
        table = table.join(motifs.drop("motif_name"), "motif_id", maintain_order="left")
        if clusters is not None:
            clusters = enrichment_table(comparison, clusters, len(motifs), contexts.names, threads)
            keys = [name for name in ("cluster", "context") if name in table]
            verdicts = clusters.select(*keys, cluster_p="p_value", cluster_q="q_value")
            table = table.join(verdicts, keys, maintain_order="left")
            if by_cluster:
                by_cluster.write(clusters.select(pl.exclude("motif_names"), "motif_names"))
        results.write(table)
        if options.expression:
            _tell_of_expression(table, options.enriched_odds_ratio, by_expression)
        if plot:
            save_figure(plot_enrichment(table), plot, plot_format)
        counts = counts_of(reader, run.finder.screen, len(table))
        counts = replace(
            counts,
            tested=counts.tested - run.left_out.total(),
            skipped=counts.skipped + run.left_out.total(),
            skipped_by_reason=counts.skipped_by_reason | +run.left_out,
        )
        if summary:
            made_from = (source, reader, run.finder.screen, results)
            record = summary_of("count-enrichment", counts, run.settings, *made_from)
            write_summary(replace(record, checksums=record.checksums | run.checksums), summary)
    counts.log()


def _check(options: Options) -> None:
    for flag, is_given, needed in [
        ("--match", options.match, "controls"),
        ("--same-form", options.same_form, "controls"),
        ("--cluster-output", options.cluster_output, "clusters"),
        ("--expression-column", options.expression_column, "expression"),
        ("--expression-output", options.expression_output, "expression"),
    ]:
        if is_given and not getattr(options, needed):
            raise UsageError(f"{flag} goes with --{needed}")
    if "none" in (match := as_list(options.match)) and len(set(match)) > 1:
        raise UsageError("--match none goes with no other trait")
    if str(options.variants) == str(options.controls) == "-":
        raise UsageError("only one file can come from standard input")


def _motif_labels(options: Options, library: Library) -> pl.DataFrame:
    """The motifs, with their `cluster` and `expression` if those are given."""
    labels = pl.DataFrame([library.ids, library.names], _MOTIF)
    if options.clusters:
        known = read_clusters(options.clusters)
        cluster = library.ids.replace_strict(known, default=None, return_dtype=pl.String)
        if not cluster.count():
            message = f"has none of these motifs ({some(library.ids)}); cluster the same motifs"
            raise InputError(message, options.clusters)
        if missing := cluster.null_count():
            log.warning("%d motifs are not in --clusters, so each is its own cluster", missing)
        labels = labels.with_columns(cluster=cluster.fill_null(library.ids))
    if options.expression:
        genes = read_expression(options.expression, options.expression_column)
        levels = motif_expression(library.tables.recipe.motifs, genes)
        if np.isnan(levels).all():
            message = f"has no gene of these motifs ({some(library.names)}); give gene symbols"
            raise InputError(message, options.expression)
        labels = labels.with_columns(expression=pl.Series(levels, nan_to_null=True))
    return labels


def _tell_of_expression(table: pl.DataFrame, odds_ratio: float, file: TableFile | None) -> None:
    contrast = compare_expression(table, odds_ratio)
    for row in contrast.iter_rows(named=True):
        log.info(
            "expression of %d enriched factors against %d others%s: %s",
            row["enriched"],
            row["others"],
            f" ({row['context']})" if "context" in row else "",
            "no test" if row["p_value"] is None else f"rank-sum p = {row['p_value']:.3g}",
        )
    if file:
        file.write(contrast)
