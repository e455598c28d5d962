"""Sequences that are cut from a genome."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import polars as pl

from motifshift.formats.genome.bed import BED_SCHEMA, read_bed, region_sequences
from motifshift.formats.genome.genome_file import Genome
from motifshift.formats.text.source import Source
from motifshift.model.sequences import Locus, SequenceRecord

_PIECE = 1 << 24


@dataclass(frozen=True)
class SequenceRegions:
    table: pl.DataFrame
    genome: str | os.PathLike[str]

    @classmethod
    def read(cls, source: Source, genome: str | os.PathLike[str], width: int | None) -> Self:
        """With `width`, each summit or centre is base `width // 2 + 1` along its strand."""
        table = read_bed(source)
        if width:
            start, end, summit = pl.col("start"), pl.col("end"), pl.col("summit")
            minus = pl.col("strand").eq_missing("-").cast(pl.Int64)
            centre = pl.coalesce(start + summit, (start + end - minus) // 2)
            left = centre - (width - minus) // 2
            table = table.with_columns(start=left.clip(0), end=left + width)
        return cls(table, genome)

    @classmethod
    def whole(cls, path: str | os.PathLike[str]) -> Self:
        with Genome(path) as genome:
            rows = [(name, 0, end, name, None, None) for name, end in genome.contigs.items()]
        return cls(pl.DataFrame(rows, BED_SCHEMA, orient="row"), path)

    def records(self) -> Iterator[SequenceRecord]:
        rows = self.table.rows()
        for row, letters in self._letters(self.table.with_row_index(), stranded=True):
            chrom, start, _, name, strand, _ = rows[row]
            header = name or f"{chrom}:{start}-{start + len(letters)}"
            yield SequenceRecord(header, letters, locus=Locus(chrom, start, strand == "-"))

    def pieces(self) -> Iterator[tuple[bool, bytes]]:
        start, end = pl.col("start"), pl.col("end")
        cuts = pl.int_ranges(start, end.clip(start + 1, start + (1 << 32)), _PIECE)
        table = self.table.with_row_index().with_columns(start=cuts).explode("start")
        table = table.with_columns(end=pl.min_horizontal(end, start + _PIECE))
        last = None
        for row, letters in self._letters(table, stranded=False):
            yield row != last, letters
            last = row

    def _letters(self, table: pl.DataFrame, stranded: bool) -> Iterator[tuple[int, bytes]]:
        """The `index` and letters of each region that is on the genome."""
        numbered = table.with_columns(name=pl.col("index").cast(pl.String))
        with Genome(self.genome) as genome:
            for row, letters in region_sequences(numbered, genome, stranded=stranded):
                yield int(row), letters
