"""Ids that spell a variant out: `chr1_942934_G_C_b38`, `1:942934:G:C`, `1:g.942934G>C`."""

from collections.abc import Iterator

import polars as pl

from motifshift.formats.text.delimited import read_lines, whole_numbers
from motifshift.formats.text.source import Source

RSID = r"(?i)^rs\d+$"

_ALLELE = r"[ACGTNacgtn]+|[A-Z*.0-]|<[\w:]+>"
_PLACE = r"(?:(?:GRCh|hg|b)\d+:)?(?P<chrom>[^\s,;:]+?)[:_-](?:g\.)?(?P<pos>\d[\d,]*)"
_ALLELES = rf"[:_-]?(?P<ref>{_ALLELE})[:_/>-](?P<alt>(?:{_ALLELE})(?:[,/](?:{_ALLELE}))*)"
SPELLED = rf"^{_PLACE}{_ALLELES}(?:[:_][\w.]+)?$"
LOCUS = r"^(?:(?:GRCh|hg|b)\d+:)?(?P<chrom>[^\s,;:]+?)(?::|_)(?P<pos>\d[\d,]*)(?::[A-Za-z]+)?$"


def parse(ids: pl.Series) -> pl.DataFrame:
    """`chrom`, `pos`, `ref` and `alt`, with null for what an id does not give."""
    frame = ids.str.extract_groups(SPELLED).struct.unnest()
    if frame["pos"].has_nulls():
        loci = ids.str.extract_groups(LOCUS).struct.unnest()
        frame = frame.with_columns(frame[name].fill_null(loci[name]) for name in ("chrom", "pos"))
    return frame.with_columns(
        whole_numbers(frame["pos"]), pl.col("alt").str.replace_all("/", ",", literal=True)
    )


def list_records(source: Source, first_line: int) -> Iterator[pl.DataFrame]:
    """A record for each id, however many there are to a line."""
    for lines in read_lines(source, first_line):
        text = lines["text"].filter(~lines["text"].str.starts_with("#"))
        found = text.str.extract_all(r'[^\s,;|"]+').explode().drop_nulls()
        yield parse(found).with_columns(id=found)
