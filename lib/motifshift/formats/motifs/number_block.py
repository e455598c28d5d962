"""A block of numbers, and which way up it is."""

from dataclasses import dataclass, field

import numpy as np

from motifshift.arrays import Floats
from motifshift.formats.motifs import WayUp, fields, numbering
from motifshift.formats.motifs.raw_motif import RawMotif

_LETTER_COUNTS = (4, 16)


@dataclass
class NumberBlock:
    """The rows of `record`, with what stood around them.

    `labels` has the letters before each row, `heading` the letters above the columns. `declared`
    is the way up that the title or the punctuation implies, and `gaps` has the rows that follow
    a blank line or a comment. `numbered` is how many columns had a number above them.
    """

    record: RawMotif
    is_titled: bool = False
    declared: WayUp | None = None
    heading: list[str] | None = None
    numbered: int = 0
    labels: list[str] = field(default_factory=list)
    gaps: list[int] = field(default_factory=list)
    values: Floats = field(default_factory=lambda: np.empty((0, 0)))

    def settle(self, wanted: WayUp | None) -> WayUp | None:
        """Read the numbers. Return the way up, or None for a square that could be either."""
        if self.heading:
            self._read_under(self.heading)
            return "positions"
        self._drop_numbering()
        self.values = self.record.numbers()
        if any(self.labels):
            return self._by_labels(wanted)
        self._drop_position_numbers(wanted)
        height, width = self.values.shape
        if height in _LETTER_COUNTS and width in _LETTER_COUNTS:
            rows = wanted or self.declared or self._by_totals()
            if rows is None and self.values.shape != (4, 4):
                return "bases" if height < width else "positions"
            return rows
        if width in _LETTER_COUNTS:
            if height < 4 and not (wanted or self.declared or _spread(self.values, 1) < 0.05):
                raise self.record.error(
                    f"has {height} of the 4 rows for A, C, G and T; complete it, or give "
                    "--motif-rows positions"
                )
            return "positions"
        # Sixteen rows of three numbers are more likely a damaged matrix than pairs.
        is_by_letter = height == 4 or (height == 16 and (wanted or _spread(self.values, 0) < 0.05))
        if is_by_letter and (wanted or self.declared) != "positions":
            return "bases"
        if 20 in (height, width) and _spread(self.values, int(width == 20)) < 0.05:
            raise self.record.error(fields.NOT_DNA)
        raise self.record.error(
            f"has {height} rows of {width} numbers; it needs 4 rows or 4 columns, for A, C, G "
            "and T (16 for dinucleotides)"
        )

    def finish(self, rows: WayUp) -> RawMotif:
        record = self.record
        if rows == "bases":
            record.matrix = self.values[fields.letter_order(self.labels) or slice(None)].T
            record.lines = []
            return record
        pieces = np.diff([0, *self.gaps, len(self.values)]) if self.gaps else [0]
        if min(pieces) >= 4 and not (self.is_titled or self.heading):
            raise record.error(
                "has a break that may start another motif; remove it, or put a >name line there",
                record.lines[self.gaps[0]],
            )
        record.matrix = self.values
        return record

    def _drop_numbering(self) -> None:
        record = self.record
        if not self.numbered and numbering.starts_with_column_numbers(record, self.labels):
            self.numbered = len(record.rows[0])
            del record.rows[0], record.lines[0], self.labels[0]
            self.gaps = [gap - 1 for gap in self.gaps if gap > 1]
        if self.numbered and numbering.has_row_numbers(record.rows, self.numbered):
            record.rows = [row[1:] for row in record.rows]
        if self.numbered and all(self.labels):
            record.check_widths(self.numbered)

    def _read_under(self, heading: list[str]) -> None:
        """Take the bases' columns, wherever they are among position numbers and remarks."""
        record = self.record
        places = [place for place, cell in enumerate(heading) if fields.is_letter(cell)]
        order = fields.letter_order([heading[place] for place in places])
        if order is None:
            lacking = "lacks the column of a base; it needs A, C, G and T"
            raise record.error(fields.NOT_DNA if len(places) >= 4 else lacking)
        is_numbered = numbering.counts_up([row[0] for row in record.rows])
        widths = set(map(len, record.rows))
        if widths == {len(heading) + 1} and is_numbered:
            places = [place + 1 for place in places]
        elif widths == {len(places)} and not (is_numbered and places[0]):
            places = list(range(len(places)))
        else:
            record.check_widths(len(heading))
        record.rows = [[row[places[index]] for index in order] for row in record.rows]
        self.values = record.numbers()

    def _by_labels(self, wanted: WayUp | None) -> WayUp | None:
        """Labels are each row's base or, in ENCODE's files, each position's consensus."""
        letters = {label.upper() for label in self.labels}
        could_be_consensus = (
            self.values.shape[1] == 4 and self.declared != "bases" and letters <= fields.IUPAC
        )
        if fields.letter_order(self.labels):
            if not (could_be_consensus and self._labels_are_consensus()):
                return "bases"
            # With A, C, G, T down the side in that order, they are surely the rows' bases.
            in_order = fields.letter_order(self.labels) == [0, 1, 2, 3]
            return wanted or self._by_totals() or ("bases" if in_order else None)
        if could_be_consensus and (wanted == "positions" or _spread(self.values, 1) < 0.05):
            return "positions"
        if len(letters) > 4 and not set("".join(letters)) <= fields.IUPAC:
            raise self.record.error(fields.NOT_DNA)
        labels = ", ".join(label or "nothing" for label in self.labels[:8])
        raise self.record.error(f"has rows labelled {labels}; it needs one each of A, C, G and T")

    def _labels_are_consensus(self) -> bool:
        order = fields.letter_order(self.labels) or []
        return self.values[order].argmax(axis=1).tolist() == [0, 1, 2, 3]

    def _drop_position_numbers(self, wanted: WayUp | None) -> None:
        height, width = self.values.shape
        if width == 5 and numbering.counts_up([row[0] for row in self.record.rows]):
            numbered = _spread(self.values[:, 1:], 1) < 0.01 < _spread(self.values, 0)
            if height != 4 or (wanted == "positions" if wanted else numbered):
                self.values = self.values[:, 1:]

    def _by_totals(self) -> WayUp | None:
        """Every position has about the same total; the bases seldom do."""
        across, down = _spread(self.values, 1), _spread(self.values, 0)
        # It takes more to overturn the usual reading of a 4 x 16 matrix, as single bases.
        allowed = 0.02 if self.values.shape == (4, 4) else 0.002
        if min(across, down) > allowed or max(across, down) < 0.1:
            return None
        return "positions" if across < down else "bases"


def _spread(values: Floats, axis: int) -> float:
    """The range of the totals along an axis, as a share of the largest. Weights count as odds."""
    cells = np.exp(values.clip(-50, 50)) if values.min() < 0 else values.clip(max=1e300)
    totals = cells.sum(axis=axis)
    return float(1 - totals.min() / totals.max()) if totals.max() > 0 else 0.0
