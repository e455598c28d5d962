"""rank-motifs."""

import logging
from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.motif_options import MotifOptions
from motifshift.cli.options import RunOptions
from motifshift.cli.sequence_options import EnrichmentOptions
from motifshift.cli.tool import File, Option, tool

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Options(EnrichmentOptions, MotifOptions, RunOptions):
    output: Annotated[
        File | None, Option("a row per motif: TSV, .gz or .parquet (default: standard output)")
    ] = None
    top: Annotated[
        int, Option("how many of the best motifs --sites and --positions show", least=1, most=100)
    ] = 10
    pseudocount: Annotated[
        float, Option("added to each motif column, shared among its cells", least=0, most=1e9)
    ] = 1.0


@tool(Options)
def rank_motifs(options: Options) -> None:
    """Rank known motifs by their enrichment in a set of sequences."""
    from motifshift.analyses.discovery.ranking import Ranker
    from motifshift.formats.text.output import Outputs
    from motifshift.formats.text.table_writer import TableFile
    from motifshift.pipelines.motif_search import SiteFiles, load_enrichment

    with Outputs() as outputs:
        table_file, site_files = TableFile(outputs, options.output), SiteFiles(outputs, options)
        enrichment = load_enrichment(options)
        motifs = {motif.id: motif for motif in options.load_motifs().motifs}
        if unfit := sum(not enrichment.space(motif.length).places for motif in motifs.values()):
            log.warning("%d motifs are longer than every sequence, and have no sites", unfit)
        ranker = Ranker(enrichment, options.pseudocount, options.anchor)
        table = ranker.table(list(motifs.values()), options.thread_count)
        table_file.write(table)
        best = [ranker.test(motifs[name]) for name in table["motif_id"][: options.top]]
        site_files.write(best, enrichment.sequences)
    log.info(
        "%d motifs ranked in %d sequences, %d with q_value below 0.05",
        len(table),
        len(enrichment.sequences),
        (table["q_value"] < 0.05).sum(),
    )
