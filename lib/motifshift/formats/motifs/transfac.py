"""TRANSFAC and its relatives: SwissRegulon, STAMP, and the exports of JASPAR and RSAT."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import BinaryIO

from motifshift.formats.motifs import Hints, fields
from motifshift.formats.motifs.raw_motif import RawMotif
from motifshift.formats.text.source import Source
from motifshift.model.motif import Motif

OPENINGS = (b"P0", b"PO")

_NAMING = ("AC", "ID", "NA", "DE")
_HEADINGS = ("P0", "PO")


def matches(head: str) -> bool:
    mark = r"^(P[0O][ \t,;]+[A-Za-z][ \t,;]|(XX|//)$|DE\s.*\n0?[01]\s)"
    return not head.startswith(">") and re.search(mark, head, re.M) is not None


def read(source: Source, _: Hints) -> Iterator[RawMotif]:
    entry = _Entry(RawMotif(source.name))
    closes_matrices = is_closed = False
    for number, line in fields.text_lines(source):
        if line[0].isdigit():
            entry.add_row(fields.split_fields(line), number)
            is_closed = False
            continue
        key = "" if line[2:3].strip(" \t,;") else line[:2].upper()
        if key == "//" or entry.ends_before(key):
            if entry.record.line:
                yield entry.finish()
            entry = _Entry(RawMotif(source.name))
        entry.take(key, line, number)
        closes_matrices |= key in ("//", "XX")
        is_closed |= key in ("//", "XX")
    if entry.record.rows and closes_matrices and not is_closed:
        raise entry.record.error("stops without its closing //; the file looks truncated")
    if entry.record.line:
        yield entry.finish()


@dataclass
class _Entry:
    record: RawMotif
    names: dict[str, str] = field(default_factory=dict)
    order: list[int] | None = None
    last_position: int | None = None

    def ends_before(self, key: str) -> bool:
        """Whether this key opens the next motif, in a file that leaves out the //."""
        if self.record.rows:
            return key in _HEADINGS or key in self.names
        return key == "AC" and key in self.names

    def take(self, key: str, line: str, number: int) -> None:
        record = self.record
        if key in _NAMING:
            self.names.setdefault(key, line[2:].strip(" \t,;"))
            known = [self.names[key] for key in _NAMING if self.names.get(key)] or [""]
            record.id = fields.split_title(known[0])[0]
            record.name = self.names.get("NA") or self.names.get("ID") or ""
        elif key in _HEADINGS:
            letters = fields.split_fields(line)[1:]
            self.order = fields.letter_order(letters) or fields.letter_order(letters[:4])
            if self.order is None:
                raise record.error(fields.NOT_DNA, number)
        elif not key and record.rows:
            raise record.error(f"has {line[:20]!r} where a row or // was expected", number)
        else:
            record.annotated |= key not in ("", "XX", "//")
            return
        record.line = record.line or number

    def add_row(self, row: list[str], number: int) -> None:
        record = self.record
        record.line = record.line or number
        position = int(row[0]) if row[0].isdecimal() and len(row[0]) < 9 else -1
        if position not in ((0, 1) if self.last_position is None else (self.last_position + 1,)):
            problem = f"has a row numbered {row[0][:20]} out of turn; number them 01, 02, ..."
            raise record.error(problem, number)
        self.last_position = position
        ends_in_consensus = len(row[-1]) == 1 and row[-1].isalpha()
        values = row[1:-1] if ends_in_consensus else row[1:]
        # SwissRegulon follows the consensus with the column's information.
        record.add_row(values[:4] if len(values) == 6 and values[4].isalpha() else values, number)

    def finish(self) -> RawMotif:
        order = self.order or [0, 1, 2, 3]
        self.record.matrix = self.record.numbers(len(order))[:, order]
        return self.record


def write_transfac(motifs: Sequence[Motif], stream: BinaryIO) -> None:
    for motif in motifs:
        # Strict readers want two spaces after a key.
        lines = [f"AC  {motif.id}", "XX", f"ID  {motif.name}", "XX", "P0  A  C  G  T"]
        rows = zip(fields.format_rows(motif.matrix.tolist(), "  "), motif.consensus(), strict=True)
        lines += [f"{place:02}  {row}  {base}" for place, (row, base) in enumerate(rows, 1)]
        fields.write_lines([*lines, "XX", "//"], stream)
