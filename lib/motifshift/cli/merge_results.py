"""`motifshift merge-results`."""

from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.option import Files, Reads, Results, Writes
from motifshift.cli.run_options import RunOptions
from motifshift.cli.tester_options import ResultOptions
from motifshift.cli.tool import settings_from, tool
from motifshift.errors import UsageError
from motifshift.files import File, Returned


@dataclass(frozen=True, kw_only=True)
class Options(ResultOptions, RunOptions):
    results: Annotated[Results, Reads("each part's results, in any order")]
    summaries: Annotated[Files, Reads("each part's summary")]
    skipped_parts: Annotated[Files | None, Reads("each part's list of skipped records")] = None
    skipped: Annotated[File | None, Writes("where to write those lists as one")] = None


@tool(Options)
def merge_results(options: Options) -> Returned:
    """Join the results of a split run, with q-values worked out over the whole.

    Results are paired with their summaries by content, so frames must be as the tester gave them.

    Returns
    -------
    polars.DataFrame or None
        With `as_frame`, the rows that one run over all the variants would give.

    Examples
    --------
    >>> parts = ["test-data/galaxy/part1", "test-data/galaxy/part2"]
    >>> whole = merge_results(results=[f"{part}.tsv" for part in parts],
    ...                       summaries=[f"{part}.json" for part in parts], as_frame=True)
    """
    from motifshift.pipelines.merging import MergeSettings, run_merge

    if not options.summaries:
        raise UsageError("--summaries needs at least one file")
    if bool(options.skipped) != bool(options.skipped_parts):
        raise UsageError("--skipped and --skipped-parts go together")
    return run_merge(settings_from(options, MergeSettings))
