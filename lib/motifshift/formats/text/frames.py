"""Data frames and lists of strings, made fit for the readers of files."""

from collections.abc import Mapping

import polars as pl

from motifshift.errors import InputError, UsageError
from motifshift.files import Frame, Held


def as_polars(held: Held) -> pl.DataFrame:
    """A pandas frame is copied column by column, since polars would need pyarrow for its text."""
    frame = held.value
    if isinstance(frame, pl.DataFrame):
        return frame
    if not hasattr(frame, "iloc"):
        raise UsageError(f"{held} is a {type(frame).__name__}; give a file or a data frame")
    if named := [name for name in frame.index.names if name and name not in frame.columns]:
        frame = frame.reset_index(named)
    if len(set(map(str, frame.columns))) < len(frame.columns):
        raise InputError("has two columns of one name; rename or drop one", held)
    return pl.DataFrame(
        pl.Series(str(name), cells.to_numpy(object, na_value=None).tolist(), strict=False)
        for name, cells in frame.items()
    )


def as_text(held: Held) -> bytes:
    """A line for each string of a list, or a frame as TSV."""
    if not isinstance(held.value, Frame):
        lines = list(held.value)
        if isinstance(held.value, Mapping) or not all(isinstance(line, str) for line in lines):
            raise UsageError(f"{held} must be one file, a data frame, or a list of strings")
        return "".join(line.rstrip("\n") + "\n" for line in lines).encode()
    frame = as_polars(held)
    frame = frame.select(map(_cells, frame))
    if frame.width and len(rows := frame.to_series().str.starts_with("#").arg_true()):
        raise InputError(f"row {rows[0] + 1} starts with #, which marks a comment; change it", held)
    is_named = not all(name.removeprefix("column_").isdecimal() for name in frame.columns)
    return frame.write_csv(separator="\t", include_header=is_named).encode()


def _cells(column: pl.Series) -> pl.Series:
    """A list, such as of several ALT alleles, is joined by commas."""
    if column.dtype == pl.List(pl.String):
        return column.list.join(",")
    if column.dtype.is_nested() or column.dtype in (pl.Object, pl.Binary, pl.Duration):
        return pl.Series(column.name, map(str, column.to_list()), pl.String)
    return column.cast(pl.String)
