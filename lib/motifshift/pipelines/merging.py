"""The run of `merge-results`: checking that parts belong together, and joining them."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any, BinaryIO

import numpy as np
import polars as pl

from motifshift.analyses.variants.columns import RESULT_SCHEMAS
from motifshift.analyses.variants.rows import Rows
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Floats, Ints
from motifshift.errors import InputError
from motifshift.files import File, Input
from motifshift.formats.results.result_file import checksum_of, read_results
from motifshift.formats.results.result_rows import ready_for
from motifshift.formats.results.summary import (
    RunCounts,
    Summary,
    pack_histogram,
    read_summary,
    write_summary,
)
from motifshift.formats.text.output import Outputs
from motifshift.formats.text.source import Source, first_few
from motifshift.formats.text.table_writer import TableFile
from motifshift.formats.variants.accounts import Counts, check_counts
from motifshift.formats.variants.reader import SKIPPED_COLUMNS
from motifshift.nulls.fdr import level_q_values
from motifshift.nulls.levels import LEVELS, level_of

_named = partial(first_few, most=10)


@dataclass(frozen=True, kw_only=True)
class MergeSettings:
    results: list[Input]
    summaries: list[File]
    skipped_parts: list[File]
    output: File | None
    as_frame: bool
    summary: File | None
    skipped: File | None
    threads: int


def run_merge(settings: MergeSettings) -> pl.DataFrame | None:
    with Outputs() as outputs:
        table = TableFile(outputs, settings.output, keep=settings.as_frame)
        summary, skipped = map(outputs.optional, (settings.summary, settings.skipped))
        runs, histogram = _read_runs(settings.summaries)
        first, counts = runs[0].summary, _total_counts(runs)
        paths = _results_in_order(runs, settings.results)
        if skipped:
            _merge_skipped(settings.skipped_parts, runs, skipped)
        pieces = _merged_rows(paths, first, level_q_values(histogram))
        ready = map_ordered(lambda rows: ready_for(table, Rows.of(rows)), pieces, settings.threads)
        counts = replace(counts, rows=table.write_pieces(RESULT_SCHEMAS[first.tool], ready))
        if summary:
            whole = replace(
                first,
                counts=counts,
                checksums=first.checksums | {"variants": _variants_checksum(runs)},
                part=None,
                results_checksum=table.checksum,
                p_value_counts=pack_histogram(histogram),
            )
            write_summary(whole, summary)
    counts.log()
    return table.frame


@dataclass(frozen=True)
class _PartRun:
    """One tester's run, by the name of its summary file."""

    file: File
    summary: Summary


def _read_runs(paths: Sequence[File]) -> tuple[list[_PartRun], Ints]:
    """The runs in the order of their parts, checked against each other, and their histogram."""
    runs: list[_PartRun] = []
    for path in paths:
        summary = read_summary(path)
        if summary.tool not in RESULT_SCHEMAS:
            raise InputError(f"is from {summary.tool}; only the testers' runs can be merged", path)
        if not runs:
            histogram = np.zeros((len(summary.motif_ids), LEVELS), np.int64)
        elif differences := _differences(runs[0].summary, summary):
            message = f"differs from {runs[0].file} in {', '.join(differences)}"
            raise InputError(f"{message}; test every part in the same way", path)
        try:
            summary.add_histogram_to(histogram)
        except ValueError as error:
            raise InputError(
                f"has damaged p-value counts ({error}); test it again", path
            ) from error
        # What is kept for each part must be small: there may be thousands.
        ids = runs[0].summary.motif_ids if runs else summary.motif_ids
        runs.append(_PartRun(path, replace(summary, p_value_counts="", motif_ids=ids)))
    _refuse_repeats(runs)
    return _in_order(runs), histogram


def _total_counts(runs: Sequence[_PartRun]) -> RunCounts:
    """The sum, held against the limits that a tester sets for a whole file."""
    parts = [run.summary.counts for run in runs]
    sums = {
        f.name: sum(getattr(p, f.name) for p in parts) for f in fields(RunCounts) if f.type is int
    }
    reasons = sum((Counter(part.skipped_by_reason) for part in parts), Counter[str]())
    total = RunCounts(
        **sums | {"motifs": parts[0].motifs}, skipped_by_reason=dict(sorted(reasons.items()))
    )
    read = Counts(total.records, total.alleles, total.tested, total.skipped_by_reason)
    check_counts(read, runs[0].summary.settings, "the parts together")
    return total


