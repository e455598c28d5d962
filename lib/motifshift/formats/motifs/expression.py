"""An expression table: gene symbols, and one or more columns of levels."""

import math
import re
from collections import Counter
from collections.abc import Sequence

import polars as pl

from motifshift.errors import InputError
from motifshift.files import File
from motifshift.formats.text import delimited
from motifshift.formats.text.delimited import Layout
from motifshift.formats.text.source import Source

# In order of preference: GTEx has the symbol under Description and an accession under Name.
_GENE_NAMES = ("gene_symbol", "symbol", "hgnc_symbol", "gene_name", "external_gene_name", "gene")
_OTHER_GENE_NAMES = ("tf", "description", "name", "gene_id")
_LEVEL_NAMES = ("tpm", "ntpm", "fpkm", "rpkm", "cpm", "expression", "level", "value")
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*+(?:[eE][-+]?\d+)?")
_THOUSANDS = r"^[1-9]\d{0,2}(,\d{3})+$"


def read_expression(path: File, column: str | None = None) -> dict[str, float]:
    """Each gene's level: its highest, if it has several rows. Genes with no value are left out.

    `column` is the name or the number, from 1, of the column of levels.
    """
    with Source(path) as source:
        layout, rows = _layout(source)
        gene = _gene_column(layout.header, rows)
        places = {"gene": gene, "text": _level_column(layout.header, rows, column, source.name)}
        frames = list(delimited.read_columns(source, layout, places))
    table = pl.concat(frames) if frames else pl.DataFrame()
    if len(table):
        table = table.with_columns(_without_grouping(pl.col("text")))
        table = table.with_columns(level=delimited.real_numbers(pl.col("text")))
        _check_levels(table, source.name)
        table = table.drop_nulls().sort("level")
    if not len(table):
        raise InputError("has no gene with an expression level; check the column", source.name)
    return dict(table.select("gene", "level").iter_rows())


def _without_grouping(text: pl.Expr) -> pl.Expr:
    """Drop the marks between thousands, where the decimal mark shows which they are."""
    return (
        pl.when(text.str.contains(r"^\d{1,3}(,\d{3})+\.\d+$"))
        .then(text.str.replace_all(",", ""))
        .when(text.str.contains(r"^\d{1,3}([.\s]\d{3})+,\d+$"))
        .then(text.str.replace_all(r"[.\s]", ""))
        .otherwise(text)
    )


def _is_level(cell: str) -> bool:
    return cell in delimited.MISSING or _NUMBER.fullmatch(cell) is not None


def _is_header(row: list[str]) -> bool:
    return bool(delimited.find_columns(row, {"any": (*_GENE_NAMES, *_LEVEL_NAMES)}))


def _is_data(row: list[str]) -> bool:
    """A name and a number, and not a header whose samples are numbered."""
    return any(map(_NUMBER.fullmatch, row)) and not all(map(_is_level, row)) and not _is_header(row)


def _layout(source: Source) -> tuple[Layout, list[list[str]]]:
    """The layout and the first rows. A header can say anything, so it is found by the numbers."""
    for separator in ("\t", ";", ",", " "):
        rows = delimited.head_rows(source, separator)
        widths = Counter(len(row) for _, row in rows if _is_data(row))
        if not widths or 2 * widths.total() < len(rows) - 3:
            continue
        width = widths.most_common(1)[0][0]
        first = next(at for at, (_, row) in enumerate(rows) if len(row) == width and _is_data(row))
        above = [at for at, (_, row) in enumerate(rows[:first]) if len(row) == width]
        if named := [at for at in above if _is_header(rows[at][1])]:
            first = named[-1] + 1
        while first and not named and _lacks_level(rows[first - 1][1], rows[first][1]):
            first -= 1
        header = rows[first - 1][1] if first else []
        if len(header) == width - 1 and (width > 2 or " " not in header[0]):
            header = ["", *header]  # R leaves the column of row names unnamed
        names = tuple(header) if len(header) == width else ()
        return Layout(separator, rows[first][0], names), [row for _, row in rows[first:]]
    raise InputError("is not a table of gene symbols and expression levels", source.name)


def _lacks_level(row: list[str], data: list[str]) -> bool:
    """Whether a row is like a row of data but for missing values."""
    pairs = zip(row, data, strict=False)
    return len(row) == len(data) and all(a in delimited.MISSING for a, b in pairs if _is_level(b))


def _numeric_columns(rows: list[list[str]]) -> list[int]:
    def is_numeric(place: int) -> bool:
        cells = [row[place] for row in rows if place < len(row)]
        cells = [cell for cell in cells if cell not in delimited.MISSING]
        return 2 * sum(map(_is_level, cells)) >= max(len(cells), 1)

    return list(filter(is_numeric, range(len(rows[0]))))


def _gene_column(header: Sequence[str], rows: list[list[str]]) -> int:
    named = delimited.find_columns(header, {"gene": (*_GENE_NAMES, *_OTHER_GENE_NAMES)})
    texts = [place for place, cell in enumerate(rows[0]) if not _is_level(cell)]
    places = [*named.values(), *texts, 0]
    # An accession names no motif, so any column of symbols is better.
    symbols = [place for place in places if not re.match(r"ENS\w*\d{11}", rows[0][place])]
    return (symbols or places)[0]


def _level_column(
    header: Sequence[str], rows: list[list[str]], column: str | None, file: str
) -> int:
    if column is None:
        numeric = _numeric_columns(rows)
        # An unnamed first column of numbers is R's or pandas' row index.
        numeric = [place for place in numeric if place or not header or header[0]]
        named = delimited.find_columns(header, {"level": _LEVEL_NAMES})
        if named or len(numeric) == 1:
            return named.get("level", numeric[0] if numeric else 0)
        problem = "has no single column of levels"
    elif column in header:
        return header.index(column)
    elif named := delimited.find_columns(header, {"level": [column]}):
        return named["level"]
    elif re.fullmatch(r"[1-9]\d{0,5}", column) and int(column) <= len(rows[0]):
        return int(column) - 1
    else:
        problem = f"has no column {column!r}"
    choices = ", ".join(filter(None, header[:12])) or f"1 to {len(rows[0])}"
    raise InputError(f"{problem}; choose with --expression-column from {choices[:200]}", file)


def _check_levels(table: pl.DataFrame, file: str) -> None:
    text, level = pl.col("text"), pl.col("level")
    bad = table.filter(~text.is_in(delimited.MISSING) & ~(level.abs() < math.inf).fill_null(False))
    commas = table.filter(text.str.contains(",", literal=True))
    if len(bad):
        message = f"has {bad['text'][0][:20]!r} where an expression level was expected; correct it"
        raise InputError(message, file, bad["line"][0])
    if len(commas) and commas["text"].str.contains(_THOUSANDS).all():
        message = f"has {commas['text'][0]!r}, whose comma may mark decimals or thousands"
        raise InputError(f"{message}; write plain numbers", file, commas["line"][0])
