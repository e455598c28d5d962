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
# A motif over MAX_LENGTH is read, since it may yet be trimmed or left out.
LONGEST_READ = 1000
_ROUNDING = 0.001
_PROTEIN_LETTERS = 20
_ENDINGS = re.compile(r"(\.[A-Za-z][A-Za-z0-9]{1,8})?(\.(gz|bgz|bz2|xz))?$")


class UnusableMotifError(InputError):
    """A whole motif that cannot be scored. A folder or archive does without it."""

    def __init__(self, error: InputError, defect: str) -> None:
        super().__init__(str(error))
        self.defect = defect


@dataclass
class RawMotif:
    """A reader fills `rows` with text, and sets `matrix` with a row for each position.

    `lines` has the line of each row of `matrix`; `kind` is what the format says it holds.
    `missing` is the error for its first cell that has no value.
    """

    file: str
    line: int | None = None
    id: str = ""
    name: str = ""
    kind: MatrixKind | None = None
    sites: float | None = None
    log10_e_value: float | None = None
    annotated: bool = False
    one_strand: bool = False
    missing: InputError | None = None
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    matrix: Floats = field(default_factory=lambda: np.empty((0, 4)))

    @property
    def label(self) -> str:
        """The id, or else the name, or else the file's name without its endings."""
        label = self.id or self.name or _ENDINGS.sub("", PurePath(self.file).name)
        return "_".join(printable(label).split()) or "motif"

    def error(self, problem: str, line: int | None = None) -> InputError:
        return InputError(f"motif {self.label[:80]} {problem}", self.file, line or self.line)

    def add_row(self, fields: list[str], line: int) -> None:
        if len(self.rows) > LONGEST_READ:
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
        """Each row must have `width` cells, or else as many as the rest."""
        widths = list(map(len, self.rows))
        if widths and set(widths) != {width or widths[0]}:
            raise self._ragged(widths, width or Counter(widths).most_common(1)[0][0])

    def numbers(self, width: int | None = None) -> Floats:
        """`rows` as finite numbers. Missing values, or no rows, are left for `motif` to refuse."""
        if not self.rows:
            return np.empty((0, width or 4))
        self.check_widths(width)
        try:
            values = np.array(self.rows, float)
        except ValueError:
            values = self._spelled_numbers()
        if not np.isfinite(values).all():
            row, column = np.argwhere(~np.isfinite(values))[0]
            self.missing = self._not_a_number(self.rows[row][column], self.lines[row])
            values[~np.isfinite(values)] = 0
        return values

    def motif(self, kind: KindName | None, *, mend: bool = False) -> Motif:
        """The checked motif, which may be over the limit of length.

        `kind` overrides both the format and the look of the numbers. With `mend`, a matrix is
        probabilities if most of its columns sum to 1.
        """
        matrix = np.ascontiguousarray(self.matrix)
        length = len(matrix) + (matrix.shape[1] == len(PAIRS))
        if not len(matrix):
            error = self.error("has a header but no matrix; complete or remove it")
            raise UnusableMotifError(error, "a header but no matrix")
        if self.missing:
            raise UnusableMotifError(self.missing, "a cell that has no value")
        if not MIN_LENGTH <= length <= LONGEST_READ:
            defect = f"a length outside {MIN_LENGTH} to {MAX_LENGTH}"
            raise UnusableMotifError(self.error(wrong_length(length)), defect)
        # A probability that was found by subtraction can be just under zero.
        is_rounded = -_ROUNDING <= matrix.min() < 0 and np.abs(matrix.sum(axis=1) - 1).max() < 0.01
        if is_rounded and MatrixKind.WEIGHTS not in (kind, self.kind):
            matrix = matrix.clip(0)
        lowest, highest = matrix.min(), matrix.max()
        if max(highest, -lowest) > LARGEST_COUNT:
            raise self.error(f"has a number beyond {LARGEST_COUNT:g}; scale it down")
        found = MatrixKind(kind) if kind else self.kind or self._guess_kind(matrix, mend)
        if found is not MatrixKind.WEIGHTS:
            self._check_frequencies(found, lowest)
        elif max(highest, -lowest) > LARGEST_WEIGHT:
            raise self.error(f"has a weight beyond {LARGEST_WEIGHT:g}; scale it down")
        sites = self.sites if found is MatrixKind.PROBABILITIES else None
        label = self.label
        return Motif(
            label, printable(self.name).strip() or label, matrix, found, sites, self.log10_e_value
        )

    def _guess_kind(self, matrix: Floats, mend: bool) -> MatrixKind:
        if matrix.min() < 0:
            return MatrixKind.WEIGHTS
        if matrix.max() > 1.05:
            return MatrixKind.COUNTS
        totals = matrix.sum(axis=1)
        sums_to_one = np.abs(totals - 1) <= 0.1
        if sums_to_one.all() or not totals.all():
            return MatrixKind.PROBABILITIES
        if (matrix == matrix.round()).all():
            return MatrixKind.COUNTS
        if mend and sums_to_one.mean() >= 0.5:
            return MatrixKind.PROBABILITIES
        column = int(np.abs(totals - 1).argmax())
        error = self.error(
            f"looks like probabilities, but column {column + 1} sums to {totals[column]:.3g}; "
            "correct it, or say what it holds with --motif-kind",
            self._line_of(column),
        )
        raise UnusableMotifError(error, "numbers of no clear kind (see --motif-kind)")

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
            raise UnusableMotifError(self.error(problem, self._line_of(column)), "an empty column")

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
                [np.nan if cell == "NA" else self._number(cell, line) for cell in row]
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


def wrong_length(length: int) -> str:
    problem = f"has a length of {length}; the limits are {MIN_LENGTH} to {MAX_LENGTH} columns"
    remedy = ", so trim it or leave it out with convert-motifs --trim-flanks or --select"
    return problem + remedy * (MAX_LENGTH < length <= LONGEST_READ)


def printable(text: str) -> str:
    """Names end up in tables, so tabs, line ends and control characters become spaces."""
    if text.isprintable():
        return text
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
