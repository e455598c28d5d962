"""MEME's text: the minimal format, and the output of MEME, STREME and DREME."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import BinaryIO

from motifshift.errors import InputError
from motifshift.formats.motifs import Hints, fields
from motifshift.formats.motifs.raw_motif import RawMotif
from motifshift.formats.text.source import Source
from motifshift.model.motif import ASSUMED_SITES, MatrixKind, Motif

OPENINGS = (b"MOTIF ", b"MOTIF\t")

_HEADER = """MEME version 4

ALPHABET= ACGT

strands: + -

Background letter frequencies
A 0.25 C 0.25 G 0.25 T 0.25
"""
_MATRIX = re.compile(r"(letter-probability|log-odds)\s+matrix", re.IGNORECASE)
_AFTER_MATRIX = ("URL", "---", "***", "MEME version", "Stopped")


def matches(head: str) -> bool:
    return re.search(r"^(MEME version|letter-probability matrix|MOTIF\s)", head, re.M) is not None


def read(source: Source, _: Hints) -> Iterator[RawMotif]:
    entry: _Entry | None = None
    alphabet, strands = "ACGT", ""
    for number, line in fields.text_lines(source):
        if line.startswith("MOTIF") and not line[5:6].strip(" \t,;"):
            if entry:
                yield entry.finish()
            title = re.split(r"\swidth ?=", line[5:])[0].lstrip(",;")
            entry = _Entry(RawMotif(source.name, number, *fields.split_title(title)), alphabet)
            entry.record.one_strand = "-" not in strands if strands else "U" in alphabet
        elif line.lower().startswith("strands:"):
            strands = line
        elif line.startswith("ALPHABET") and "=" in line:
            alphabet = line.partition("=")[2].strip()
        elif entry:
            entry.take(line, number)
        elif _MATRIX.match(line):
            raise InputError("has a matrix with no MOTIF line; add one", source.name, number)
    if entry:
        yield entry.finish()


@dataclass
class _Entry:
    """The lines under one MOTIF line. Log-odds serve only where no probabilities follow."""

    record: RawMotif
    alphabet: str
    width: str | None = None
    in_matrix: bool = False

    def take(self, line: str, number: int) -> None:
        record = self.record
        if line[0] in "lL" and (header := _MATRIX.match(line)):
            self._open(header[1].lower() == "log-odds", line, number)
        elif not self.in_matrix or line.startswith(_AFTER_MATRIX):
            self.in_matrix = False
            record.annotated = True
        else:
            row = fields.split_fields(line)
            if self.width == str(len(record.rows)) and not any(map(fields.is_number, row[:1])):
                self.in_matrix = False
            else:
                record.add_row(row, number)

    def _open(self, is_log_odds: bool, line: str, number: int) -> None:
        record = self.record
        if record.kind is MatrixKind.PROBABILITIES:
            if not is_log_odds:
                raise record.error("has a second matrix; give each its own MOTIF line", number)
            self.in_matrix = False
            return
        settings = dict(re.findall(r"\b(\w{1,7})\s{0,9}=\s*(\S+)", line))
        if settings.get("alength", "4") != "4":
            raise record.error(fields.NOT_DNA, number)
        record.kind = MatrixKind.WEIGHTS if is_log_odds else MatrixKind.PROBABILITIES
        record.rows, record.lines = [], []
        record.set_sites(settings.get("nsites"), number)
        record.log10_e_value = fields.parse_log10(settings.get("E", ""))
        self.width = settings.get("w", "").lstrip("0") or None
        self.in_matrix = True

    def finish(self) -> RawMotif:
        record = self.record
        order = fields.letter_order(self.alphabet)
        if order is None:
            raise record.error(fields.NOT_DNA)
        record.matrix = record.numbers(4)[:, order]
        if self.width not in (None, str(len(record.rows))):
            raise record.error(
                f"has {len(record.rows)} rows but says w= {self.width}; "
                "the file is truncated, or w needs correcting"
            )
        if record.kind is MatrixKind.WEIGHTS:
            record.matrix *= math.log(2) / 100  # MEME's unit is a hundredth of a bit
        return record


def write_meme(motifs: Sequence[Motif], stream: BinaryIO) -> None:
    """Write the minimal format. Biopython needs a whole `nsites`, and assumes 20 for none."""
    stream.write(_HEADER.encode())
    for motif in motifs:
        lines = [
            f"\nMOTIF {fields.format_title(motif, ' ')}",
            f"letter-probability matrix: alength= 4 w= {motif.length}"
            f" nsites= {whole_sites(motif)} E= {_format_log10(motif.log10_e_value)}",
            *fields.format_rows(motif.probabilities().tolist(), " "),
        ]
        fields.write_lines(lines, stream)


def whole_sites(motif: Motif) -> int:
    return max(1, round(motif.site_count or ASSUMED_SITES))


def _format_log10(log10_value: float | None) -> str:
    if log10_value is None or log10_value == -math.inf:
        return "0"
    exponent = math.floor(log10_value)
    digits, _, carry = f"{10 ** (log10_value - exponent):.2e}".partition("e")
    return f"{digits.removesuffix('0')}e{exponent + int(carry):+04d}"
