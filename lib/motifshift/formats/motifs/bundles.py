"""The files in a folder or a tar or zip archive, in order of name. Nothing is extracted."""

import lzma
import os
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, BinaryIO, cast

from motifshift.errors import InputError
from motifshift.formats.text.source import Source
from motifshift.model.motif import MAX_MOTIFS

MAX_ARCHIVE_BYTES = 1 << 30
_ZIP_STARTS = (b"PK\3\4", b"PK\5\6")
# zipfile raises RuntimeError for encryption and its subclass for an unknown compression.
_DAMAGE = (
    *(tarfile.TarError, zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError, KeyError),
)


def folder_files(folder: Path) -> Iterator[Path]:
    """The files at any depth, without hidden ones."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot be read: {error.strerror}", error.filename) from error

    files = [
        Path(parent, name)
        for parent, _, names in os.walk(folder, onerror=refuse)
        for name in names
        if not _is_hidden(Path(parent, name).relative_to(folder).as_posix())
    ]
    # A broken link stays, to be reported; a pipe or a device would never end.
    return (file for file in sorted(files, key=str) if file.is_file() or not file.exists())


def is_archive(source: Source) -> bool:
    return source.head.startswith(_ZIP_STARTS) or source.head[257:262] == b"ustar"


def read_members(source: Source, read: Callable[[Source], object]) -> None:
    """Call `read` on each file in an archive. Damage may show only while it reads."""
    with tempfile.SpooledTemporaryFile(16 << 20) as copy:
        for block in source.raw_blocks():
            copy.write(block)
            _check_size(copy.tell(), 0, source.name)
        copy.seek(0)
        members = _zip_members if source.head.startswith(_ZIP_STARTS) else _tar_members
        try:
            for name, stream in members(copy, source.name):
                if not _is_hidden(name):
                    read(Source(f"{source.name}/{name}", cast(BinaryIO, stream)))
        except _DAMAGE as error:
            message = f"is truncated or corrupt ({error}); copy or download it again"
            raise InputError(message, source.name) from error


def _zip_members(copy: IO[bytes], file: str) -> Iterator[tuple[str, IO[bytes]]]:
    with zipfile.ZipFile(copy) as archive:
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
        _check_size(sum(member.file_size for member in members), len(members), file)
        for member in sorted(members, key=lambda member: member.filename):
            with archive.open(member) as stream:
                yield member.filename, stream


def _tar_members(copy: IO[bytes], file: str) -> Iterator[tuple[str, IO[bytes]]]:
    with tarfile.open(fileobj=copy, mode="r:") as archive:
        members, size = [], 0
        for count, member in enumerate(archive):
            _check_size(size := size + member.size, count, file)
            members.append(member)
        # tarfile takes a damaged or missing header for the end of the archive.
        copy.seek(archive.offset)
        if copy.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise EOFError("the archive's end marker is missing")
        for member in sorted(members, key=lambda member: member.name):
            is_file = member.isfile() or member.islnk()
            if is_file and (stream := archive.extractfile(member)):
                yield member.name, stream


def _check_size(size: int, members: int, file: str) -> None:
    if size > MAX_ARCHIVE_BYTES or members > 2 * MAX_MOTIFS:
        limits = f"1 GB or {2 * MAX_MOTIFS:,} files"
        raise InputError(f"unpacks to over {limits}; give the motif files alone", file)


def _is_hidden(name: str) -> bool:
    parts = PurePosixPath(name).parts
    return any(part.startswith((".", "__MACOSX")) and part != ".." for part in parts)
