"""`motifshift link-genes`."""

from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.option import Option, Reads, Results, Writes
from motifshift.cli.run_options import FrameOptions
from motifshift.cli.tool import settings_from, tool
from motifshift.errors import UsageError
from motifshift.files import File, Returned


@dataclass(frozen=True, kw_only=True)
class Options(FrameOptions):
    results: Annotated[Results, Reads("output of test-variants, test-snps or test-indels")]
    links: Annotated[
        File, Reads("regulatory elements and their genes: BED, or a table such as ABC's")
    ]
    gene_column: Annotated[
        str | None, Option("the links' column of genes, by name or by number from 1", "COLUMN")
    ] = None
    score_column: Annotated[str | None, Option("their column of scores", "COLUMN")] = None
    element_columns: Annotated[
        str | None, Option("their columns of the element's place", "CONTIG,START,END")
    ] = None
    min_score: Annotated[float | None, Option("use only links with at least this score")] = None
    keep_unlinked: Annotated[bool, Option("also write the rows that lie in no element")] = False
    output: Annotated[
        File | None, Writes("a row for each result and link (default: standard output)")
    ] = None
    by_gene: Annotated[File | None, Writes("table with a row for each gene")] = None
    by_factor: Annotated[File | None, Writes("table with a row for each factor")] = None
    by_gene_and_factor: Annotated[
        File | None, Writes("table with a row for each pair of gene and factor")
    ] = None


@tool(Options)
def link_genes(options: Options) -> Returned:
    """Join results to regulatory elements and their target genes.

    A variant is linked to every element that it overlaps.

    Returns
    -------
    polars.DataFrame or None
        With `as_frame`, a row for each result and link.

    Examples
    --------
    >>> linked = link_genes(results="test-data/galaxy/part1.tsv", links="test-data/links.tsv",
    ...                     as_frame=True)
    """
    from motifshift.pipelines.gene_linking import LinkSettings, run_linking

    if options.element_columns and options.element_columns.count(",") != 2:
        raise UsageError("--element-columns takes three columns, as in chr,start,end or 2,3,4")
    return run_linking(settings_from(options, LinkSettings))
