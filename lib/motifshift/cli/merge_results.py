"""`motifshift merge-results`."""

from dataclasses import dataclass, replace
from typing import Annotated

from motifshift.cli.options import ResultOptions, RunOptions
from motifshift.cli.tool import File, Files, Option, as_list, tool
from motifshift.errors import UsageError


@dataclass(frozen=True, kw_only=True)
class Options(ResultOptions, RunOptions):
    results: Annotated[Files, Option("each part's results, in any order")]
    summaries: Annotated[Files, Option("each part's summary")]
    skipped_parts: Annotated[Files | None, Option("each part's list of skipped records")] = None
    skipped: Annotated[File | None, Option("where to write those lists as one")] = None


@tool(Options)
def merge_results(options: Options) -> None:
    """Join the results of a split run, with q-values worked out over the whole."""
    from motifshift.analyses.variants.columns import RESULT_SCHEMAS
    from motifshift.analyses.variants.rows import Rows
    from motifshift.analyses.workers import map_ordered
    from motifshift.formats.results.result_rows import ready_for
    from motifshift.formats.results.summary import pack_histogram, write_summary
    from motifshift.formats.text.output import Outputs
    from motifshift.formats.text.table_writer import TableFile
    from motifshift.nulls.fdr import level_q_values
    from motifshift.pipelines import merging

    if not as_list(options.summaries):
        raise UsageError("--summaries needs at least one file")
    if bool(options.skipped) != bool(options.skipped_parts):
        raise UsageError("--skipped and --skipped-parts go together")
    with Outputs() as outputs:
        table = TableFile(outputs, options.output)
        summary = outputs.open(options.summary) if options.summary else None
        runs, histogram = merging.read_runs(as_list(options.summaries))
        first, counts = runs[0].summary, merging.total_counts(runs)
        paths = merging.results_in_order(runs, as_list(options.results))
        if options.skipped:
            merging.merge_skipped(
                as_list(options.skipped_parts), runs, outputs.open(options.skipped)
            )
        schema = RESULT_SCHEMAS["snps" if first.tool == "test-snps" else "indels"]
        pieces = merging.merged_rows(paths, first, level_q_values(histogram))
        ready = map_ordered(
            lambda frame: ready_for(table, Rows.of(frame)), pieces, options.thread_count
        )
        counts = replace(counts, rows=table.write_pieces(schema, ready))
        if summary:
            whole = replace(
                first,
                counts=counts,
                checksums=first.checksums | {"variants": merging.variants_checksum(runs)},
                part=None,
                results_checksum=table.checksum,
                p_value_counts=pack_histogram(histogram),
            )
            write_summary(whole, summary)
    counts.log()