def _variants_checksum(runs: Sequence[_PartRun]) -> str:
    """A digest of the parts' checksums, in their order."""
    return hashlib.sha256(
        " ".join(run.summary.checksums["variants"] for run in runs).encode()
    ).hexdigest()


def _results_in_order(runs: Sequence[_PartRun], paths: Sequence[Input]) -> list[Input]:
    """Each run's result file, known by its content, so that names and order do not matter."""
    unclaimed = defaultdict(list)
    for path in paths:
        unclaimed[checksum_of(path)].append(path)
    ordered, orphans = [], []
    for run in runs:
        if found := unclaimed[run.summary.results_checksum]:
            ordered.append(found.pop())
        else:
            orphans.append(run.file)
    problems = []
    if strays := [path for found in unclaimed.values() for path in found]:
        problems.append(f"results cut off, changed, repeated or with no summary: {_named(strays)}")
    if orphans:
        problems.append(f"summaries whose results are missing or cut off: {_named(orphans)}")
    if problems:
        raise InputError(
            "; ".join(problems) + "; give each part's results and summary once, as written"
        )
    return ordered


def _merged_rows(
    paths: Sequence[Input], summary: Summary, q_table: Floats
) -> Iterator[pl.DataFrame]:
    """The parts' rows with q-values over the whole, held to the run's `--max-q`."""
    motif_numbers = pl.col("motif_id").cast(pl.Enum(summary.motif_ids)).to_physical()
    for path in paths:
        for frame in read_results(path):
            motifs = frame.select(motif_numbers).to_series().to_numpy()
            q_values = q_table[motifs, level_of(frame["p_value"].to_numpy())]
            frame = frame.with_columns(q_value=q_values)
            limit = summary.settings["max_q"]
            yield frame if limit is None else frame.filter(q_values <= limit)


def _merge_skipped(paths: Sequence[File], runs: Sequence[_PartRun], stream: BinaryIO) -> None:
    """Join the parts' lists of skipped records. A split numbers its records throughout."""
    header = "\t".join(SKIPPED_COLUMNS)
    starts = []
    for path in paths:
        with Source(path) as source:
            first, _, rest = source.head_text.partition("\n")
        number = rest.partition("\t")[0] or "0"
        if first != header or not number.isdecimal():
            raise InputError("is not the --skipped file of a tester", path)
        starts.append(int(number) if runs[0].summary.part else 0)
    stream.write(header.encode() + b"\n")
    rows = 0
    for _, path in sorted(zip(starts, paths, strict=True), key=lambda pair: pair[0]):
        with Source(path) as source:
            for index, block in enumerate(source.blocks()):
                lines = block if index else block.partition(b"\n")[2]
                rows += lines.count(b"\n")
                stream.write(lines)
    if rows != (expected := sum(run.summary.counts.skipped for run in runs)):
        message = f"the --skipped-parts list {rows:,} alleles and the summaries count {expected:,}"
        raise InputError(f"{message}; give each part's file once")


def _differences(one: Summary, other: Summary) -> list[str]:
    def facts(summary: Summary) -> dict[str, Any]:
        return {
            "tool": summary.tool,
            "version": summary.versions["motifshift"],
            "the split that it is part of": summary.part
            and (summary.part["split"], summary.part["total"]),
            **summary.settings,
            "variant_layout": None,
            **{role: summary.checksums.get(role) for role in ("genome", "regions")},
        }

    first, second = facts(one), facts(other)
    return [name for name in first | second if first.get(name) != second.get(name)]


def _refuse_repeats(runs: Sequence[_PartRun]) -> None:
    seen: dict[str, File] = {}
    for run in runs:
        part = run.summary.part
        what = f"part {part['number']}" if part else run.summary.checksums["variants"]
        if what in seen:
            same = f"are both {what}" if part else "tested the same variants"
            raise InputError(f"{seen[what]} and {run.file} {same}; give it once")
        seen[what] = run.file


def _in_order(runs: list[_PartRun]) -> list[_PartRun]:
    first = runs[0].summary
    if first.part is None:
        if first.settings["max_q"] is not None and len(runs) > 1:
            message = "was run with --max-q, so it may lack rows that pass over the whole"
            raise InputError(f"{message}; leave that out, or use split-variants", runs[0].file)
        return runs
    by_number = {run.summary.part["number"]: run for run in runs if run.summary.part}
    numbers = range(1, first.part["total"] + 1)
    if missing := [f"part {number}" for number in numbers if number not in by_number]:
        raise InputError(
            f"of {len(numbers)} parts, these have no summary: {_named(missing)}; add them"
        )
    return [by_number[number] for number in numbers]
