"""FASTA genomes: read in place where the lines allow it, and from a temporary copy otherwise.

pysam writes an index beside a file that has none, and reads wrong bases through an outdated one.
"""

import logging
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from motifshift.arrays import Ints
from motifshift.errors import InputError
from motifshift.formats.genome.fasta import fasta_pieces
from motifshift.formats.genome.random_access import BgzfBytes, PlainBytes, temporary_copy
from motifshift.formats.text.source import Source, decode

_BLOCK = 1 << 18
_LONGEST_TITLE = 1 << 12
_ENTRIES_CHECKED = 200
_WORTH_A_HINT = 100 << 20

log = logging.getLogger(__name__)


class IndexEntry(NamedTuple):
    """A line of a .fai index."""

    name: str
    length: int
    offset: int
    line_bases: int
    line_bytes: int

    @property
    def end(self) -> int:
        lines, rest = divmod(max(self.length - 1, 0), max(self.line_bases, 1))
        return self.offset + lines * self.line_bytes + rest + (self.length > 0)


class Fasta:
    """Bytes in which each contig has lines of one length."""

    def __init__(self, data: PlainBytes | BgzfBytes, entries: list[IndexEntry], name: str) -> None:
        self._data, self._name = data, name
        self.names = [entry.name for entry in entries]
        table = np.array([entry[1:] for entry in entries], np.int64).reshape(-1, 4)
        self.lengths: Ints = table[:, 0]
        self._layouts = table[:, 1:]

    def read(self, contigs: Ints, starts: Ints, ends: Ints) -> bytes:
        offsets, line_bases, line_bytes = self._layouts[contigs].T
        lines, rest = np.divmod([starts, ends], np.maximum(line_bases, 1))
        letters = self._data.read_all(*(offsets + lines * line_bytes + rest).tolist())
        letters = letters.replace(b"\n", b"").replace(b"\r", b"")
        if len(letters) != (ends - starts).sum():
            raise InputError("does not match its .fai index; delete or remake that", self._name)
        return letters


def open_fasta(source: Source, opened: ExitStack) -> Fasta:
    if source.path and source.head.startswith(b">"):
        plain = PlainBytes(opened.enter_context(source.path.open("rb")))
        fai, gzi = _beside(source.path, ".fai"), _beside(source.path, ".gzi")
        if not source.is_compressed:
            if entries := (fai and _read_index(fai, plain, source.name)) or _scan(plain):
                return Fasta(plain, entries, source.name)
        elif fai and gzi and source.is_bgzf:
            unpacked = BgzfBytes(plain, gzi, source.name, opened)
            if entries := _read_index(fai, unpacked, source.name):
                return Fasta(unpacked, entries, source.name)
    if source.path and source.path.stat().st_size > _WORTH_A_HINT:
        log.info("unpacking %s; an indexed bgzip or plain FASTA file is read in place", source.name)
    return _copy(source, opened)


def _beside(path: Path, suffix: str) -> Path | None:
    """An index beside the file or, if that is a link, beside its target."""
    candidates = (Path(f"{place}{suffix}") for place in (path, path.resolve()))
    return next((candidate for candidate in candidates if candidate.is_file()), None)


def _read_index(index: Path, data: PlainBytes | BgzfBytes, name: str) -> list[IndexEntry] | None:
    """The entries of a .fai file, or None if it is not an index of `data`."""
    try:
        rows = [line.split("\t") for line in decode(index.read_bytes()).splitlines()]
        entries = [IndexEntry(row[0], *map(int, row[1:5])) for row in rows]
    except (OSError, TypeError, ValueError):
        return None
    if not entries or not all(0 <= number < 1 << 48 for entry in entries for number in entry[1:]):
        return None
    if any(entry.line_bytes - entry.line_bases not in (0, 1, 2) for entry in entries):
        return None
    step = len(entries) // _ENTRIES_CHECKED + 1
    for entry in entries[::step]:
        before = data.read(max(entry.offset - _LONGEST_TITLE, 0), entry.offset)
        title = before[:-1].rpartition(b"\n")[2]
        if entry.offset <= data.size and not (before[-1:] == b"\n" and _name(title) == entry.name):
            return None
    end = max(entry.end for entry in entries)
    if end > data.size:
        message = f"is shorter than {index} says: it is truncated, or that index is out of date"
        raise InputError(f"{message}; copy the genome again, or delete the index", name)
    return None if data.read(end, end + _BLOCK).strip() else entries


def _scan(data: PlainBytes) -> list[IndexEntry] | None:
    """Index a plain file. None if its lines are too uneven to be found by arithmetic."""
    marks = []
    for start in range(0, data.size, _BLOCK):
        block, at = data.read(start, start + _BLOCK), -1
        while (at := block.find(b">", at + 1)) >= 0:
            if start + at == 0 or data.read(start + at - 1, start + at) == b"\n":
                marks.append(start + at)
    entries = []
    for start, end in pairwise([*marks, data.size]):
        title, newline, _ = data.read(start, min(end, start + _LONGEST_TITLE)).partition(b"\n")
        if not newline or b"\0" in title or b"\r" in title[:-1]:
            return None
        if not (entry := _measure(data, _name(title), start + len(title) + 1, end)):
            return None
        entries.append(entry)
    return entries


def _measure(data: PlainBytes, name: str, start: int, end: int) -> IndexEntry | None:
    """The entry of the sequence between two offsets, if all its lines but the last are alike."""
    tail = data.read(max(start, end - _LONGEST_TITLE), end)
    end -= len(tail) - len(tail.rstrip())
    line, newline, _ = data.read(start, min(end, start + _BLOCK)).partition(b"\n")
    ending = b"\r\n" if line.endswith(b"\r") else newline
    line_bytes = len(line) + 1 if newline else _BLOCK
    line_bases = line_bytes - len(ending)
    length, step = 0, _BLOCK // line_bytes * line_bytes
    for at in range(start, end, step):
        block = np.frombuffer(data.read(at, min(at + step, end)), np.uint8)
        ends = [block[line_bases + i :: line_bytes] == byte for i, byte in enumerate(ending)]
        blanks = int(np.count_nonzero(block <= ord(" ")))
        if blanks != sum(map(len, ends)) or not all(found.all() for found in ends):
            return None
        length += len(block) - blanks
    return IndexEntry(name, length, start, line_bases, line_bytes) if line_bases else None


def _copy(source: Source, opened: ExitStack) -> Fasta:
    """Unpack the bare sequence into a temporary file."""
    names: list[str] = []
    offsets: list[int] = []

    def letters() -> Iterator[bytes]:
        written = 0
        for header, piece in fasta_pieces(source, allowed=None):
            if header is not None:
                names.append("".join(header.split()[:1]))
                offsets.append(written)
            written += len(piece)
            yield piece

    data = temporary_copy(letters(), opened)
    spans = zip(names, pairwise([*offsets, data.size]), strict=True)
    entries = [IndexEntry(name, end - start, start, 1, 1) for name, (start, end) in spans]
    return Fasta(data, entries, source.name)


def _name(title: bytes) -> str:
    return "".join(decode(title[1:]).split()[:1])
