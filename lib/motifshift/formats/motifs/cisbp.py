"""The TF_Information tables of a CIS-BP download, which name the factors of its bare matrices."""

import csv
import re
from collections import defaultdict
from dataclasses import replace

from motifshift.errors import InputError
from motifshift.formats.motifs.raw_motif import printable
from motifshift.formats.text.source import Source
from motifshift.model.motif import Motif


def is_factor_table(head: str) -> bool:
    return {"motif_id", "tf_name"} <= set(re.split(r"[\s,;]", head.partition("\n")[0].lower()))


def _cells(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, strict=True))
    except csv.Error:
        return line.split(separator)


class FactorTable:
    """Each motif's factors, over all the tables of a download."""

    def __init__(self) -> None:
        self.files = 0
        self._factors: dict[tuple[str, bool], dict[str, None]] = defaultdict(dict)

    def read(self, source: Source) -> None:
        self.files += 1
        header: list[str] = []
        separator = "\t"
        for number, line in source.lines():
            if line.startswith("#") or not line.strip("\t,; "):
                continue
            if not header:
                separator = max("\t,;", key=line.count)
            cells = [cell.strip() for cell in _cells(line, separator)]
            if not header:
                header = [cell.lower() for cell in cells]
                continue
            row = dict(zip(header, cells, strict=False))
            if "motif_id" not in row or "tf_name" not in row:
                message = "has a row that stops before its TF_Name; download it again"
                raise InputError(message, source.name, number)
            if (factor := printable(row["tf_name"])) not in ("", "."):
                for motif_id in row["motif_id"].split(","):
                    self._factors[motif_id, row.get("tf_status") == "D"][factor] = None

    def named(self, motif: Motif) -> Motif:
        """A nameless motif takes the factors that it was measured for, or else those inferred."""
        factors = self._factors.get((motif.id, True)) or self._factors.get((motif.id, False))
        is_nameless = motif.name == motif.id
        return replace(motif, name="/".join(factors)) if factors and is_nameless else motif
