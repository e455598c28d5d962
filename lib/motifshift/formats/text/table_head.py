"""Which column of a table of links or of expression has which role."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from motifshift.errors import InputError
from motifshift.formats.text import delimited
from motifshift.formats.text.program_tables import ProgramTable
from motifshift.formats.text.source import some

NO_VALUE = (*delimited.MISSING, "-")
# Accessions, places and descriptions name no motif.
_NO_SYMBOL = re.compile(
    r"(ENS[A-Z]*|FBgn|WBGene|AT\dG|M?STRG\.|XLOC_|TCONS_|[NX][MR]_)\d+\b.*"
    r"|chr[\dXYM].*|.*[:\s].*|[\W\d]*"
)


@dataclass(frozen=True)
class TableHead:
    """A table's header, which may be empty, and its first rows."""

    file: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    @property
    def width(self) -> int:
        return len(self.header or self.rows[0])

    @property
    def choices(self) -> str:
        """The columns, for an error."""
        if not self.header:
            return f"1 to {self.width}"
        return some(filter(None, self.header), 30).replace("'", "")

    def cells(self, place: int) -> list[str]:
        return [row[place] for row in self.rows if place < len(row) and row[place] not in NO_VALUE]

    def named(self, names: Iterable[str]) -> list[int]:
        """The places of all columns that have one of these names, in the order of the names."""
        keys = [delimited.column_key(name) for name in self.header]
        wanted = dict.fromkeys(map(delimited.column_key, names))
        return [place for name in wanted for place, key in enumerate(keys) if key == name]

    def program(self, tables: Sequence[ProgramTable]) -> ProgramTable | None:
        return next((t for t in tables if all(self.named([mark]) for mark in t.marks)), None)

    def settled(self, table: ProgramTable | None, role: str) -> list[int]:
        """The column that the program's layout gives this role, if there is one."""
        return self.named([table.roles[role]]) if table and role in table.roles else []

    def with_symbols(self, places: Iterable[int]) -> list[int]:
        """Those columns whose cells mostly look like gene symbols."""

        def holds_symbols(cells: list[str]) -> bool:
            return 2 * sum(not _NO_SYMBOL.fullmatch(cell) for cell in cells) > len(cells)

        return [place for place in places if holds_symbols(self.cells(place))]

    def only(self, places: Sequence[int], what: str, option: str) -> int | None:
        """The one candidate for a role. Several are an error, unless they hold the same."""
        if len({tuple(self.cells(place)) for place in places}) > 1:
            rivals = " and ".join(map(self.label, places[:6]))
            message = f"could have its {what} in {rivals}; choose with {option} from {self.choices}"
            raise InputError(message, self.file)
        return places[0] if places else None

    def chosen(self, name: str, option: str) -> int:
        """The column that an option gives by name, or by number from 1."""
        exact = [place for place, cell in enumerate(self.header) if cell == name]
        if (place := self.only(exact or self.named([name]), repr(name), option)) is not None:
            return place
        if re.fullmatch(r"[1-9]\d{0,5}", name) and int(name) <= self.width:
            return int(name) - 1
        message = f"has no column {name!r}; choose with {option} from {self.choices}"
        raise InputError(message, self.file)

    def label(self, place: int) -> str:
        name = self.header[place] if self.header else ""
        return f"column {place + 1}" + f" ({name[:40]!r})" * bool(name)

    def reading(self, table: ProgramTable | None, columns: Mapping[str, int]) -> str:
        """What the table was taken for, and the columns used."""
        kind = f"a table with {'a' if self.header else 'no'} header"
        used = ", ".join(f"{role} from {self.label(place)}" for role, place in columns.items())
        return f"{f'a table of {table.program}' if table else kind}: {used}"
