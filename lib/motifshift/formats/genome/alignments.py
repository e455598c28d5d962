"""Alignments: MAF, or FASTA in blocks that open with `>>`. The first row is the one searched.

Biopython does not know those blocks, and its errors in MAF name no line.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from motifshift.errors import InputError
from motifshift.formats.genome.fasta import (
    BASE_LETTERS,
    GAP_LETTERS,
    fasta_records,
    not_a_base,
    write_fasta,
)
from motifshift.formats.text.source import Source
from motifshift.model.sequences import Locus, SequenceRecord

_AlignedRows = Sequence[tuple[str, bytes]]


def read_fasta_blocks(source: Source) -> Iterator[SequenceRecord]:
    rows: list[tuple[str, bytes]] = []
    for header, letters in fasta_records(source, gaps=True):
        if header.startswith(">"):
            if rows:
                yield _record(rows)
            rows = [(header[1:].strip(), letters)]
        elif len(letters) == len(rows[0][1]):
            rows.append((header, letters))
        else:
            raise InputError(
                f"{header[:60]!r} has {len(letters)} columns and the first row of its block has "
                f"{len(rows[0][1])}; align them, and open each block with >>",
                source.name,
            )
    if rows:
        yield _record(rows)


def write_record(record: SequenceRecord, stream: BinaryIO, *, as_block: bool) -> None:
    """Write FASTA, or a `>>` block with a column for each base of the first row."""
    write_fasta(">" * as_block + record.header, record.letters, stream)
    for header, letters in record.relatives:
        write_fasta(header, letters, stream)


def read_maf(source: Source) -> Iterator[SequenceRecord]:
    """Blocks that follow one another on the first species' chromosome are joined into one."""
    joined: list[_Block] = []
    for block in _maf_blocks(source):
        if joined and not block.follows(joined[-1]):
            yield _join(joined)
            joined = []
        joined.append(block)
    if joined:
        yield _join(joined)


@dataclass(frozen=True)
class _Block:
    """A MAF block, placed by its first row. `start` counts along that row's strand."""

    source: str
    start: int
    size: int
    strand: str
    source_size: int
    rows: list[tuple[str, bytes]]

    def follows(self, last: "_Block") -> bool:
        same_strand = (self.source, self.strand) == (last.source, last.strand)
        return same_strand and self.start == last.start + last.size


def _maf_blocks(source: Source) -> Iterator[_Block]:
    block = None
    for number, line in source.lines():
        kind, *fields = line.replace('"', " ").split() or ["#"]
        if kind == "a":
            if block:
                yield block
            block = None
        elif kind == "s":
            row = _maf_row(fields, source, number)
            if block is None:
                block = row
            elif len(row.rows[0][1]) == len(block.rows[0][1]):
                block.rows.extend(row.rows)
            else:
                raise InputError("has rows of unequal length in one block", source.name, number)
        elif kind not in ("i", "e", "q", "track") and not kind.startswith("#"):
            raise InputError(f"{kind[:20]!r} does not open a MAF line", source.name, number)
    if block:
        yield block


def _maf_row(fields: list[str], source: Source, number: int) -> _Block:
    numbers = [*fields[1:3], *fields[4:5]]
    if (
        len(fields) != 6
        or fields[3] not in ("+", "-")
        or not all(field.isdecimal() and len(field) < 15 for field in numbers)
    ):
        message = "expected 's', a name, start, size, strand, the source's size and the letters"
        raise InputError(message, source.name, number)
    name, letters = fields[0], fields[5].encode()
    start, size, source_size = map(int, numbers)
    if wrong := letters.translate(None, BASE_LETTERS + GAP_LETTERS):
        raise InputError(not_a_base(wrong), source.name, number)
    if (bases := len(letters.translate(None, GAP_LETTERS))) != size:
        message = f"declares {size} bases and holds {bases}; the file may be truncated"
        raise InputError(message, source.name, number)
    if start + size > source_size:
        raise InputError(f"runs past the {source_size} bases of {name[:60]}", source.name, number)
    return _Block(name, start, size, fields[3], source_size, [(name.partition(".")[0], letters)])


def _join(blocks: Sequence[_Block]) -> SequenceRecord:
    """One record. A species has gaps where a block lacks it, and its first row where it has two."""
    others = [dict(block.rows[:0:-1]) for block in blocks]
    first, size = blocks[0], sum(block.size for block in blocks)
    start = first.start if first.strand == "+" else first.source_size - first.start - size
    locus = Locus(first.source.split(".", 1)[-1], start, first.strand == "-")
    own = [block.rows[0][1] for block in blocks]
    rows = [(f"{locus.chrom}:{start}-{start + size}", b"".join(own))]
    for species in dict.fromkeys(name for block in blocks for name, _ in block.rows[1:]):
        parts = (row.get(species, b"-" * len(text)) for row, text in zip(others, own, strict=True))
        rows.append((species, b"".join(parts)))
    return _record(rows, locus)


def _record(rows: _AlignedRows, locus: Locus | None = None) -> SequenceRecord:
    """The rows, less the columns in which the first has a gap."""
    kept = ~np.isin(np.frombuffer(rows[0][1], np.uint8), list(GAP_LETTERS))
    first, *others = ((name, np.frombuffer(text, np.uint8)[kept].tobytes()) for name, text in rows)
    return SequenceRecord(*first, tuple(others), locus)
