"""`motifshift rank-motifs`."""

from dataclasses import dataclass
from typing import Annotated

from motifshift.cli.motif_options import MotifOptions
from motifshift.cli.option import Option, Writes
from motifshift.cli.run_options import FrameOptions, RunOptions
from motifshift.cli.sequence_options import EnrichmentOptions
from motifshift.cli.tool import settings_from, tool
from motifshift.files import File, Returned


@dataclass(frozen=True, kw_only=True)
class Options(EnrichmentOptions, MotifOptions, RunOptions, FrameOptions):
    output: Annotated[
        File | None, Writes("a row per motif: TSV, .gz or .parquet (default: standard output)")
    ] = None
    top: Annotated[
        int, Option("how many of the best motifs --sites and --positions show", least=1, most=100)
    ] = 10
    pseudocount: Annotated[
        float, Option("added to each motif column, shared among its cells", least=0, most=1e9)
    ] = 1.0


@tool(Options)
def rank_motifs(options: Options) -> Returned:
    """Rank known motifs by their enrichment in a set of sequences.

    The p-value is XXmotif's (Hartmann et al.), corrected for the choice of the number of sites.
    With negatives, it is no smaller than that of a direct test against their sites.

    Returns
    -------
    polars.DataFrame or None
        With `as_frame`, a row for each motif, the most significant first.

    Examples
    --------
    >>> table = rank_motifs(sequences="test-data/peaks.fa", motifs="test-data/motifs.jaspar",
    ...                     as_frame=True)
    >>> table["motif_name"][0]
    'FOS::JUN'
    """
    from motifshift.pipelines.motif_search import RankSettings, run_ranking

    options.check()
    return run_ranking(settings_from(options, RankSettings))
