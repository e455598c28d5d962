"""The XML output of MEME, STREME and DREME. Motifs are named as in their text output."""

from collections.abc import Iterator

from motifshift.formats.motifs import Hints, fields
from motifshift.formats.motifs.raw_motif import RawMotif
from motifshift.formats.motifs.xml_elements import Element, elements, has_root
from motifshift.formats.text.source import Source
from motifshift.model.motif import MatrixKind


def matches(head: str) -> bool:
    return has_root(head, "MEME|STREME|dreme")


def read(source: Source, _: Hints) -> Iterator[RawMotif]:
    record: RawMotif | None = None
    cells: dict[str, str] = {}
    one_strand = False
    for element in elements(source):
        if element.tag == "strands":
            one_strand = element.text.strip() != "both"
        path = {each.tag: each for each in (*element.parents, element)}
        if "motif" not in path:
            continue
        record = record or _open(path["motif"], source.name)
        if element.tag == "motif":
            _close(record, element)
            record.one_strand = one_strand
            yield record
            record = None
        elif element.tag == "pos":
            letters = {key: text for key, text in element.attributes.items() if key != "i"}
            _add_position(record, letters, element.line)
        elif "probabilities" in path and element.tag == "value":
            letter = element.attributes.get("letter_id", "").removeprefix("letter_")
            cells[letter] = element.text.strip()
            if len(cells) > 4:
                raise record.error(fields.NOT_DNA, element.line)
        elif "probabilities" in path and element.tag == "alphabet_array":
            _add_position(record, cells, element.line)
            cells = {}


def _open(motif: Element, file: str) -> RawMotif:
    def first(*keys: str) -> str:
        return next((motif.attributes[key] for key in keys if key in motif.attributes), "")

    motif_id = "_".join(first("name", "seq", "id").split())
    record = RawMotif(file, motif.line, motif_id, first("alt"), MatrixKind.PROBABILITIES)
    record.set_sites(first("sites", "nsites") or None, motif.line)
    record.log10_e_value = fields.parse_log10(first("e_value", "evalue", "test_evalue"))
    record.annotated = True
    return record


def _add_position(record: RawMotif, cells: dict[str, str], line: int) -> None:
    order = fields.letter_order(list(cells))
    if order is None:
        lacking = "lacks a base's probability; complete it"
        raise record.error(fields.NOT_DNA if len(cells) >= 4 else lacking, line)
    values = list(cells.values())
    record.add_row([values[index] for index in order], line)


def _close(record: RawMotif, motif: Element) -> None:
    record.matrix = record.numbers(4)
    width = motif.attributes.get("width") or motif.attributes.get("length")
    if width not in (None, str(len(record.rows))):
        raise record.error(f"has {len(record.rows)} positions but a width of {width!r}; correct it")
