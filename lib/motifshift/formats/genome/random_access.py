"""Random access to the bytes of a plain or a bgzipped file.

Reads go through `pread`, never a memory map, whose pages would count as the job's memory.
pysam unpacks a block again on every visit, and so takes twice as long for unsorted variants.
"""

import os
import tempfile
import zlib
from bisect import bisect_right
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

import numpy as np

from motifshift.errors import InputError
from motifshift.formats.text.source import BGZF_END

_LARGEST_BLOCK = 1 << 16


class PlainBytes:
    """An open file."""

    def __init__(self, stream: IO[bytes]) -> None:
        stream.flush()
        self._descriptor = stream.fileno()
        self.size = os.fstat(self._descriptor).st_size

    def read(self, start: int, end: int) -> bytes:
        return os.pread(self._descriptor, max(min(end, self.size) - start, 0), start)

    def read_all(self, starts: list[int], ends: list[int]) -> bytes:
        read, descriptor = os.pread, self._descriptor
        return b"".join([read(descriptor, b - a, a) for a, b in zip(starts, ends, strict=True)])


class BgzfBytes:
    """The unpacked bytes of a bgzipped file, found through its .gzi index.

    A block that is needed again is kept unpacked in a temporary file, so that unsorted variants
    do not unpack the genome over and over.
    """

    def __init__(self, packed: PlainBytes, index: Path, name: str, opened: ExitStack) -> None:
        self._packed, self._name = packed, name
        self._damaged = f"is truncated or corrupt, or {index} is out of date; copy both again"
        stored = index.read_bytes()
        pairs = np.frombuffer(stored[8:][: (len(stored) - 8) // 16 * 16], "<u8").reshape(-1, 2)
        self._offsets: list[int] = [0, *pairs[:, 0].tolist(), packed.size]
        self._starts: list[int] = [0, *pairs[:, 1].tolist()]
        in_order = self._offsets == sorted(self._offsets) and self._starts == sorted(self._starts)
        if not in_order or packed.read(packed.size - len(BGZF_END), packed.size) != BGZF_END:
            raise InputError(self._damaged, name)
        self.size = self._starts[-1] + len(self._unpack(len(self._starts) - 1))
        self._starts.append(self.size)
        self._scratch = opened.enter_context(tempfile.TemporaryFile()).fileno()  # noqa: SIM115
        self._met: set[int] = set()
        self._kept: set[int] = set()
        self._latest = (-1, b"")

    def read(self, start: int, end: int) -> bytes:
        pieces = []
        block = bisect_right(self._starts, start) - 1
        while start < min(end, self.size):
            origin, stop = self._starts[block], min(end, self._starts[block + 1])
            if block in self._kept:
                pieces.append(os.pread(self._scratch, stop - start, start))
            else:
                pieces.append(self._block(block)[start - origin : stop - origin])
            start, block = stop, block + 1
        return b"".join(pieces)

    def read_all(self, starts: Iterable[int], ends: Iterable[int]) -> bytes:
        return b"".join(map(self.read, starts, ends))

    def _block(self, block: int) -> bytes:
        if self._latest[0] != block:
            data = self._unpack(block)
            if len(data) != self._starts[block + 1] - self._starts[block]:
                raise InputError(self._damaged, self._name)
            self._latest = block, data
            # A full temporary folder only makes reading slower.
            with suppress(OSError):
                start = self._starts[block]
                if block in self._met and os.pwrite(self._scratch, data, start) == len(data):
                    self._kept.add(block)
            self._met.add(block)
        return self._latest[1]

    def _unpack(self, block: int) -> bytes:
        start, end = self._offsets[block : block + 2]
        packed = self._packed.read(start, min(end, start + _LARGEST_BLOCK))
        try:
            return zlib.decompress(packed, zlib.MAX_WBITS | 16, _LARGEST_BLOCK)
        except zlib.error as error:
            raise InputError(self._damaged, self._name) from error


def temporary_copy(blocks: Iterable[bytes], opened: ExitStack) -> PlainBytes:
    """The blocks in a nameless file, which goes away even if the process is killed."""
    stream = opened.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    stream.writelines(blocks)
    return PlainBytes(stream)
