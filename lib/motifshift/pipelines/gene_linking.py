"""The run of `link-genes`."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import polars as pl

from motifshift.analyses.links import LINK_SCHEMA, Links, summarise
from motifshift.analyses.variants.columns import VARIANT
from motifshift.errors import InputError
from motifshift.files import File, Input
from motifshift.formats.genome.gene_links import read_links
from motifshift.formats.results.result_file import read_results
from motifshift.formats.text.output import Outputs
from motifshift.formats.text.source import some
from motifshift.formats.text.table_writer import TableFile

log = logging.getLogger(__name__)

_NEEDED = [*VARIANT, "motif_name", "effect", "p_value"]
_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, kw_only=True)
class LinkSettings:
    results: list[Input]
    links: File
    gene_column: str | None
    score_column: str | None
    element_columns: str | None
    min_score: float | None
    keep_unlinked: bool
    output: File | None
    as_frame: bool
    by_gene: File | None
    by_factor: File | None
    by_gene_and_factor: File | None


def run_linking(settings: LinkSettings) -> pl.DataFrame | None:
    paths = settings.results
    with Outputs() as outputs:
        output = TableFile(outputs, settings.output, keep=settings.as_frame)
        summaries = {
            by: TableFile(outputs, path)
            for by, path in {
                ("gene",): settings.by_gene,
                ("motif_name",): settings.by_factor,
                ("gene", "motif_name"): settings.by_gene_and_factor,
            }.items()
            if path
        }
        links = Links(_usable_links(settings))
        empty, pieces = _open_results(paths)
        schema = pl.Schema(empty.schema | LINK_SCHEMA)
        counts, contigs, genes = Counter[str](), dict[str, None](), set[str]()
        kept = [pl.DataFrame(schema=schema).select(*_NEEDED, *LINK_SCHEMA)]

        def joined() -> Iterator[pl.DataFrame]:
            for piece in pieces:
                rows, linked = links.join(piece, keep_unlinked=settings.keep_unlinked)
                counts.update(read=len(piece), linked=linked, unplaced=piece["chrom"].null_count())
                contigs.update(
                    dict.fromkeys(piece["chrom"].drop_nulls().unique(maintain_order=True))
                )
                genes.update(rows["gene"].drop_nulls().unique())
                if summaries:
                    kept.append(rows.drop_nulls("gene").select(kept[0].columns))
                yield rows

        written = output.write_pieces(schema, joined())
        if counts["read"] and not contigs:
            message = "has no positions, since its variants came as flanks; test them on a genome"
            raise InputError(message, paths[0])
        if contigs and not any(map(links.resolve, contigs)):
            log.warning(
                "the links are on %s and the results on %s, so none can be joined",
                some(links.contigs),
                some(contigs),
            )
        for by, file in summaries.items():
            file.write(summarise(pl.concat(kept), by))
    if counts["unplaced"]:
        log.warning(f"{counts['unplaced']:,} rows have no position, so they have no link")
    log.info(
        f"{counts['read']:,} rows read: {counts['linked']:,} linked to {len(genes):,} genes, "
        f"{counts['read'] - counts['linked']:,} in no element, {written:,} rows written"
    )
    return output.frame


def _usable_links(settings: LinkSettings) -> pl.DataFrame:
    place = settings.element_columns.split(",") if settings.element_columns else []
    links = read_links(
        settings.links, settings.gene_column, settings.score_column, [n.strip() for n in place]
    )
    if not links["gene"].count():
        raise InputError("names no genes; choose their column with --gene-column", settings.links)
    if missing := links["gene"].null_count():
        log.warning(f"{missing:,} of {len(links):,} links name no gene, and are left out")
    links = links.drop_nulls("gene")
    if settings.min_score is None:
        return links
    if not links["score"].count():
        raise InputError("has no scores for --min-score; give --score-column", settings.links)
    strong = links.filter(pl.col("score") >= settings.min_score)
    log.info(f"{len(strong):,} of {len(links):,} links reach --min-score")
    return strong


def _open_results(paths: list[Input]) -> tuple[pl.DataFrame, Iterator[pl.DataFrame]]:
    """An empty frame with the columns of all the files, and their rows under those columns."""
    readers = [read_results(path) for path in paths]
    firsts = [next(reader) for reader in readers]
    for path, first in zip(paths, firsts, strict=True):
        if missing := [name for name in _NEEDED if name not in first]:
            message = f"lacks the columns {some(missing)}; give output of a tester"
            raise InputError(message, path)
        if taken := [name for name in LINK_SCHEMA if name in first]:
            raise InputError(f"has {some(taken)} already; give results that are not linked", path)
    empty = pl.concat([first.clear() for first in firsts], how="diagonal_relaxed")
    frames = chain.from_iterable(chain([f], rest) for f, rest in zip(firsts, readers, strict=True))
    return empty, (
        pl.concat([empty, piece], how="diagonal_relaxed")
        for frame in frames
        for piece in frame.iter_slices(_ROWS_AT_ONCE)
    )
