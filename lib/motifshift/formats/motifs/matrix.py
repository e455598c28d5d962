"""Plain matrices under optional titles, either way up, in any mixture of dialects.

That is JASPAR, HOMER, HOCOMOCO, CIS-BP, UniPROBE, Cluster-Buster, ENCODE, gimmemotifs, XXmotif
and bare numbers. They differ only in their titles (`titles`) and their layout (`number_block`).
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO

from motifshift.formats.motifs import Hints, WayUp, fields, numbering, titles
from motifshift.formats.motifs.number_block import NumberBlock
from motifshift.formats.motifs.raw_motif import RawMotif
from motifshift.formats.text.source import Source
from motifshift.model.dna import BASES
from motifshift.model.motif import MAX_MOTIFS, Motif

OPENINGS = (b">",)

# Any single letter, so that a protein's rows are refused as such.
_LABEL = re.compile(r"([A-Z]|[ACGTU]{2})(?=[\s,;:|\[=])[\s,;]*([:|\[=]?)", re.IGNORECASE | re.ASCII)
_POSITION_WORDS = ("pos", "position", "po", "p0", "base")
# The entropy line of the C2H2 zinc finger predictor.
_IGNORED = "Ent="


def matches(head: str) -> bool:
    lines = [numbering.without_r_brackets(line[:2000]) for line in head.split("\n")]
    if any(map(titles.opens_motif, lines)):
        return True
    rows = [_split_row(line)[1] for line in lines]
    # The last field may have been cut short.
    widths = [len(row) for row in rows if row and all(map(fields.is_number, row[:-1]))]
    if max(widths, default=0) >= 4 or (len(widths) == 4 and min(widths) > 1):
        return True
    return any(map(_heading, lines))


def read(source: Source, hints: Hints) -> Iterator[RawMotif]:
    return read_lines(fields.text_lines(source), source.name, hints)


def read_lines(lines: Iterable[tuple[int, str]], file: str, hints: Hints) -> Iterator[RawMotif]:
    """A square that nothing of its own settles lies the way the file's other matrices do."""
    seen: set[WayUp] = set()
    waiting: list[NumberBlock] = []
    for block in _blocks(lines, file):
        if not block.record.rows:
            yield block.record
            continue
        if rows := block.settle(hints.rows):
            seen.add(rows)
        elif len(seen) == 1:
            (rows,) = seen
        if rows:
            yield from (each.finish(rows) for each in [*waiting, block])
            waiting = []
        else:
            waiting.append(block)
            if seen or len(waiting) > MAX_MOTIFS:
                break
    if waiting:
        raise waiting[0].record.error(
            "is 4 x 4, and nothing shows which way up; give --motif-rows bases or positions"
        )


def write_jaspar(motifs: Sequence[Motif], stream: BinaryIO) -> None:
    for motif in motifs:
        rows = zip(BASES, fields.format_rows(motif.matrix.T.tolist(), " "), strict=True)
        lines = [f">{motif.id}\t{motif.name}", *(f"{base}  [ {row} ]" for base, row in rows)]
        fields.write_lines(lines, stream)


def write_hocomoco(motifs: Sequence[Motif], stream: BinaryIO) -> None:
    for motif in motifs:
        title = f">{fields.format_title(motif)}"
        fields.write_lines([title, *fields.format_rows(motif.matrix.tolist())], stream)


def _blocks(lines: Iterable[tuple[int, str]], file: str) -> Iterator[NumberBlock]:
    block = NumberBlock(RawMotif(file))
    last_row = 0
    for number, line in lines:
        if line.startswith(_IGNORED):
            continue
        line = numbering.without_r_brackets(line)
        is_title = titles.opens_motif(line)
        label, row = ("", []) if is_title else _split_row(line)
        after_gap = number > last_row + 1
        if row:
            if _is_full(block, label, after_gap):
                yield block
                block = NumberBlock(RawMotif(file))
            _add_row(block, label, row, line, number, after_gap)
            last_row = number
            continue
        if block.record.rows and not is_title:
            _check_text_after_rows(block, line, number, after_gap)
        if block.record.rows or block.heading or (is_title and block.is_titled):
            yield block
            block = NumberBlock(RawMotif(file))
        _add_text(block, line, number, is_title)
    if block.record.line:
        yield block


def _split_row(line: str) -> tuple[str, list[str]]:
    """A row's label and its numbers. Text that is no row gives no numbers."""
    label = _LABEL.match(line)
    cells = line[label.end() :] if label else line
    row = fields.split_fields(cells.replace("[", " ").replace("]", " "))
    if row and (fields.is_number(row[0]) or (label and sum(map(fields.is_number, row)) > 1)):
        return label[1] if label else "", row
    return "", []


def _is_full(block: NumberBlock, label: str, after_gap: bool) -> bool:
    """Whether four rows of bases are complete, so that another starts an untitled matrix."""
    if len(block.labels) != 4 or block.heading:
        return False
    width = len(block.record.rows[0])
    if label:
        is_by_base = width != 4 or block.declared == "bases"
        return is_by_base and not block.is_titled and fields.letter_order(block.labels) is not None
    return after_gap and not block.gaps and not block.is_titled and width not in (4, 5, 16)


def _add_row(
    block: NumberBlock, label: str, row: list[str], line: str, number: int, after_gap: bool
) -> None:
    if after_gap and block.labels:
        block.gaps.append(len(block.labels))
    if "[" in line and "]" not in line:
        raise block.record.error("has a row with no closing ]; the file looks truncated", number)
    if "[" in line or ((marked := _LABEL.match(line)) and marked[2]):
        block.declared = "bases"
    block.record.line = block.record.line or number
    block.record.add_row(row, number)
    block.labels.append(label)


def _check_text_after_rows(block: NumberBlock, line: str, number: int, after_gap: bool) -> None:
    """Refuse a damaged row, which would otherwise pass for the title of another motif."""
    cells = fields.split_fields(line)
    if _heading(line) is not None:
        return
    is_mostly_numbers = 2 * sum(map(fields.is_number, cells)) > len(cells)
    if is_mostly_numbers or (block.is_titled and not after_gap):
        problem = f"has {line[:30]!r} where a row of numbers was expected; correct or remove it"
        raise block.record.error(problem, number)


def _add_text(block: NumberBlock, line: str, number: int, is_title: bool) -> None:
    record = block.record
    if is_title:
        record.line, block.is_titled = number, True
        block.declared = titles.read_title(line, record)
        return
    record.line = record.line or number
    cells, heading = fields.split_fields(line), _heading(line)
    block.numbered = numbering.numbered_columns(cells)
    if heading is not None or block.numbered:
        block.heading = heading or None
        return
    if sum(map(fields.is_number, cells)) >= max(3, len(cells) - 1):
        problem = f"has {cells[0][:20]!r} where a number or a base was expected; correct it"
        raise record.error(problem, number)
    if block.is_titled:
        record.annotated = True
    elif not titles.read_cisbp_key(line, record):
        record.id, record.name = fields.split_title(line)


def _heading(line: str) -> list[str] | None:
    """The cells above the columns; an empty list for position numbers; None for other text."""
    cells = fields.split_fields(line)
    letters = [cell for cell in cells if fields.is_letter(cell)]
    others = len(cells) - len(letters)
    if len(letters) >= 3 and (others <= 1 or fields.letter_order(letters)):
        return cells
    is_numbered = len(cells) > 1 and all(map(str.isdecimal, cells[1:]))
    return [] if is_numbered and cells[0].lower().rstrip(".:") in _POSITION_WORDS else None
