"""convert-motifs."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

from motifshift.cli.motif_options import MotifOptions
from motifshift.cli.tool import File, Option, as_list, tool
from motifshift.errors import UsageError

if TYPE_CHECKING:
    from motifshift.analyses.motifs.editing import Edits

log = logging.getLogger(__name__)

Target = Literal[
    "meme",
    "jaspar",
    "transfac",
    "homer",
    "hocomoco-counts",
    "hocomoco-weights",
    "summary",
    "clusters",
]


@dataclass(frozen=True, kw_only=True)
class EditOptions:
    group = "selecting and editing, in this order"

    select: Annotated[
        Sequence[str] | None,
        Option("keep these ids, names or factors, in any case; * and ? are wildcards", "NAME"),
    ] = None
    expression: Annotated[
        File | None, Option("keep motifs whose genes are expressed in this table of gene symbols")
    ] = None
    expression_column: Annotated[
        str | None, Option("name or number of its column of levels, if it has several", "COLUMN")
    ] = None
    min_expression: Annotated[
        float | None, Option("lowest level that counts as expressed (default: 1)")
    ] = None
    trim_flanks: Annotated[
        float | None, Option("drop end columns with fewer bits than this", "BITS", least=0, most=2)
    ] = None
    trim_min_length: Annotated[
        int, Option("stop trimming at this many columns", least=2, most=64)
    ] = 2
    min_information: Annotated[
        float | None, Option("keep motifs with at least so many bits in all", "BITS", least=0)
    ] = None
    one_per_cluster: Annotated[bool, Option("keep only each cluster's representative")] = False
    cluster_distance: Annotated[
        float, Option("largest mean distance at which clusters join", least=0, most=1)
    ] = 0.25
    reverse_complement: Annotated[bool, Option("turn every motif to the other strand")] = False

    def edits(self) -> "Edits":
        from motifshift.analyses.motifs.editing import Edits

        expression = None
        if self.expression is not None:
            from motifshift.formats.motifs.expression import read_expression

            expression = read_expression(self.expression, self.expression_column)
        elif self.min_expression is not None or self.expression_column is not None:
            raise UsageError("--min-expression and --expression-column need --expression")
        return Edits(
            names=as_list(self.select),
            expression=expression,
            min_expression=1 if self.min_expression is None else self.min_expression,
            trim_bits=self.trim_flanks,
            trim_min_length=self.trim_min_length,
            min_information=self.min_information,
            cluster_distance=self.cluster_distance if self.one_per_cluster else None,
            reverse_complement=self.reverse_complement,
        )


@dataclass(frozen=True, kw_only=True)
class Options(MotifOptions, EditOptions):
    to: Annotated[Target, Option("the format to write; the last two are tables")] = "meme"
    output: Annotated[File | None, Option("the result (default: standard output)")] = None
    site_p: Annotated[float, Option("site p-value of HOMER's threshold", above=0, most=1)] = 1e-4
    background: Annotated[
        File, Option("for HOMER's threshold: human, uniform, or a file", "MODEL")
    ] = "human"
    pseudocount: Annotated[
        float,
        Option("for hocomoco-weights: added to each column, shared among its cells", least=0),
    ] = 1


@tool(Options)
def convert_motifs(options: Options) -> None:
    """Convert motifs from any format to another, and select, trim or cluster them.

    Warnings say what the chosen format cannot hold.
    """
    from motifshift.analyses.motifs.editing import edit_motifs
    from motifshift.formats.motifs.export import TABLES, Export, open_export
    from motifshift.formats.motifs.loader import some_of
    from motifshift.formats.tables.background_file import load_background
    from motifshift.formats.text.output import Outputs
    from motifshift.model.background import MAX_TESTER_ORDER

    if options.one_per_cluster and options.to == "clusters":
        raise UsageError("--to clusters lists every member; leave out --one-per-cluster")
    edits = options.edits()
    background = load_background(options.background, MAX_TESTER_ORDER)
    export = Export(
        options.to, background, options.site_p, options.pseudocount, options.cluster_distance
    )
    with Outputs() as outputs:
        write = open_export(export, outputs, options.output)
        given = options.load_motifs()
        edited = edit_motifs(given.motifs, edits)
        write(edited.motifs)
    if edited.unknown_names:
        log.warning("no motif is named %s", ", ".join(edited.unknown_names))
    if unknown := edited.unknown_factors:
        log.warning("left out motifs whose gene has no expression level: %s", some_of(unknown))
    if given.annotated and options.to not in TABLES:
        log.warning("the input's other annotation, such as links or thresholds, is not written")
    log.info("motifs: %s read, %s written", f"{len(given.motifs):,}", f"{len(edited.motifs):,}")
