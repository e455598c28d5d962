"""A motif as a reader found it, and the checks that every format shares."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import PurePath

import numpy as np

from motifshift.arrays import Floats
from motifshift.errors import InputError
from motifshift.formats.motifs import KindName
from motifshift.formats.motifs.fields import NOT_DNA, PAIRS
from motifshift.model.motif import MAX_LENGTH, MIN_LENGTH, MatrixKind, Motif

LARGEST_COUNT = 1e15
LARGEST_WEIGHT = 1e6
_PROTEIN_LETTERS = 20
_ENDINGS = re.compile(r"(\.[A-Za-z][A-Za-z0-9]{1,8})?(\.(gz|bgz|bz2|xz))?$")


@dataclass
class RawMotif:
    """A reader fills `rows` with text, and sets `matrix` with a row for each position.

    `lines` has the line of each row of `matrix`; `kind` is what the format says it holds.
    """

    file: str
    line: int | None = None
    id: str = ""
    name: str = ""
    kind: MatrixKind | None = None
    sites: float | None = None
    log10_e_value: float | None = None
    annotated: bool = False
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    matrix: Floats = field(default_factory=lambda: np.empty((0, 4)))

    @property
    def label(self) -> str:
        """The id, or else the name, or else the file's name without its endings."""
        label = self.id or self.name or _ENDINGS.sub("", PurePath(self.file).name)
        return "_".join(_printable(label).split()) or "motif"

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"motif {self.label[:80]} {problem}", self.file, line or self.line)

    def add_row(self, fields: list[str], line: int) -> None:
        if len(self.rows) > MAX_LENGTH:
            raise self.error(f"has over {MAX_LENGTH} columns, the limit; trim or remove it")
        self.rows.append(fields)
        self.lines.append(line)

    def set_sites(self, text: str | None, line: int) -> None:
        """Take a site count. Zero is what some programs write for none."""
        if text is not None:
            sites = self._number(text, line)
            if not (sites == 0 or 1e-6 <= sites <= LARGEST_COUNT):
                raise self.error(f"has a site count of {text[:20]}; correct or remove it", line)
            self.sites = sites or None

    def check_widths(self, width: int | None) -> None:
        """There must be rows, each with `width` cells, or else with as many as the rest."""
        if not self.rows:
            raise self.error("has a header but no matrix; complete or remove it")
        widths = list(map(len, self.rows))
        if set(widths) != {width or widths[0]}:
            raise self._ragged(widths, width or Counter(widths).most_common(1)[0][0])

    def numbers(self, width: int | None = None) -> Floats:
        """`rows` as finite numbers."""
        self.check_widths(width)
        try:
            values = np.array(self.rows, float)
        except ValueError:
            values = self._spelled_numbers()
        if not np.isfinite(values).all():
            row, column = np.argwhere(~np.isfinite(values))[0]
            raise self._not_a_number(self.rows[row][column], self.lines[row])
        return values

    def motif(self, kind: KindName | None) -> Motif:
        """The checked motif. `kind` overrides both the format and the look of the numbers."""
        matrix = np.ascontiguousarray(self.matrix)
        length = len(matrix) + (matrix.shape[1] == len(PAIRS))
        if not MIN_LENGTH <= length <= MAX_LENGTH:
            limits = f"{MIN_LENGTH} to {MAX_LENGTH}"
            raise self.error(f"has a length of {length}; the limits are {limits} columns")
        lowest, highest = matrix.min(), matrix.max()
        if max(highest, -lowest) > LARGEST_COUNT:
            raise self.error(f"has a number beyond {LARGEST_COUNT:g}; scale it down")
        found = MatrixKind(kind) if kind else self.kind or self._guess_kind(lowest, highest)
        if found is not MatrixKind.WEIGHTS:
            self._check_frequencies(found, lowest)
        elif max(highest, -lowest) > LARGEST_WEIGHT:
            raise self.error(f"has a weight beyond {LARGEST_WEIGHT:g}; scale it down")
        sites = self.sites if found is MatrixKind.PROBABILITIES else None
        label = self.label
        return Motif(
            label, _printable(self.name).strip() or label, matrix, found, sites, self.log10_e_value
        )

    def _guess_kind(self, lowest: float, highest: float) -> MatrixKind:
        if lowest < 0:
            return MatrixKind.WEIGHTS
        if highest > 1.05:
            return MatrixKind.COUNTS
        totals = self.matrix.sum(axis=1)
        if (np.abs(totals - 1) <= 0.1).all() or not totals.all():
            return MatrixKind.PROBABILITIES
        if (self.matrix == self.matrix.round()).all():
            return MatrixKind.COUNTS
        column = int(np.abs(totals - 1).argmax())
        raise self.error(
            f"looks like probabilities, but column {column + 1} sums to {totals[column]:.3g}; "
            "correct it, or say what it holds with --motif-kind",
            self._line_of(column),
        )

    def _check_frequencies(self, kind: MatrixKind, lowest: float) -> None:
        if lowest < 0:
            raise self.error(
                f"has negative {kind}; correct them, or give --motif-kind weights",
                self._line_of(int(self.matrix.min(axis=1).argmin())),
            )
        totals = self.matrix.sum(axis=1)
        if totals.min() < 1e-12:
            column = int(totals.argmin())
            problem = f"has an empty column, number {column + 1}; fill or remove it"
            raise self.error(problem, self._line_of(column))

    def _line_of(self, position: int) -> int | None:
        return self.lines[position] if position < len(self.lines) else None

    def _ragged(self, widths: list[int], width: int) -> InputError:
        if set(widths) == {_PROTEIN_LETTERS}:
            return self.error(NOT_DNA, self.lines[0])
        row = next(row for row, found in enumerate(widths) if found != width)
        problem = f"has a row of {widths[row]} numbers where {width} were expected; correct it"
        return self.error(problem, self.lines[row])

    def _spelled_numbers(self) -> Floats:
        """Numbers with a typographic minus or a decimal comma."""
        cells = [cell for row in self.rows for cell in row if "," in cell]
        if cells and all(re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", cell) for cell in cells):
            line = next(n for n, row in zip(self.lines, self.rows, strict=True) if cells[0] in row)
            problem = f"has {cells[0][:20]!r}, whose comma may mark decimals or thousands"
            raise self.error(f"{problem}; write plain numbers", line)
        return np.array(
            [
                [self._number(cell, line) for cell in row]
                for line, row in zip(self.lines, self.rows, strict=True)
            ]
        )

    def _number(self, text: str, line: int) -> float:
        try:
            return float(text.replace(",", ".").replace("\u2212", "-"))
        except ValueError:
            raise self._not_a_number(text, line) from None

    def _not_a_number(self, text: str, line: int) -> InputError:
        return self.error(f"has {text[:20]!r} where a finite number was expected; correct it", line)


def _printable(text: str) -> str:
    """Names end up in tables, so tabs, line ends and control characters become spaces."""
    if text.isprintable():
        return text
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
