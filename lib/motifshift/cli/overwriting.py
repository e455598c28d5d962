"""A tool's files, checked before it starts: no output may replace an input or another output."""

import os
import re
import sys
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from stat import S_ISDIR, S_ISREG
from typing import Any

from motifshift.cli.option import Field, Reads, Writes, as_list
from motifshift.errors import UsageError
from motifshift.files import STREAMS

_INDEXES = (".fai", ".gzi")


def check_files(fields: Sequence[Field], values: Mapping[str, Any]) -> None:
    """Files are compared by identity, so links and other spellings of a path hide nothing."""
    inputs = (values[field.name] for field in fields if isinstance(field.option, Reads))
    if [str(name) for value in inputs for name in as_list(value)].count("-") > 1:
        raise UsageError("only one file can come from standard input")
    # For each file: the option that names it, and whether that only appends to it, as a stream.
    owners: dict[Hashable, tuple[str, bool]] = {}
    for field in sorted(fields, key=lambda field: isinstance(field.option, Writes)):
        value, option = values[field.name], field.option
        names = [name for name in as_list(value) if isinstance(name, str | os.PathLike) and name]
        if isinstance(option, Reads):
            files = (file for name in names for file in _files_read(name))
            owners |= {key: (field.flag, False) for key in map(_identity, files) if key}
        elif isinstance(option, Writes):
            # Standard output, where results go by default, may be a file too.
            is_default = field.name == "output" and not (names or values.get("as_frame"))
            for name in ["-"] if is_default else names:
                appends = str(name) == "-" or str(name).startswith(STREAMS)
                for key in filter(None, map(_identity, _files_written(name, option))):
                    flag, also_appends = owners.setdefault(key, (field.flag, appends))
                    if flag != field.flag and not (appends and also_appends):
                        file = "a file in " * bool(option.fills) + str(name)
                        both = f"{field.flag} and {flag} are both {file}"
                        raise UsageError(f"{both}; name another output")


def _files_read(name: str | os.PathLike[str]) -> Iterator[Any]:
    if (path := Path(name)) == Path("-"):
        yield sys.stdin
    elif os.path.isdir(path):  # noqa: PTH112 (unlike Path's, it never raises)
        yield from (file for file in path.rglob("*") if not file.is_dir())
    else:
        indexes = (
            Path(f"{each}{end}") for each in (path, os.path.realpath(path)) for end in _INDEXES
        )
        yield from filter(os.path.exists, [path, *indexes])


def _files_written(name: str | os.PathLike[str], option: Writes) -> Iterator[Any]:
    yield sys.stdout if (path := Path(name)) == Path("-") else path
    if option.fills:
        with suppress(OSError):
            yield from (file for file in path.iterdir() if re.fullmatch(option.fills, file.name))


def _identity(file: Any) -> Hashable:
    """Of a path or an open stream. None for a pipe or a device, which cannot be replaced."""
    try:
        status = file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
    except (OSError, ValueError, AttributeError):
        return os.path.realpath(file) if isinstance(file, Path) else None
    is_stored = S_ISREG(status.st_mode) or S_ISDIR(status.st_mode)
    return (status.st_dev, status.st_ino) if is_stored else None
