"""Known motifs, in order of their enrichment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from motifshift.analyses.discovery.findings import LN_10, Finding, evidence, evidence_schema
from motifshift.analyses.discovery.sequence_enrichment import SequenceEnrichment
from motifshift.analyses.workers import map_ordered
from motifshift.model.motif import Motif
from motifshift.nulls.fdr import benjamini_hochberg, holm
from motifshift.nulls.levels import SMALLEST_P
from motifshift.nulls.matches import FINE


@dataclass(frozen=True)
class Ranker:
    enrichment: SequenceEnrichment
    pseudocount: float = 1.0
    anchor: int = 0

    def test(self, motif: Motif) -> Finding:
        """Score by log-odds against the background's base frequencies (eq. 5)."""
        weights = motif.weights(self.pseudocount)
        background = np.log(self.enrichment.null.frequencies(1))
        if motif.is_dinucleotide:
            log_odds = weights - np.tile(background, 4)
            log_odds[0] -= np.repeat(background, 4)
        else:
            log_odds = weights - background
        return Finding(motif, self.enrichment.test(log_odds, FINE, directly=True))

    def table(self, motifs: Sequence[Motif], threads: int = 1) -> pl.DataFrame:
        """A row for each motif, the most significant first."""
        log_p, rows = zip(*map_ordered(self._row, motifs, threads), strict=True)
        p_values = np.maximum(np.exp(log_p), SMALLEST_P)
        tests = pl.DataFrame(
            {
                "motif_id": [motif.id for motif in motifs],
                "motif_name": [motif.name for motif in motifs],
                "p_value": p_values,
                "q_value": benjamini_hochberg(p_values),
                "log10_p": np.array(log_p) / LN_10,
            }
        )
        table = tests.hstack(pl.DataFrame(rows, evidence_schema(self.enrichment), orient="row"))
        if self.enrichment.contrast:
            table = table.with_columns(holm_p=holm(p_values))
        return table.sort(pl.col("log10_p").round(9), maintain_order=True)

    def _row(self, motif: Motif) -> tuple[float, tuple[float | None, ...]]:
        found = self.test(motif).found
        log_p = self.enrichment.chosen_log_p(found) / self.enrichment.model.dispersion
        # A motif must pass both tests, so the larger p-value is valid if either one is.
        log_p = max(log_p, found.contrasted.log_p) if found.contrasted else log_p
        return log_p, evidence(found, self.enrichment, self.anchor)
