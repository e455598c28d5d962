"""`motifshift precompute-tables`."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from motifshift.cli.options import NullOptions
from motifshift.cli.tool import File, Option, as_list, tool
from motifshift.cli.variant_options import VariantReadingOptions
from motifshift.errors import InputError, UsageError

if TYPE_CHECKING:
    from motifshift.nulls.tables import Tables
    from motifshift.pipelines.table_store import TableSource

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Options(NullOptions, VariantReadingOptions):
    output: Annotated[File, Option("the table file, .npz")]
    indel_lengths: Annotated[
        Sequence[int],
        Option(
            "lengths of insertion and deletion to store, or 0 for none; "
            "test-indels builds others as it meets them",
            least=0,
            most=1_000,
        ),
    ] = (1,)
    null_variants: Annotated[
        File | None, Option("control variants, with --genome, to which the nulls are fitted")
    ] = None
    thresholds: Annotated[
        File | None, Option("also write a table of each motif's score thresholds")
    ] = None
    site_p: Annotated[
        Sequence[float], Option("the site p-values of those thresholds", above=0, most=1)
    ] = (0.001, 0.0005, 0.0001)


@tool(Options)
def precompute_tables(options: Options) -> None:
    """Build the null distributions of a motif library once, into one file for --tables."""
    from dataclasses import replace

    from motifshift.analyses.tables.thresholds import threshold_table
    from motifshift.formats.tables.tables_file import write_tables
    from motifshift.formats.text.output import Outputs
    from motifshift.formats.text.table_writer import TableFile
    from motifshift.nulls.changes import SNP
    from motifshift.pipelines.table_store import open_tables

    if options.genome and not options.null_variants:
        raise UsageError("--genome goes with --null-variants")
    if str(options.output).endswith(".gz"):
        raise UsageError("a table file cannot be gzipped; end --output in .npz")
    lengths = sorted(set(as_list(options.indel_lengths)) - {0})
    shapes = [SNP, *((int(length), 0) for length in lengths)]
    with Outputs() as outputs:
        stream = outputs.open(options.output)
        thresholds = TableFile(outputs, options.thresholds) if options.thresholds else None
        with open_tables(options) as source:
            tables = source.tables
            if options.null_variants:
                tables = _fitted(options, options.null_variants, source)
            source.supply([shape for shape in shapes if shape not in tables.changes])
        changes = source.tables.changes | tables.changes
        write_tables(replace(tables, changes={shape: changes[shape] for shape in shapes}), stream)
        if thresholds:
            thresholds.write(threshold_table(tables, as_list(options.site_p)))
    stored = f" and InDels of length {', '.join(map(str, lengths))}" if lengths else ""
    log.info("tables written for %s motifs: SNPs%s", f"{len(tables.grids):,}", stored)


def _fitted(options: Options, path: File, source: "TableSource") -> "Tables":
    from motifshift.analyses.tables.control_fitting import fit_to_controls
    from motifshift.analyses.variants.screen import batch_size_for
    from motifshift.formats.variants.accounts import REASONS
    from motifshift.nulls.controls import FEWEST_CONTROLS

    size = batch_size_for(len(source.tables.grids))
    with options.open_variants(path, "all", batch_size=size) as reader:
        tables, seen = fit_to_controls(source.tables, source.supply, reader, source.threads)
    for reason, count in sorted(reader.counts.skipped.items()):
        log.info("skipped %s controls: %s", f"{count:,}", REASONS[reason])
    found = f"{seen['snps']:,} SNPs and {seen['indels']:,} InDels"
    if not tables.controls:
        raise InputError(f"has {found}; a fit needs {FEWEST_CONTROLS} of either kind", path)
    log.info(
        "the controls are %s; a kind with under %d keeps its sampled nulls", found, FEWEST_CONTROLS
    )
    return tables
