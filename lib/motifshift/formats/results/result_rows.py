"""The testers' rows, made ready for their file. This is the part of writing that threads share."""

import io
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import DTypeLike, NDArray

from motifshift.analyses.variants.rows import ColumnPart, Lines, Picks, Rows
from motifshift.arrays import Codes, Floats, Ints
from motifshift.formats.text.table_writer import TableFile, Tsv, write_rows
from motifshift.kernels.tsv import REAL, SLACK, TEXT, WHOLE, WIDEST_NUMBER, write_tsv


def ready_for(table: TableFile, rows: Rows) -> pl.DataFrame | Tsv:
    return as_tsv(rows) if table.takes_text else rows.frame()


def as_tsv(rows: Rows) -> Tsv:
    kinds = [_kind_of(part) for part in rows.parts.values()]
    columns: dict[int, list[Floats | Ints]] = {REAL: [], WHOLE: [], TEXT: []}
    texts: list[Codes] = []
    starts, room = [np.zeros(1, np.int64)], WIDEST_NUMBER * rows.count * len(kinds) + SLACK
    for kind, part in zip(kinds, rows.parts.values(), strict=True):
        if isinstance(part, Picks | Lines):
            texts.append(_text_of(part.table) if isinstance(part, Picks) else part.text)
            ends = np.flatnonzero(texts[-1] == ord("\n")) + 1
            picked = part.rows if isinstance(part, Picks) else np.arange(rows.count)
            room += np.diff(ends, prepend=0).take(picked).sum()
            part = picked.astype(np.int64, copy=False) + (sum(map(len, starts)) - 1)
            starts.append(ends + sum(map(len, texts[:-1])))
        columns[kind].append(part)

    def stacked(kind: int, dtype: DTypeLike) -> NDArray[Any]:
        return np.array(columns[kind], dtype).reshape(len(columns[kind]), rows.count)

    numbers = stacked(REAL, np.float64), stacked(WHOLE, np.int64), stacked(TEXT, np.int64)
    text, out = np.concatenate([*texts, np.zeros(SLACK, np.uint8)]), np.empty(room, np.uint8)
    length = write_tsv(np.array(kinds), *numbers, text, np.concatenate(starts), out)
    return Tsv(out[:length].data, rows.count)


def _kind_of(part: ColumnPart) -> int:
    if isinstance(part, Picks | Lines):
        return TEXT
    return REAL if part.dtype.kind == "f" else WHOLE


def _text_of(table: pl.DataFrame) -> Codes:
    stream = io.BytesIO()
    write_rows(table, stream)
    return np.frombuffer(stream.getvalue(), np.uint8)
