"""The counts and the summary of a run that screens variants."""

from dataclasses import asdict
from typing import Any

from motifshift.analyses.variants.screen import Screen
from motifshift.formats.results.summary import RunCounts, Summary, current_versions, pack_histogram
from motifshift.formats.text.table_writer import TableFile
from motifshift.formats.variants.reader import VariantReader
from motifshift.pipelines.table_store import TableSource


def counts_of(reader: VariantReader, screen: Screen, rows: int) -> RunCounts:
    read = reader.counts
    return RunCounts(
        records=read.records,
        alleles=read.alleles,
        tested=read.tested,
        skipped=sum(read.skipped.values()),
        skipped_by_reason=dict(sorted(read.skipped.items())),
        motifs=len(screen.histogram),
        pairs_tested=int(screen.histogram.sum()),
        pairs_without_site=screen.pairs_without_site,
        rows=rows,
    )


def summary_of(
    tool: str,
    counts: RunCounts,
    settings: dict[str, Any],
    source: TableSource,
    reader: VariantReader,
    screen: Screen,
    results: TableFile,
) -> Summary:
    """`settings` are the tool's own. Those of the tables and the reader are added."""
    recipe = source.tables.recipe
    of_tables = {
        "pseudocount": recipe.pseudocount,
        "seed": recipe.seed,
        "background_order": recipe.background.order,
        "background_gc": round(recipe.background.gc_content, 4),
        "fitted_to_controls": sorted(source.tables.controls),
        "tables": source.tables.digest,
    }
    return Summary(
        tool=tool,
        counts=counts,
        settings=settings | of_tables | reader.settings,
        checksums=reader.checksums
        | {f"motifs {name}": sum_ for name, sum_ in source.checksums.items()},
        versions=current_versions(),
        part=asdict(reader.part) if reader.part else None,
        results_checksum=results.checksum,
        motif_ids=[motif.id for motif in recipe.motifs],
        p_value_counts=pack_histogram(screen.histogram),
    )
