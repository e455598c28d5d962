"""An expression table: gene symbols, and one or more columns of levels."""

import logging
import math
import re
from collections import Counter

import polars as pl

from motifshift.errors import InputError
from motifshift.files import File
from motifshift.formats.text import delimited
from motifshift.formats.text.delimited import Layout
from motifshift.formats.text.program_tables import EXPRESSION_TABLES, ProgramTable
from motifshift.formats.text.source import Source, some
from motifshift.formats.text.table_head import TableHead

log = logging.getLogger(__name__)

_GENE_NAMES = (
    *("gene_symbol", "symbol", "hgnc_symbol", "mgi_symbol", "gene_name", "gene_short_name"),
    *("external_gene_name", "gene"),
)
# These serve in turn if none of those does. GTEx has the symbol under Description.
_OTHER_GENE_NAMES = ("tf", "description", "name", "gene_id")
_LEVEL_NAMES = ("tpm", "ntpm", "fpkm", "rpkm", "cpm", "expression", "level", "value")
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*+(?:[eE][-+]?\d+)?")
_THOUSANDS = r"^[1-9]\d{0,2}(,\d{3})+$"


class GeneLevels(dict[str, float]):
    """Each gene's level. `reading` says what the table was taken for, and the columns used."""

    reading = ""


def read_expression(
    path: File, column: str | None = None, gene_column: str | None = None
) -> GeneLevels:
    """Each gene's level: its highest, if it has several rows. Genes with no value are left out.

    `column` is the name or the number, from 1, of the column of levels; likewise `gene_column`.
    """
    with Source(path) as source:
        layout, rows = _layout(source)
        head = TableHead(source.name, layout.header, rows)
        program = head.program(EXPRESSION_TABLES)
        gene, level = _gene_column(head, program, gene_column), _level_column(head, program, column)
        places = {"gene": gene, "text": level}
        frames = list(delimited.read_columns(source, layout, places))
    table = pl.concat(frames) if frames else pl.DataFrame()
    listed = len(table)
    if listed:
        table = table.with_columns(_without_grouping(pl.col("text")))
        table = table.with_columns(level=delimited.real_numbers(pl.col("text")))
        _check_levels(table, source.name)
        table = table.drop_nulls().filter(~pl.col("gene").is_in(["", ".", "-"])).sort("level")
    if not len(table):
        raise InputError("has no gene with an expression level; check the column", source.name)
    levels = GeneLevels(table.select("gene", "level").iter_rows())
    levels.reading = head.reading(program, {"gene": gene, "level": level})
    log.info(f"read the expression in {source.name} as {levels.reading}")
    if left_out := listed - len(table):
        log.info(f"{left_out:,} of its {listed:,} rows have no gene or no level, and are left out")
    return levels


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
        names = _header(source, separator, rows[first][0], width)
        return Layout(separator, rows[first][0], names), [row for _, row in rows[first:]]
    raise InputError("is not a table of gene symbols and expression levels", source.name)


def _header(source: Source, separator: str, first_line: int, width: int) -> tuple[str, ...]:
    """The names above the first row. A title or a remark gives none."""
    lines = [line for number, line in delimited.head_lines(source) if number < first_line]
    for line in reversed(lines):
        cells = delimited.split_line(line.lstrip("# "), separator)
        if len(cells) == 1 and _is_header(words := cells[0].split()) and len(words) == width > 2:
            cells = words
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if delimited.is_comment(line) or not any(cells):
            if len(cells) == width and _is_header(cells):
                return tuple(cells)
            continue
        if len(cells) == width - 1 and (width > 2 or " " not in cells[0]):
            return ("", *cells)  # R leaves the column of row names unnamed
        if len(cells) == width:
            return tuple(cells)
        # With two columns there is nothing to mistake.
        if width > 2 and separator != " " and len(cells) > 1 and _is_header(cells):
            message = f"has the {len(cells)} names {some(cells, 12)} above rows of {width} cells"
            raise InputError(f"{message}; give each column one name", source.name)
        break
    return ()


def _lacks_level(row: list[str], data: list[str]) -> bool:
    """Whether a row is like a row of data but for missing values."""
    pairs = zip(row, data, strict=False)
    return len(row) == len(data) and all(a in delimited.MISSING for a, b in pairs if _is_level(b))


def _gene_column(head: TableHead, program: ProgramTable | None, chosen: str | None) -> int:
    """Symbols come before accessions, which name no motif, and named columns before the rest."""
    option = "--expression-gene-column"
    if chosen is not None:
        return head.chosen(chosen, option)
    named = [head.settled(program, "gene"), head.named(_GENE_NAMES)]
    named += [head.named([name]) for name in _OTHER_GENE_NAMES]
    row_names = [0] if head.header and not head.header[0] else []
    texts = [
        place for place in range(head.width) if head.cells(place) and not _is_numeric(head, place)
    ]
    # A biotype or a status has few values, where genes have many.
    variety = {place: len(set(head.cells(place))) for place in head.with_symbols(texts)}
    varied = [place for place in variety if 2 * variety[place] > max(variety.values())]
    for places in [*named, row_names, varied]:
        symbols = [place for place in places if place in variety]
        if (place := head.only(symbols, "genes", option)) is not None:
            return place
    if others := [place for places in [*named, texts] for place in places if head.cells(place)]:
        return others[0]
    message = f"shows no column of genes; choose with {option} from {head.choices}"
    raise InputError(message, head.file)


def _is_numeric(head: TableHead, place: int) -> bool:
    cells = head.cells(place)
    return 2 * sum(map(_is_level, cells)) >= max(len(cells), 1)


def _level_column(head: TableHead, program: ProgramTable | None, chosen: str | None) -> int:
    option = "--expression-column"
    if chosen is not None:
        return head.chosen(chosen, option)
    named = head.settled(program, "level") or head.named(_LEVEL_NAMES)
    if (place := head.only(named, "levels", option)) is not None:
        return place
    numeric = [place for place in range(head.width) if _is_numeric(head, place)]
    # An unnamed first column of numbers is R's or pandas' row index.
    numeric = [place for place in numeric if place or not head.header or head.header[0]]
    if len(numeric) == 1:
        return numeric[0]
    message = f"has no single column of levels; choose with {option} from {head.choices}"
    raise InputError(message, head.file)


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
