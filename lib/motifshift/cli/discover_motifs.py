"""discover-motifs."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal

from motifshift.cli.motif_options import MotifOptions
from motifshift.cli.options import RunOptions
from motifshift.cli.sequence_options import EnrichmentOptions
from motifshift.cli.tool import File, Files, Option, as_list, tool
from motifshift.errors import UsageError

if TYPE_CHECKING:
    from motifshift.analyses.discovery.search import Search

log = logging.getLogger(__name__)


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
        Files | None, Option("refine the motifs of these files in place of seeds")
    ] = None
    merge_threshold: Annotated[
        Literal["high", "medium", "low"],
        Option("the overlap of sites at which similar motifs merge; high keeps more variants"),
    ] = "medium"
    smoothing: Annotated[
        float, Option("pseudocounts, as a share of a motif's sites", least=0.001, most=1)
    ] = 0.1

    def search(self) -> "Search":
        from motifshift.analyses.discovery.patterns import pattern_frequencies
        from motifshift.analyses.discovery.search import OVERLAPS, Search
        from motifshift.formats.motifs.loader import load_motifs

        if not as_list(self.seed_kinds):
            raise UsageError("--seed-kinds needs at least one kind")
        starts = [pattern_frequencies(pattern) for pattern in as_list(self.start_patterns)]
        if files := as_list(self.start_motifs):
            starts += [motif.frequencies() for motif in load_motifs(files).motifs]
        return Search(
            as_list(self.seed_kinds),
            starts,
            self.max_length,
            self.smoothing,
            OVERLAPS[self.merge_threshold],
            self.max_motifs,
            self.max_e,
        )


@dataclass(frozen=True, kw_only=True)
class Options(EnrichmentOptions, SearchOptions, MotifOptions, RunOptions):
    output: Annotated[
        File | None, Option("the new motifs as MEME, best first (default: standard output)")
    ] = None
    table: Annotated[
        File | None, Option("write a row per motif here, with the closest of --motifs")
    ] = None
    logos: Annotated[File | None, Option("draw the logos here, as .svg, .png or .pdf")] = None


@tool(Options)
def discover_motifs(options: Options) -> None:
    """Find new motifs in a set of sequences, and name each after the closest known one."""
    from motifshift.analyses.discovery.findings import closest_known, discovery_table, named
    from motifshift.analyses.discovery.search import discover
    from motifshift.formats.motifs.meme import write_meme
    from motifshift.formats.text.output import Outputs
    from motifshift.formats.text.table_writer import TableFile
    from motifshift.pipelines.motif_search import SiteFiles, load_enrichment

    with Outputs() as outputs:
        meme, site_files = outputs.open(options.output), SiteFiles(outputs, options)
        table = None if options.table is None else TableFile(outputs, options.table)
        if options.logos is not None:
            from motifshift.plots.figures import figure_format, save_figure
            from motifshift.plots.logos import logo_figure

            logo_format, logos = figure_format(options.logos), outputs.open(options.logos)
        search, enrichment = options.search(), load_enrichment(options)
        known = options.load_motifs().motifs
        findings = discover(enrichment, search, options.thread_count)
        matches = closest_known(findings, known)
        findings = list(map(named, findings, matches))
        motifs = [finding.motif for finding in findings]
        write_meme(motifs, meme)
        site_files.write(findings, enrichment.sequences)
        if table:
            table.write(discovery_table(findings, matches, enrichment, options.anchor))
        if options.logos is not None:
            titled = [(f"{motif.id} {motif.name}", motif.matrix) for motif in motifs]
            save_figure(logo_figure(titled), logos, logo_format)
    if not motifs:
        log.warning("no motif has an E-value of %g or less; see --max-e", options.max_e)
    log.info("%d motifs found in %d sequences", len(motifs), len(enrichment.sequences))
