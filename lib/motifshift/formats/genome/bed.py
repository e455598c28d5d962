"""BED and narrowPeak."""

import polars as pl

from motifshift.errors import InputError
from motifshift.files import File
from motifshift.formats.text import delimited
from motifshift.formats.text.source import Source

BED_SCHEMA = pl.Schema(
    {
        "chrom": pl.String,
        "start": pl.Int64,
        "end": pl.Int64,
        "name": pl.String,
        "strand": pl.String,
        # Bases from `start`, as narrowPeak has it.
        "summit": pl.Int64,
    }
)

_COLUMNS = {"chrom": 0, "start": 1, "end": 2, "name": 3, "strand": 5, "summit": 9, "more": 10}


def read_bed(file: File | Source) -> pl.DataFrame:
    """The regions in file order, as `BED_SCHEMA`, with null where the file gives no value.

    Pass an open `Source` to look at its head first, or to have its checksum afterwards.
    """
    if not isinstance(file, Source):
        with Source(file) as source:
            return read_bed(source)
    frames = delimited.read_columns(file, _layout(file), _COLUMNS)
    return pl.concat([pl.DataFrame(schema=BED_SCHEMA), *(_regions(f, file) for f in frames)])


def _layout(source: Source) -> delimited.Layout:
    """Regions start at the first line with two numbers after a name; above it are titles."""
    for number, line in delimited.head_lines(source):
        for separator in delimited.SEPARATORS:
            cells = pl.Series(delimited.split_line(line, separator)[1:3], dtype=pl.String)
            if not line.startswith("#") and delimited.whole_numbers(cells).count() == 2:
                return delimited.Layout(separator, number)
    header = delimited.find_header(source, lambda cells: "start" in "".join(cells[1:2]).lower())
    return (
        delimited.Layout(header.separator, header.first_line) if header else delimited.Layout(" ")
    )


def with_spans(frame: pl.DataFrame, source: Source, problem: str) -> pl.DataFrame:
    """Without track lines, and with `start` and `end` as numbers. A bad span is an error."""
    is_title = pl.col("chrom").str.contains(r"^(?:track|browser)(?:\s|$)").fill_null(False)
    frame = frame.filter(~is_title)
    frame = frame.with_columns(map(delimited.whole_numbers, frame["start", "end"]))
    start, end = pl.col("start"), pl.col("end")
    if len(
        bad := frame.filter(~((start >= 0) & (start <= end) & (end < 1 << 40)).fill_null(False))
    ):
        remedy = "give a contig, a 0-based start, and an end that is not before it"
        raise InputError(f"{problem}; {remedy}", source.name, bad["line"][0])
    return frame


def _regions(frame: pl.DataFrame, source: Source) -> pl.DataFrame:
    frame = with_spans(frame, source, "is not a BED line")
    frame = frame.with_columns(delimited.whole_numbers(frame["summit"]))
    start, end, name, strand, summit = map(pl.col, ("start", "end", "name", "strand", "summit"))
    # In BED12 the tenth column counts blocks.
    is_peak = pl.col("more").fill_null("").eq("") & (summit >= 0) & (summit <= end - start)
    return frame.select(
        "chrom",
        start,
        end,
        pl.when(~name.is_in(["", "."])).then(name),
        pl.when(strand.is_in(["+", "-"])).then(strand),
        pl.when(is_peak).then(summit),
    )
