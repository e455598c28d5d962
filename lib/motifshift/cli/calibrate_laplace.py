"""`motifshift calibrate-laplace`."""

import logging
from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.options import TableOptions
from motifshift.cli.tool import File, Option, tool
from motifshift.cli.variant_options import VariantReadingOptions
from motifshift.errors import InputError, UsageError

log = logging.getLogger(__name__)

_FEWEST_SNPS = 1_000


@dataclass(frozen=True, kw_only=True)
class Options(VariantReadingOptions, TableOptions):
    variants: Annotated[
        File | None, Option("SNPs to fit on (default: SNPs drawn from the background)")
    ] = None
    output: Annotated[File | None, Option("TSV of scales (default: standard output)")] = None
    tail: Annotated[bool, Option("fit the top quarter of D_max, with the rest censored")] = False
    plot: Annotated[File | None, Option("a figure of the fit: .svg, .png or .pdf")] = None
    skipped: Annotated[File | None, Option("TSV of the unused records, with reasons")] = None


@tool(Options)
def calibrate_laplace(options: Options) -> None:
    """Fit the scale of SNEEP's Laplace p-value for each motif, and show how well the form fits."""
    import polars as pl

    from motifshift.analyses.tables import laplace_scales
    from motifshift.analyses.variants.screen import batch_size_for
    from motifshift.formats.tables.scales import FORMAT_VERSION
    from motifshift.formats.text.output import Outputs
    from motifshift.formats.text.table_writer import TableFile
    from motifshift.pipelines.table_store import open_tables

    if options.variants is None and (options.genome or options.skipped):
        raise UsageError("--genome and --skipped go with --variants")
    with Outputs() as outputs, open_tables(options, options.tables) as source:
        table, tables, threads = TableFile(outputs, options.output), source.tables, source.threads
        if options.plot:
            from motifshift.plots.figures import figure_format, save_figure
            from motifshift.plots.laplace_fit import plot_fit

            plot_format, plot = figure_format(options.plot), outputs.open(options.plot)
        if options.variants is None:
            masses, basis = laplace_scales.masses_of_background(tables, threads), "the background"
        else:
            skipped = outputs.open(options.skipped) if options.skipped else None
            size = batch_size_for(len(tables.grids))
            with options.open_variants(
                options.variants, "snps", batch_size=size, skipped=skipped
            ) as snps:
                masses = laplace_scales.masses_of_snps(tables, snps, threads)
            counts = snps.counts
            basis = f"{counts.tested:,} SNPs ({counts.alleles - counts.tested:,} alleles skipped)"
            if not counts.tested:
                raise InputError(
                    "has no SNP to fit on; --skipped of test-snps says why", options.variants
                )
        fits = laplace_scales.fit_table(
            tables, masses, tail=options.tail, counted=bool(options.variants)
        )
        if few := (fits["snps"] < _FEWEST_SNPS).sum():
            log.warning(
                "%d motifs have under %d SNPs with whole flanks; their fit is rough",
                few,
                _FEWEST_SNPS,
            )
        table.write(fits.with_columns(format_version=pl.lit(FORMAT_VERSION)))
        if options.plot:
            save_figure(plot_fit(fits, masses), plot, plot_format)
    log.info("%s motifs fitted on %s", f"{len(fits):,}", basis)
