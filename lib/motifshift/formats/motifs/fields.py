"""Lines, fields and numbers, as all motif text formats spell them."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import BinaryIO

from motifshift.errors import InputError
from motifshift.formats.text.source import Source
from motifshift.model.dna import BASES
from motifshift.model.motif import MAX_LENGTH, Motif

MAX_LINE = 100_000
PAIRS = [first + second for first in BASES for second in BASES]
IUPAC = frozenset("ACGTURYSWKMBDHVN")
NOT_DNA = "has a protein or other alphabet; only DNA and RNA motifs can be read"

_ALPHABETS = {4: list(BASES), 16: PAIRS}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]{3,6}!)")
# Missing values count as numbers here, so that their row is refused and not taken for a name.
_NUMBER = re.compile(r"[-+\u2212]?(?:[.,]?\d[\d.,]*+(?:e[-+]?\d+)?|nan?|inf|#?n/a)", re.IGNORECASE)


def text_lines(source: Source) -> Iterator[tuple[int, str]]:
    """Numbered lines, tidied, without comments."""
    for number, line in source.lines():
        line = tidy(line)
        if len(line) > MAX_LINE:
            message = f"is too long for a motif of at most {MAX_LENGTH} columns; check the file"
            raise InputError(message, source.name, number)
        if line:
            yield number, line


def tidy(line: str) -> str:
    """A line without the quotes and empty cells that a spreadsheet adds; nothing of a comment."""
    # A byte-order mark within a file is left over from joining files.
    line = line.replace('"', "").replace("\xa0", " ").strip(" \t,;\ufeff\x1a").strip()
    return "" if line[:1] == "#" and not _SPREADSHEET_ERROR.match(line) else line


def split_fields(line: str) -> list[str]:
    """Split at blanks and semicolons, and at commas unless they stand inside numbers."""
    fields = line.replace(";", " ").split()
    if "," in line and (len(fields) == 1 or ", " in line or line.count(",") > len(fields)):
        return line.replace(",", " ").split()
    return fields


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def is_letter(field: str) -> bool:
    """Whether a column's heading is a letter of some alphabet, or a pair of bases."""
    return field.isalpha() and (len(field) == 1 or field.upper().replace("U", "T") in PAIRS)


def letter_order(labels: Sequence[str]) -> list[int] | None:
    """Where each base or pair is among `labels`, if they are just the bases or the pairs."""
    if alphabet := _ALPHABETS.get(len(labels)):
        letters = [label.upper().replace("U", "T") for label in labels]
        if sorted(letters) == alphabet:
            return [letters.index(letter) for letter in alphabet]
    return None


def split_title(title: str) -> tuple[str, str]:
    """The id, which is the first word, and the name, which is the rest."""
    words = title.split()
    return (words[0], " ".join(words[1:])) if words else ("", "")


def parse_log10(text: str) -> float | None:
    """The log of a positive number that may be too small for a float, such as 1e-900."""
    found = re.fullmatch(r"(\d{1,30}\.?\d{0,30})(?:[eE]([-+]?\d{1,9}))?", text)
    if not found or float(found[1]) == 0:
        return None
    return math.log10(float(found[1])) + int(found[2] or 0)


def format_number(value: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(float(value) + 0.0).removesuffix(".0")


def format_rows(rows: Sequence[Sequence[float]], separator: str = "\t") -> list[str]:
    return [separator.join(map(format_number, row)) for row in rows]


def format_title(motif: Motif, separator: str = "\t") -> str:
    """What `split_title` reads back."""
    return motif.id if motif.name == motif.id else f"{motif.id}{separator}{motif.name}"


def write_lines(lines: Sequence[str], stream: BinaryIO) -> None:
    stream.write("\n".join([*lines, ""]).encode())
