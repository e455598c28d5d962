"""Names for what can be given where a file is asked for."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable


@runtime_checkable
class Frame(Protocol):
    """A data frame of polars or pandas."""

    @property
    def columns(self) -> Any: ...


@runtime_checkable
class BiopythonMotif(Protocol):
    @property
    def counts(self) -> Any: ...


@dataclass(frozen=True, eq=False)
class Held:
    """An object that a Python caller gave in place of a file, and its name in messages."""

    name: str
    value: Any

    def __str__(self) -> str:
        return self.name


# Outputs with these names are appended to, and never replaced.
STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/")

File = str | os.PathLike[str]
Input = File | Held

# What a tool returns: with `as_frame`, its table. polars takes too long to import for `--help`.
if TYPE_CHECKING:
    import polars as pl

    Returned = pl.DataFrame | None
else:
    Returned = Frame | None
