"""The TF_Information tables of a CIS-BP download, which name the factors of its bare matrices."""

import re
from collections import defaultdict
from dataclasses import replace

from motifshift.errors import InputError
from motifshift.formats.motifs.raw_motif import printable
from motifshift.formats.text.source import Source
from motifshift.model.motif import Motif


def is_factor_table(head: str) -> bool:
    return {"Motif_ID", "TF_Name"} <= set(re.split(r"[\t,;]", head.partition("\n")[0]))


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
            # A separator within quotes has an odd number of quotes after it.
            between = separator + ('(?=[^"]*(?:"[^"]*"[^"]*)*$)' if '"' in line else "")
            cells = [cell.strip(' "') for cell in re.split(between, line)]
            if not header:
                header = cells
                continue
            row = dict(zip(header, cells, strict=False))
            if "Motif_ID" not in row or "TF_Name" not in row:
                message = "has a row that stops before its TF_Name; download it again"
                raise InputError(message, source.name, number)
            if (factor := printable(row["TF_Name"])) not in ("", "."):
                for motif_id in row["Motif_ID"].split(","):
                    self._factors[motif_id, row.get("TF_Status") == "D"][factor] = None

    def named(self, motif: Motif) -> Motif:
        """A nameless motif takes the factors that it was measured for, or else those inferred."""
        factors = self._factors.get((motif.id, True)) or self._factors.get((motif.id, False))
        is_nameless = motif.name == motif.id
        return replace(motif, name="/".join(factors)) if factors and is_nameless else motif
