"""The lines that name a plain matrix, in each program's dialect."""

import re
from collections.abc import Callable

from motifshift.formats.motifs import WayUp, fields
from motifshift.formats.motifs.raw_motif import RawMotif

_CISBP_KEY = re.compile(r"(TF Name|TF|Gene|Motif|Family|Species)(?:[\s,;]+(.*))?")
_XXMOTIF = re.compile(r"Motif (\d+):([A-Z\s]*?)E-Value:\s*(\S+)")
_UNIPROBE = re.compile(r"(?:Gene|Protein):\s*(\S+)")
_OPENING = re.compile(r">|Motif \d+:|(?:Gene|Protein):")


def opens_motif(line: str) -> bool:
    """Whether the line is surely a title, where other text may be only a remark."""
    return _OPENING.match(line) is not None


def read_title(line: str, record: RawMotif) -> WayUp | None:
    """Name the record, and return the way up that the title's dialect has, if only one."""
    for dialect, rows in _DIALECTS:
        if dialect(line, record):
            return rows
    record.id, record.name = fields.split_title(line.removeprefix(">"))
    return None


def read_cisbp_key(line: str, record: RawMotif) -> bool:
    """Take one line of CIS-BP's header, if it is one."""
    if not (found := _CISBP_KEY.fullmatch(line)):
        return False
    key, value = found[1], found[2] or ""
    if key == "TF Name":
        record.name = value
    elif key == "Motif" or (key in ("TF", "Gene") and not record.id):
        record.id = "_".join(value.split())
    record.annotated |= key not in ("TF Name", "Motif")
    return True


def homer_factor(title: str) -> str:
    """The factor in a title such as AP-1(bZIP)/ThioMac-PU.1-ChIP-Seq(GSE21512)/Homer."""
    return (re.split("[(/]", title)[0] if title.count("/") >= 2 else "") or title


def _homer(line: str, record: RawMotif) -> bool:
    is_tabbed = "\t" in line
    cells = line[1:].split("\t") if is_tabbed else fields.split_fields(line[1:])
    # Without tabs, a whole number is more likely the end of a name than a threshold.
    if (
        len(cells) < 3
        or not fields.is_number(cells[2].strip())
        or not (is_tabbed or "." in cells[2])
    ):
        return False
    if not fields.IUPAC.issuperset(cells[0].strip().upper()):
        return False
    record.id, _, name = cells[1].strip().partition(" ")
    record.name = name.strip() or homer_factor(record.id)
    record.annotated = True
    return True


def _xxmotif(line: str, record: RawMotif) -> bool:
    if found := _XXMOTIF.match(line):
        record.id, record.name = f"Motif_{found[1]}", "".join(found[2].split())
        record.log10_e_value = fields.parse_log10(found[3])
    return found is not None


def _uniprobe(line: str, record: RawMotif) -> bool:
    if found := _UNIPROBE.match(line):
        record.id, record.annotated = found[1], True
    return found is not None


_DIALECTS: list[tuple[Callable[[str, RawMotif], bool], WayUp]] = [
    (_xxmotif, "bases"),
    (_uniprobe, "bases"),
    (_homer, "positions"),
]
