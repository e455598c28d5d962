"""Output files that appear whole, and together, or not at all."""

import gzip
import os
import secrets
import shutil
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from types import TracebackType
from typing import BinaryIO, Self, cast

from motifshift.errors import InputError, UsageError


class Outputs:
    """The files of one run. Each is written under a hidden name and renamed when all are done.

    Open them before the work starts, so that a path that cannot be written fails at once.
    """

    def __init__(self) -> None:
        self._streams = ExitStack()
        self._staged: dict[Path, Path] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            if error is None:
                self._streams.close()
                for target, staged in self._staged.items():
                    _put_in_place(staged, target)
            else:
                with suppress(OSError):
                    self._streams.__exit__(kind, error, traceback)
        finally:
            for staged in self._staged.values():
                staged.unlink(missing_ok=True)

    def open(self, path: str | os.PathLike[str] | None) -> BinaryIO:
        """A stream to `path`, gzipped if it ends in .gz. None and `-` are standard output."""
        if path is None or str(path) == "-":
            self._streams.callback(sys.stdout.buffer.flush)
            return sys.stdout.buffer
        try:
            stream = self._open_file(Path(path))
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", path) from error
        if Path(path).suffix != ".gz":
            return stream
        # With no name or time in the header, equal results are equal files.
        packed = gzip.GzipFile("", "wb", compresslevel=1, fileobj=stream, mtime=0)
        return cast(BinaryIO, self._streams.enter_context(packed))

    def _open_file(self, path: Path) -> BinaryIO:
        if str(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/")) or (
            path.exists() and not path.is_file()
        ):
            return self._streams.enter_context(path.open("ab"))
        target = path.resolve()
        if target in self._staged:
            raise UsageError(f"{path} is named for two outputs; give each its own file")
        folder = target.parent
        if not os.access(folder, os.W_OK) and os.access(target, os.W_OK):
            folder = Path(tempfile.gettempdir())
        staged = folder / f".{target.name[:100]}.{secrets.token_hex(4)}.partial"
        stream = self._streams.enter_context(staged.open("xb"))
        self._staged[target] = staged
        return stream


def _put_in_place(staged: Path, target: Path) -> None:
    if staged.parent == target.parent:
        staged.replace(target)
    else:
        # A job runner made the file for us in a folder that we may not write to.
        shutil.copyfile(staged, target)
