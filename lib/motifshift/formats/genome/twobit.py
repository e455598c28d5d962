"""UCSC's 2bit format, versions 0 and 1.

Biopython's reader walks a contig's whole list of masked blocks on each call, which is too slow
for millions of short stretches.
"""

from contextlib import ExitStack
from functools import lru_cache

import numpy as np

from motifshift.arrays import Flags, Ints
from motifshift.errors import InputError
from motifshift.formats.genome.random_access import PlainBytes, temporary_copy
from motifshift.formats.text.source import Source, decode
from motifshift.model.ragged import starts_of

BYTE_ORDERS = {b"\x43\x27\x41\x1a": "<", b"\x1a\x41\x27\x43": ">"}

_CORRUPT = "is a truncated or corrupt 2bit file; copy or download it again"
_DIGITS = np.arange(256)[:, None] >> np.array([6, 4, 2, 0]) & 3
_FOUR_LETTERS = np.frombuffer(b"TCAG", np.uint8)[_DIGITS].view(np.uint32).ravel()


class TwoBit:
    """Four bases to a byte, with lists of the blocks that are N and those in lower case."""

    def __init__(self, source: Source, opened: ExitStack) -> None:
        self._name = source.name
        self._order = BYTE_ORDERS[source.head[:4]]
        if source.path and not source.is_compressed:
            self._data = PlainBytes(opened.enter_context(source.path.open("rb")))
        else:
            self._data = temporary_copy(source.raw_blocks(), opened)
        version, count = self._numbers(4, 2).tolist()
        if version > 1:
            raise InputError(f"has 2bit version {version}; convert it to FASTA", self._name)
        self.names: list[str] = []
        records, at = [], 16
        for _ in range(count):
            size = int(self._numbers(at, 1, 1)[0])
            self.names.append(decode(self._data.read(at + 1, at + 1 + size)))
            records.append(self._record(int(self._numbers(at + 1 + size, 1, 4 << version)[0])))
            at += 1 + size + (4 << version)
        self._records = np.array(records, np.int64).reshape(-1, 4)
        self.lengths: Ints = self._records[:, 0]
        self._blocks = lru_cache(4)(self._read_blocks)

    def read(self, contigs: Ints, starts: Ints, ends: Ints) -> bytes:
        cuts = np.flatnonzero(np.diff(contigs)) + 1
        groups = zip(*(np.split(array, cuts) for array in (contigs, starts, ends)), strict=True)
        return b"".join(self._read_contig(int(on[0]), low, high) for on, low, high in groups)

    def _read_contig(self, contig: int, starts: Ints, ends: Ints) -> bytes:
        _, unknown, masked, bases = self._records[contig].tolist()
        first, last = starts // 4, (ends + 3) // 4
        packed = self._data.read_all((bases + first).tolist(), (bases + last).tolist())
        letters = _FOUR_LETTERS.take(np.frombuffer(packed, np.uint8)).view(np.uint8)
        np.putmask(letters, _covered(self._blocks(unknown), first * 4, last * 4), ord("N"))
        letters |= _covered(self._blocks(masked), first * 4, last * 4).view(np.uint8) * np.uint8(32)
        places = starts_of(4 * (last - first))[:-1] + starts % 4
        whole = letters.tobytes()
        spans = zip(places.tolist(), (places + ends - starts).tolist(), strict=True)
        return b"".join([whole[start:end] for start, end in spans])

    def _record(self, at: int) -> tuple[int, int, int, int]:
        """A contig's length, and the offsets of its two lists of blocks and of its bases."""
        length, unknown = self._numbers(at, 2).tolist()
        masked = at + 8 + 8 * unknown
        bases = masked + 8 + 8 * int(self._numbers(masked, 1)[0])
        if bases + (length + 3) // 4 > self._data.size:
            raise InputError(_CORRUPT, self._name)
        return length, at + 4, masked, bases

    def _read_blocks(self, at: int) -> Ints:
        """The first block's start and end, then the second's, and so on."""
        starts, sizes = self._numbers(at + 4, 2 * int(self._numbers(at, 1)[0])).reshape(2, -1)
        edges = np.stack([starts, starts + sizes], axis=1).ravel()
        if (np.diff(edges) < 0).any():
            raise InputError(_CORRUPT, self._name)
        return edges

    def _numbers(self, at: int, count: int, size: int = 4) -> Ints:
        if not 0 <= at <= self._data.size - count * size:
            raise InputError(_CORRUPT, self._name)
        stored = self._data.read(at, at + count * size)
        return np.frombuffer(stored, f"{self._order}u{size}").astype(np.int64)


def _covered(edges: Ints, starts: Ints, ends: Ints) -> Flags:
    """For each base of the stretches, end to end: is it inside a block?"""
    first, last = np.searchsorted(edges, starts, "right"), np.searchsorted(edges, ends, "right")
    # Edges cut a stretch into pieces; a piece is inside after an odd number of them.
    counts = last - first + 1
    passed = np.repeat(first - starts_of(counts)[:-1], counts) + np.arange(counts.sum())
    low, high = np.repeat(starts, counts), np.repeat(ends, counts)
    if len(edges):
        low = np.where(passed > 0, np.maximum(low, edges[passed - 1]), low)
        following = edges.take(passed, mode="clip")
        high = np.where(passed < len(edges), np.minimum(high, following), high)
    return np.repeat(passed % 2 == 1, high - low)
