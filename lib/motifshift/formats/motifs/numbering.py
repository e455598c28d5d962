"""The numbers that R, pandas and spreadsheets put above a matrix and beside it."""

import re

import numpy as np

from motifshift.formats.motifs.raw_motif import RawMotif

_PREFIX = re.compile(r"^(?:[VXP]|pos(?:ition)?|col(?:umn)?)[._]?(?=\d)", re.IGNORECASE)
_R_INDEX = re.compile(r"\[(?:,(\d+)|(\d+),)\]")


def without_r_brackets(line: str) -> str:
    """R prints [,1] above a column and [1,] beside a row."""
    return _R_INDEX.sub(r"\1\2 ", line) if line.startswith("[") else line


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    numbers = [cell.removesuffix(".0").lstrip("0") or "0" for cell in cells]
    if not numbers or numbers[0] not in ("0", "1"):
        return False
    return numbers == [str(n + int(numbers[0])) for n in range(len(cells))]


def numbered_columns(cells: list[str]) -> int:
    """How many columns a line such as `V1 V2 V3` or `base 1 2 3` numbers. Other text gives 0."""
    numbers = [_PREFIX.sub("", cell) for cell in cells]
    if len(numbers) > 1 and counts_up(numbers):
        return len(numbers)
    return len(numbers) - 1 if len(numbers) > 3 and counts_up(numbers[1:]) else 0


def starts_with_column_numbers(record: RawMotif, labels: list[str]) -> bool:
    """Whether a first row of 0, 1, 2, ... or 1, 2, 3, ... cannot be a row of the matrix."""
    first, *rest = record.rows
    if labels[0] or len(rest) < 2 or not counts_up(first):
        return False
    if all(labels[1:]) or has_row_numbers(rest, len(first)):
        return True
    if len(first) not in (4, 16):
        return len(rest) in (4, 16) and not counts_up([row[0] for row in record.rows])
    values = record.numbers()
    if values[1:].min() < 0 or values[1:].max() <= 1:
        return True
    own, totals = values[0].sum(), values[1:].sum(axis=1)
    if len(values) == 4 and np.ptp(values.sum(axis=0)) <= 0.1 * values.sum(axis=0).max():
        return False  # the counts of A
    # Four rows that are left may be bases, whose totals differ.
    if totals.mean() > 3 * own:
        return True
    if np.ptp(totals) == 0 and abs(totals[0] - own) > 1:
        raise record.error(
            "starts with a row that may be counts or the columns' numbers; "
            "put A, C, G and T above the columns",
            record.lines[0],
        )
    return False


def has_row_numbers(rows: list[list[str]], columns: int) -> bool:
    """Whether each row has its own number before one cell for each column."""
    return all(len(row) == columns + 1 for row in rows) and counts_up([row[0] for row in rows])
