"""Tables of variants, once it is known which column is which."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import polars as pl

from motifshift.formats.text import delimited
from motifshift.formats.text.source import Source
from motifshift.formats.variants import ids
from motifshift.formats.variants.records import AS_GIVEN, REVERSED, UNORDERED, bases, info_frequency


@dataclass(frozen=True)
class VariantTable:
    """A layout, and the place of each role's column.

    The roles are id, rsid, chrom, pos, ref, alt, left, right, frequency, and:
    `end`, where `pos` starts a span; `spelled`, an id that stands in for absent columns;
    `alleles`, as in A/G; `first_alt`, MAF's other tumour allele; `info`, as in VCF;
    `reference`, which says which of two unordered alleles is the genome's.
    """

    layout: delimited.Layout
    columns: Mapping[str, int]
    ordered: bool = True
    zero_based: bool = False


def records(source: Source, table: VariantTable, *, frequencies: bool) -> Iterator[pl.DataFrame]:
    unwanted = () if frequencies else ("frequency", "info")
    columns = {role: place for role, place in table.columns.items() if role not in unwanted}
    last = pl.DataFrame()
    for frame in delimited.read_columns(source, table.layout, columns):
        frame = _names(_places(_alleles(frame), table))
        last = pl.concat([last, frame.tail(2)]).tail(2)
        if "info" in frame:
            frame = frame.with_columns(frequency=info_frequency(pl.col("info")))
        elif "frequency" in frame:
            text = pl.col("frequency")
            is_one = ~pl.col("alt").str.contains(",", literal=True) if "alt" in frame else True
            frame = frame.with_columns(
                pl.when(is_one).then(text.str.replace(",", ".", literal=True)).otherwise(text)
            )
        if "left" in frame:
            flanks = pl.col("left", "right").fill_null("").str.replace_all(" ", "", literal=True)
            frame = frame.with_columns(flanks.replace(delimited.MISSING, "-"))
        yield frame.with_columns(order=_order(frame, table))
    if (
        not source.ends_a_line
        and "alt" in last
        and last["alt"].is_null().to_list() == [False, True]
    ):
        is_rsid = "id" in last and last["id"].str.contains(ids.RSID)[-1]
        if not is_rsid:
            raise delimited.cut_row(source, last["line"][-1])


def _alleles(frame: pl.DataFrame) -> pl.DataFrame:
    if "alleles" in frame:
        pair = (
            pl.col("alleles").str.strip_chars("[]").str.replace_all("[/>|]", ",").str.splitn(",", 2)
        )
        frame = frame.with_columns(ref=pair.struct[0], alt=pair.struct[1])
    if "ref" not in frame:
        return frame
    ref, alt = pl.col("ref"), pl.col("alt")
    if "first_alt" in frame:
        frame = frame.with_columns(alt=pl.when(alt == ref).then("first_alt").otherwise(alt))
    # R reads a column that is all T as logical, and writes it back as TRUE.
    both = pl.col("ref", "alt")
    missing = [word for word in delimited.MISSING if word != "."]
    return frame.with_columns(pl.when(~both.is_in(missing)).then(both.replace("TRUE", "T")))


def _places(frame: pl.DataFrame, table: VariantTable) -> pl.DataFrame:
    if "pos" in frame:
        frame = frame.with_columns(delimited.whole_numbers(frame["pos"]))
    if "spelled" in frame:
        spelled = ids.parse(frame["spelled"])
        frame = frame.with_columns(column for column in spelled if column.name not in frame)
    if "pos" not in frame or "ref" not in frame:
        return frame
    start = pl.col("pos")
    # An insertion follows the smaller of its two positions, whoever wrote them.
    before = (
        pl.min_horizontal(start, delimited.whole_numbers(frame["end"])) if "end" in frame else start
    )
    is_insertion = (pl.col("ref") == "-") & start.is_not_null()
    first = start.clip(upper_bound=1 << 60) + table.zero_based
    return frame.with_columns(pos=pl.when(is_insertion).then(before).otherwise(first))


def _names(frame: pl.DataFrame) -> pl.DataFrame:
    roles = [role for role in ("id", "rsid") if role in frame]
    if not roles:
        return frame
    # A quoted cell can hold anything, and results are written without quotes.
    names = pl.col(roles).str.replace_all("\t", " ", literal=True)
    frame = frame.with_columns(pl.when(~names.is_in([*delimited.MISSING, "novel"])).then(names))
    return frame.with_columns(id=pl.coalesce(roles))


def _order(frame: pl.DataFrame, table: VariantTable) -> pl.Expr:
    if table.ordered or "ref" not in frame:
        return pl.lit(AS_GIVEN)
    ref, alt = pl.col("ref").str.to_uppercase(), pl.col("alt").str.to_uppercase()
    length = bases("ref").str.len_bytes()
    # The genome settles the others.
    is_indel = length != bases("alt").str.len_bytes()
    if "reference" in frame:
        stated = pl.col("reference").str.to_uppercase()
        order = pl.when(is_indel & ((stated == "OA") | (stated == ref))).then(AS_GIVEN)
        return (
            order.when(is_indel & ((stated == "EA") | (stated == alt)))
            .then(REVERSED)
            .otherwise(UNORDERED)
        )
    if "end" in frame and table.zero_based:
        # A BED interval that is as long as the first allele shows that to be the genome's.
        end = pl.lit(delimited.whole_numbers(frame["end"]))
        span = end - pl.col("pos") + (length > 0)
        return pl.when(is_indel & (span == length)).then(AS_GIVEN).otherwise(UNORDERED)
    return pl.lit(UNORDERED)
