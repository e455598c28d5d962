"""A table that describes each motif."""

from collections.abc import Sequence

import polars as pl

from motifshift.model.motif import Motif


def summary_table(motifs: Sequence[Motif]) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "motif_id": [motif.id for motif in motifs],
            "motif_name": [motif.name for motif in motifs],
            "length": [motif.length for motif in motifs],
            "consensus": [motif.consensus() for motif in motifs],
            "information_content": [float(motif.information().sum()) for motif in motifs],
            "model": ["dinucleotide" if m.is_dinucleotide else "mononucleotide" for m in motifs],
            "kind": [str(motif.kind) for motif in motifs],
            "sites": pl.Series([motif.site_count for motif in motifs], dtype=pl.Float64),
        }
    )
