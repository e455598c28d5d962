"""BED and narrowPeak."""

import logging
import os
from collections.abc import Iterator

import polars as pl

from motifshift.errors import InputError
from motifshift.formats.genome.genome_file import Genome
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
_NOT_BED = "is not a BED line; give a contig, a 0-based start, and an end that is not before it"
_COMPLEMENT = bytes.maketrans(b"ACGTRYKMBDHVacgtrykmbdhv", b"TGCAYRMKVHDBtgcayrmkvhdb")

log = logging.getLogger(__name__)


def read_bed(file: str | os.PathLike[str] | Source) -> pl.DataFrame:
    """The regions in file order, as `BED_SCHEMA`, with null where the file gives no value.

    Pass an open `Source` to look at its head first, or to have its checksum afterwards.
    """
    if not isinstance(file, Source):
        with Source(file) as source:
            return read_bed(source)
    frames = delimited.read_columns(file, _layout(file), _COLUMNS)
    return pl.concat([pl.DataFrame(schema=BED_SCHEMA), *(_regions(f, file) for f in frames)])


def region_sequences(
    regions: pl.DataFrame, genome: Genome, *, stranded: bool = True
) -> Iterator[tuple[str, bytes]]:
    """Each region's name (else `chrom:start-end`) and letters, cut off at its contig's ends.

    Regions on the minus strand are reverse-complemented if `stranded`. Those that are not on the
    genome are left out with a warning; if none is on it, that is an error.
    """
    contigs = {name: genome.resolve(name) for name in regions["chrom"].unique(maintain_order=True)}
    left_out = 0
    for chrom, start, end, name, strand in regions.select(BED_SCHEMA.names()[:5]).iter_rows():
        contig = contigs[chrom]
        if contig is None or start >= genome.contigs[contig]:
            left_out += 1
            continue
        letters = genome.fetch(contig, max(start, 0), min(end, genome.contigs[contig]))
        if stranded and strand == "-":
            letters = letters.translate(_COMPLEMENT)[::-1]
        yield name or f"{chrom}:{start}-{end}", letters
    if left_out == len(regions) > 0:
        raise genome.nothing_on_it("region", contigs)
    if left_out:
        log.warning("%d of %d regions are not on the genome's contigs", left_out, len(regions))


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


def _regions(frame: pl.DataFrame, source: Source) -> pl.DataFrame:
    frame = frame.filter(~pl.col("chrom").str.contains(r"^(?:track|browser)(?:\s|$)"))
    frame = frame.with_columns(
        delimited.whole_numbers(frame[c]) for c in ("start", "end", "summit")
    )
    start, end, name, strand, summit = map(pl.col, ("start", "end", "name", "strand", "summit"))
    bad = frame.filter(~((start >= 0) & (start <= end) & (end < 1 << 40)).fill_null(False))
    if len(bad):
        raise InputError(_NOT_BED, source.name, bad["line"][0])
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
