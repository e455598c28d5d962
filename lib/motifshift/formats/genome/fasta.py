"""FASTA, in pieces of bounded size however long its lines and records are.

Biopython holds a whole record at once, and does not say on which line a bad letter stands.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO

from motifshift.errors import InputError
from motifshift.formats.text.source import Source, decode

BASE_LETTERS = b"ACGTURYSWKMBDHVNXacgturyswkmbdhvnx"
GAP_LETTERS = b"-."

_BLANKS = b' \t\n"\x0b\x0c\x1a'
_HEADER_OR_COMMENT = re.compile(rb'\n(?:[ \t"]|\xef\xbb\xbf)*([>;#])([^\n]*)')
_LONGEST_HEADER = 1 << 20
_LINE_BASES = 60


def fasta_pieces(
    source: Source, allowed: bytes | None = BASE_LETTERS
) -> Iterator[tuple[str | None, bytes]]:
    """Each header, less its first `>`, and letters; a header of None continues the record.

    With `allowed` None, the letters are the caller's to check.
    """
    line, has_started = 0, False
    for text in _blocks(source):
        parts = _HEADER_OR_COMMENT.split(text)
        marks, headers = chain([b""], parts[1::3]), chain([b""], parts[2::3])
        for mark, header, body in zip(marks, headers, parts[::3], strict=True):
            line += bool(mark)
            letters = body.translate(None, _BLANKS)
            has_started |= mark == b">"
            if letters and not has_started:
                raise InputError("is not FASTA: it should open with a >name line", source.name)
            if allowed and (wrong := letters.translate(None, allowed)):
                line += body.count(b"\n", 0, body.index(wrong[0]))
                raise InputError(not_a_base(wrong), source.name, line)
            line += body.count(b"\n")
            if mark == b">":
                yield decode(header).strip(' \t"'), letters
            elif letters:
                yield None, letters


def fasta_records(source: Source, *, gaps: bool = False) -> Iterator[tuple[str, bytes]]:
    """Each header and all its letters."""
    name = None
    parts: list[bytes] = []
    for header, letters in fasta_pieces(source, BASE_LETTERS + GAP_LETTERS * gaps):
        if header is not None:
            if name is not None:
                yield name, b"".join(parts)
            name, parts = header, []
        parts.append(letters)
    if name is not None:
        yield name, b"".join(parts)


def write_fasta(header: str, letters: bytes, stream: BinaryIO) -> None:
    lines = (letters[at : at + _LINE_BASES] for at in range(0, len(letters), _LINE_BASES))
    stream.write(b"\n".join([f">{header}".encode(), *lines, b""]))


def not_a_base(letters: bytes) -> str:
    """The message for letters that have no place in a sequence."""
    if letters[0] in GAP_LETTERS:
        return "holds a gap; take the gaps out, or open each alignment's first header with >>"
    return f"{decode(letters[:1])!r} is not a base; give DNA sequences"


def _blocks(source: Source) -> Iterator[bytes]:
    """Text in which every header is whole and follows a newline."""
    held = b"\n"
    for block in source.blocks(whole_lines=False):
        text = held + block
        cut = text.rfind(b"\n")
        if cut < 0 or len(text) - cut > _LONGEST_HEADER:
            if cut >= 0 and _HEADER_OR_COMMENT.match(text, cut):
                raise InputError("has a header of over 1 MB; check that it is FASTA", source.name)
            cut = len(text)
        yield text[:cut]
        held = text[cut:]
