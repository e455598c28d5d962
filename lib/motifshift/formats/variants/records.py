"""What every form of variant file is read into: a row for each ALT allele, still as text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import polars as pl

from motifshift.files import File
from motifshift.formats.text.delimited import MISSING

# Values of `order`: which allele the file says is the genome's.
AS_GIVEN, UNORDERED, REVERSED = 1, 0, -1

# No text is empty: `-` is an empty allele or flank, and null is one that is not given.
RECORD_SCHEMA = pl.Schema(
    {
        # Counts the file's records from 1. Those with several ALT alleles have several rows.
        "record": pl.Int64,
        "id": pl.String,
        # For looking up, where it is not the id.
        "rsid": pl.String,
        "chrom": pl.String,
        # 1-based: the first base of REF or, if that is empty, the base before it.
        "pos": pl.Int64,
        "ref": pl.String,
        "alt": pl.String,
        "order": pl.Int8,
        "left": pl.String,
        "right": pl.String,
        "frequency": pl.Float64,
        # Why the record is skipped, where reading it has shown that already.
        "reason": pl.String,
    }
)


@dataclass(frozen=True)
class FileForm:
    """What the user says about a variant file. `columns` pairs a role with a name or number."""

    variant_format: str = "auto"
    columns: tuple[tuple[str, str], ...] = ()
    unordered_alleles: bool = False
    rsid_vcf: File | None = None
    alt_fasta: File | None = None


def allele_rows(frames: Iterable[pl.DataFrame], first_record: int = 1) -> Iterator[pl.DataFrame]:
    """Complete a reader's frames, which have a row for each record and any of the columns.

    In them `alt` and `frequency` are text, with commas between the values of several alleles.
    """
    for frame in frames:
        numbers = pl.int_range(first_record, first_record + len(frame), dtype=pl.Int64)
        first_record += len(frame)
        absent = {name: pl.lit(None, pl.String) for name in RECORD_SCHEMA if name not in frame}
        frame = _split_alleles(frame.with_columns(**absent | {"record": numbers}))
        frequency = pl.col("frequency").cast(pl.Float64, strict=False)
        names = pl.col("id", "rsid", "chrom")
        if len(frame):
            yield frame.with_columns(
                pl.when(~names.is_in([*MISSING, "-"])).then(names),
                pl.when(pl.col("ref", "alt") != "").then(pl.col("ref", "alt")),
                pl.when(frequency.is_between(0, 1)).then(frequency),
                pl.col("order").cast(pl.Int8).fill_null(AS_GIVEN),
                pl.col("pos").cast(pl.Int64),
            ).select(RECORD_SCHEMA.names())


def bases(column: str) -> pl.Expr:
    """An allele or a flank, with an empty one as empty text."""
    return pl.col(column).str.strip_prefix("-")


def info_frequency(info: pl.Expr) -> pl.Expr:
    """The AF values of a VCF INFO column."""
    return info.str.extract(r"(?:^|;)AF=([^;]*)")


def _split_alleles(frame: pl.DataFrame) -> pl.DataFrame:
    if not frame["alt"].str.contains(",", literal=True).any():
        return frame
    alt, frequency = pl.col("alt").fill_null(""), pl.col("frequency").fill_null("")
    commas = alt.str.count_matches(",", literal=True)
    # A list of frequencies that is not as long as the list of alleles says nothing.
    matched = frequency.str.count_matches(",", literal=True) == commas
    frequency = pl.when(matched).then(frequency).otherwise(alt.str.replace_all("[^,]+", ""))
    frame = frame.with_columns(alt=alt.str.split(","), frequency=frequency.str.split(","))
    return frame.explode("alt", "frequency").with_columns(pl.col("alt").str.strip_chars())
