"""Regulatory elements and their target genes: BED, or the tables of EpiRegio, ABC and the like."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from motifshift.errors import InputError
from motifshift.files import File
from motifshift.formats.genome.bed import with_spans
from motifshift.formats.text import delimited
from motifshift.formats.text.delimited import Layout
from motifshift.formats.text.source import Source, some

# Earlier names win.
_PLACE = {
    "chrom": ["chrom", "chr", "chromosome", "seqnames", "contig"],
    "start": ["start", "chromStart", "element_start", "enhancer_start", "REM_start"],
    "end": ["end", "chromEnd", "stop", "element_end", "enhancer_end", "REM_end"],
}
_OTHERS = {
    "gene": [
        *("TargetGene", "gene_symbol", "gene_name", "symbol", "gene", "target", "gene_id"),
        *("TargetGeneEnsemblID", "ensembl_id", "ensembl_gene_id"),
    ],
    "score": ["ABC.Score", "ENCODE-rE2G.Score", "link_score", "model_score", "score"],
    "element": ["element", "element_id", "REM_id", "REM", "enhancer", "enhancer_id", "name"],
    "cell_type": ["cell_type", "biosample", "tissue"],
}
_NO_GENE = re.compile(r".*[:|].*|chr[\dXYM]+|[-+.\d]*")


def read_links(
    path: File, gene_column: str | None = None, score_column: str | None = None
) -> pl.DataFrame:
    """`chrom`, `start`, `end` (as in BED), `gene`, `element`, `score` and `cell_type`.

    The columns are chosen by name or by number from 1. Any of the last three may be null.
    """
    with Source(path) as source:
        layout, columns = _layout(source, {"gene": gene_column, "score": score_column})
        frames = [
            _links(frame, source) for frame in delimited.read_columns(source, layout, columns)
        ]
    if not frames:
        raise InputError("lists no links; check the step that made it", source.name)
    return pl.concat(frames)


def _has_names(cells: Sequence[str]) -> bool:
    return len(delimited.find_columns(cells, _PLACE)) == len(_PLACE)


def _is_region(cells: Sequence[str]) -> bool:
    return delimited.whole_numbers(pl.Series(cells[1:3], dtype=pl.String)).count() == 2


def _layout(source: Source, chosen: Mapping[str, str | None]) -> tuple[Layout, dict[str, int]]:
    layout = delimited.find_header(source, lambda cells: _has_names(cells) or _is_region(cells))
    if layout is None:
        message = "has no links; give lines of contig, start, end and gene, or name those columns"
        raise InputError(message, source.name)
    cells = layout.header
    if _has_names(cells):
        columns = delimited.find_columns(cells, _PLACE | _OTHERS)
        if "gene" not in columns and len(cells) == 4 and "element" in columns:
            columns["gene"] = columns.pop("element")
    else:
        layout = Layout(layout.separator, layout.first_line - 1)
        columns = {"chrom": 0, "start": 1, "end": 2}
        if len(cells) > 3 and not _NO_GENE.fullmatch(cells[3]):
            columns["gene"] = 3
            if len(cells) > 4:
                is_score = re.fullmatch(r"[-+.,\deE]*", cells[4]) or cells[4] in delimited.MISSING
                columns["score" if is_score else "element"] = 4
    for role, name in chosen.items():
        if name is not None:
            columns[role] = _chosen_column(str(name), role, layout, cells, source)
    if "gene" not in columns:
        message = f"shows no column of genes among {some(cells, 12)}; choose with --gene-column"
        raise InputError(message, source.name)
    # A column that turns out to hold the genes or the scores has no other role.
    taken = {columns[role] for role, name in chosen.items() if name is not None}
    guesses = [role for role in ("score", "element") if chosen.get(role) is None]
    return layout, {r: at for r, at in columns.items() if r not in guesses or at not in taken}


def _chosen_column(
    name: str, role: str, layout: Layout, cells: Sequence[str], source: Source
) -> int:
    if found := delimited.find_columns(layout.header, {role: [name]}):
        return found[role]
    if re.fullmatch(r"[1-9]\d{0,5}", name) and int(name) <= len(cells):
        return int(name) - 1
    choices = some(layout.header, 30) if layout.header else f"1 to {len(cells)}"
    raise InputError(f"has no column {name!r}; choose --{role}-column from {choices}", source.name)


def _links(frame: pl.DataFrame, source: Source) -> pl.DataFrame:
    texts = {
        name: pl.when(~pl.col(name).is_in(delimited.MISSING)).then(name).str.replace_all("\t", " ")
        if name in frame
        else pl.lit(None, pl.String)
        for name in _OTHERS
    }
    frame = with_spans(frame, source, "is no element").with_columns(**texts)
    score = delimited.real_numbers(pl.col("score"))
    if len(bad := frame.filter(pl.col("score").is_not_null() & score.is_null())):
        message = "has a score that is no number; mend it, or choose with --score-column"
        raise InputError(message, source.name, bad["line"][0])
    return frame.select("chrom", "start", "end", "gene", "element", score, "cell_type")
