"""A temporary file for what must wait until the whole input has been seen."""

import pickle
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Generic, Self, TypeVar

import polars as pl

from motifshift.files import File

Item = TypeVar("Item")


class Spool(Generic[Item]):
    """Objects in, and the same out again in order. The file has no name, so nothing else can
    write to it, and nothing is left of it however the process ends."""

    def __init__(self, folder: File | None = None) -> None:
        self._folder, self._count = folder, 0

    def __enter__(self) -> Self:
        self._file = tempfile.TemporaryFile(prefix="motifshift-", dir=self._folder)
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._file.close()

    def append(self, item: Item) -> None:
        try:
            pickle.dump(item, self._file, pickle.HIGHEST_PROTOCOL)
            self._file.flush()
        except OSError as error:
            if self._folder:
                raise
            remedy = f"{error.strerror} in {tempfile.gettempdir()}, which TMPDIR can move"
            raise OSError(error.errno, remedy) from error
        self._count += 1

    def __iter__(self) -> Iterator[Item]:
        self._file.seek(0)
        for _ in range(self._count):
            yield pickle.load(self._file)


class FrameSpool(Spool[Any]):
    """Frames, which are compressed."""

    def append(self, item: pl.DataFrame) -> None:
        super().append(item.write_ipc(None, compression="lz4").getvalue())

    def __iter__(self) -> Iterator[pl.DataFrame]:
        return map(pl.read_ipc, super().__iter__())
