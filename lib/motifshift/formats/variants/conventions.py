"""What the genome shows of a file: whose strand it gives, and whether its ids start with REF.

Both are judged once, on records from the start of the file, so that no result depends on batches.
"""

import logging
from dataclasses import dataclass
from typing import Self

import polars as pl

from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.variants import ids
from motifshift.formats.variants.records import (
    AS_GIVEN,
    REVERSED,
    UNORDERED,
    bases,
    turned_round,
)

log = logging.getLogger(__name__)

RECORDS_SEARCHED = 10_000
_WITNESSES = 200
# Ids in alphabetical order start with REF half the time, so that many must do so to rule it out.
_FEWEST_SNPS = 10
_STRAYS = 0.05
_IS_UNORDERED = pl.col("order") == UNORDERED
_IS_INDEL = bases("ref").str.len_bytes() != bases("alt").str.len_bytes()


def witnesses_among(records: pl.DataFrame) -> pl.DataFrame:
    """Those of a file's first records that can show something."""
    records = records.head(RECORDS_SEARCHED).drop_nulls(["chrom", "pos", "ref", "alt"])
    minus = records.filter(pl.col("strand").is_not_null())
    unordered = records.filter(_IS_UNORDERED, pl.col("strand").is_null())
    spelled = unordered.filter(pl.col("id").str.contains(ids.SPELLED))
    return pl.concat([minus.head(_WITNESSES), spelled.head(_WITNESSES)])


@dataclass(frozen=True)
class Conventions:
    strand_is_of_alleles: bool = True
    ids_start_with_ref: bool = False

    @classmethod
    def shown_by(cls, witnesses: pl.DataFrame, genome: Genome | None) -> Self:
        if not genome or witnesses.is_empty():
            return cls()
        found = cls(
            _strand_is_of_alleles(witnesses, genome), _ids_start_with_ref(witnesses, genome)
        )
        if not found.strand_is_of_alleles:
            log.warning(
                "the rows marked as the minus strand have alleles of the plus strand, so that "
                "column is taken for the strand of something else, such as a gene"
            )
        return found

    def applied_to(self, records: pl.DataFrame) -> pl.DataFrame:
        if not self.strand_is_of_alleles:
            records = turned_round(records).with_columns(strand=pl.lit(None, pl.Int8))
        if self.ids_start_with_ref:
            rows = records.select(pl.arg_where(_IS_UNORDERED & _IS_INDEL)).to_series()
            order = records["order"].clone().scatter(rows, _order_of_ids(records[rows]))
            records = records.with_columns(order)
        return records


def _strand_is_of_alleles(witnesses: pl.DataFrame, genome: Genome) -> bool:
    """It is, unless nearly all the rows that can tell fit the genome only as they were written."""
    minus = witnesses.filter(pl.col("strand").is_not_null())
    turned, written = (
        _is_in_genome(rows, "ref", genome)
        | (rows["order"] == UNORDERED) & _is_in_genome(rows, "alt", genome)
        for rows in (minus, turned_round(minus))
    )
    return int((turned & ~written).sum()) >= _STRAYS * int((written & ~turned).sum())


def _ids_start_with_ref(witnesses: pl.DataFrame, genome: Genome) -> bool:
    """Some programs sort an id's alleles, or put the effect allele first. The SNPs show that."""
    witnesses = witnesses.filter(pl.col("strand").is_null())
    order = pl.lit(_order_of_ids(witnesses))
    first, second = (
        pl.when(order == way).then("ref").otherwise("alt").str.to_uppercase()
        for way in (AS_GIVEN, REVERSED)
    )
    spelled = witnesses.with_columns(ref=first, alt=second).filter(order != UNORDERED)
    snps = spelled.filter(~_IS_INDEL)
    agree, disagree = (int(_is_in_genome(snps, name, genome).sum()) for name in ("ref", "alt"))
    is_sorted = (spelled["ref"] <= spelled["alt"]).all()
    return disagree <= _STRAYS * agree and (agree >= _FEWEST_SNPS or not is_sorted)


def _order_of_ids(records: pl.DataFrame) -> pl.Series:
    """Each record's `order`, if its id has its position and its alleles and starts with REF."""
    spelled = ids.parse(records["id"]).select(pl.col("ref", "alt").str.to_uppercase(), "pos")
    ref, alt = (records[name].str.to_uppercase() for name in ("ref", "alt"))
    is_there = spelled["pos"] == records["pos"]
    as_given, reverse = (
        (is_there & (spelled["ref"] == one) & (spelled["alt"] == other)).fill_null(False)
        for one, other in ((ref, alt), (alt, ref))
    )
    return (AS_GIVEN * as_given.cast(pl.Int8) + REVERSED * reverse.cast(pl.Int8)).cast(pl.Int8)


def _is_in_genome(records: pl.DataFrame, allele: str, genome: Genome) -> pl.Series:
    found = []
    for name, pos, text in records.select("chrom", "pos", allele).iter_rows():
        contig, end = genome.resolve(name), pos - 1 + len(text)
        is_on = contig and 0 < pos <= end <= genome.contigs[contig]
        letters = genome.fetch(contig, pos - 1, end) if contig and is_on else b""
        found.append(letters.upper() == text.upper().encode())
    return pl.Series(found, dtype=pl.Boolean)
