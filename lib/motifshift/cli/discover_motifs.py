"""`motifshift discover-motifs`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from motifshift.cli.motif_options import MotifOptions
from motifshift.cli.option import Motifs, Option, Reads, Writes
from motifshift.cli.run_options import FrameOptions, RunOptions
from motifshift.cli.sequence_options import EnrichmentOptions
from motifshift.cli.tool import settings_from, tool
from motifshift.errors import UsageError
from motifshift.files import File, Returned


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    group = "search"

    max_motifs: Annotated[int, Option("most motifs to write", least=1, most=100)] = 10
    max_e: Annotated[float, Option("largest E-value to write", above=0)] = 1.0
    max_length: Annotated[int, Option("most columns in a motif", least=6, most=64)] = 20
    seed_kinds: Annotated[
        Sequence[Literal["fivemers", "palindromes", "tandems"]], Option("the seeds to grow")
    ] = ("fivemers", "palindromes", "tandems")
    start_patterns: Annotated[
        Sequence[str] | None, Option("refine these IUPAC patterns in place of seeds", "PATTERN")
    ] = None
    start_motifs: Annotated[
        Motifs | None, Reads("refine the motifs of these files in place of seeds")
    ] = None
    merge_threshold: Annotated[
        Literal["high", "medium", "low"],
        Option("the overlap of sites at which similar motifs merge; high keeps more variants"),
    ] = "medium"
    smoothing: Annotated[
        float, Option("pseudocounts, as a share of a motif's sites", least=0.001, most=1)
    ] = 0.1


@dataclass(frozen=True, kw_only=True)
class Options(EnrichmentOptions, SearchOptions, MotifOptions, RunOptions, FrameOptions):
    output: Annotated[
        File | None, Writes("the new motifs as MEME, best first (default: standard output)")
    ] = None
    table: Annotated[
        File | None, Writes("write a row per motif here, with the closest of --motifs")
    ] = None
    logos: Annotated[File | None, Writes("draw the logos here, as .svg, .png or .pdf")] = None


@tool(Options)
def discover_motifs(options: Options) -> Returned:
    """Find new motifs in a set of sequences, and name each after the closest known one.

    The search is XXmotif's (Hartmann et al.). The matrices go to `output`.

    Returns
    -------
    polars.DataFrame or None
        With `as_frame`, a row for each new motif, as `table` has them.

    Examples
    --------
    >>> table = discover_motifs(sequences="test-data/peaks.fa", output="new.meme", as_frame=True)
    """
    from motifshift.pipelines.motif_search import DiscoverySettings, run_discovery

    options.check()
    if not options.seed_kinds:
        raise UsageError("--seed-kinds needs at least one kind")
    return run_discovery(settings_from(options, DiscoverySettings))
