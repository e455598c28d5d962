"""XML as a stream of elements. Entities are refused, and nothing outside the file is read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from motifshift.errors import InputError
from motifshift.formats.text.source import MAX_LINE_BYTES, Source, decode

_MAX_DEPTH = 32
_MAX_TEXT = 10_000


@dataclass
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    parents: "tuple[Element, ...]" = field(repr=False)
    text: str = ""


def has_root(head: str, roots: str) -> bool:
    """Whether the text is XML that opens or declares one of `roots`, a regular expression."""
    return head.startswith("<") and re.search(rf"<(!DOCTYPE )?({roots})\b", head) is not None


def elements(source: Source) -> Iterator[Element]:
    """Each element as it closes, so children come before their parent."""
    opened: list[Element] = []
    closed: list[Element] = []
    parser = expat.ParserCreate()
    skipped_lines = 0

    def refuse(problem: str) -> InputError:
        return InputError(problem, source.name, parser.CurrentLineNumber + skipped_lines)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(opened) > _MAX_DEPTH:
            raise refuse("is nested too deeply for a motif file")
        line = parser.CurrentLineNumber + skipped_lines
        opened.append(Element(tag, attributes, line, tuple(opened)))

    def add_text(text: str) -> None:
        if opened and len(opened[-1].text) < _MAX_TEXT:
            opened[-1].text += text

    def declare_entity(*_: object) -> None:
        raise refuse("declares an XML entity, which is not allowed; remove it")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: closed.append(opened.pop())
    parser.CharacterDataHandler = add_text
    parser.EntityDeclHandler = declare_entity
    fed = 0
    try:
        for block in source.blocks():
            text = decode(block)
            if not fed:
                skipped_lines += text[: len(text) - len(text.lstrip())].count("\n")
                text = text.lstrip()
            # In pieces, since a file on one line would otherwise close all its elements at once.
            for place in range(0, len(text), 1 << 20):
                piece = text[place : place + (1 << 20)]
                parser.Parse(piece)
                fed += len(piece)
                if fed - parser.CurrentByteIndex > MAX_LINE_BYTES:
                    raise refuse("has a tag of over 64 MB; check that it is the right file")
                yield from closed
                closed.clear()
        parser.Parse("", True)
        yield from closed
    except expat.ExpatError as error:
        problem = f"is truncated or not valid XML ({expat.ErrorString(error.code)}); make it again"
        raise InputError(problem, source.name, error.lineno + skipped_lines) from error
