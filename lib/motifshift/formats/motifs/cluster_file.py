"""The cluster table: a row for each motif, whose cluster is named after its representative."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from motifshift.analyses.motifs.clustering import Clusters
from motifshift.errors import InputError
from motifshift.files import Input
from motifshift.formats.text.delimited import find_columns, find_header, read_columns
from motifshift.formats.text.source import Source
from motifshift.model.motif import Motif

_COLUMNS = {"motif": ("motif_id", "motif"), "cluster": ("cluster", "cluster_id")}


def cluster_table(motifs: Sequence[Motif], clusters: Clusters) -> pl.DataFrame:
    ids = pl.Series([motif.id for motif in motifs])
    names = pl.Series([motif.name for motif in motifs])
    chosen = clusters.representative
    return pl.DataFrame(
        {
            "motif_id": ids,
            "motif_name": names,
            "cluster": ids.gather(chosen),
            "cluster_name": names.gather(chosen),
            "cluster_size": np.bincount(chosen)[chosen],
            "distance": clusters.distance,
        }
    )


def read_clusters(path: Input) -> dict[str, str]:
    """Each motif's cluster, from any table with the columns motif_id and cluster."""
    clusters: dict[str, str] = {}
    with Source(path) as source:
        layout = find_header(source, lambda cells: len(find_columns(cells, _COLUMNS)) == 2)
        if layout is None:
            message = "lacks the columns motif_id and cluster; make it with convert-motifs"
            raise InputError(f"{message} --to clusters, as TSV", source.name)
        for frame in read_columns(source, layout, find_columns(layout.header, _COLUMNS)):
            for line, motif, cluster in frame.iter_rows():
                if not motif or not cluster:
                    raise InputError("lacks its motif or its cluster; fill both", source.name, line)
                if clusters.setdefault(motif, cluster) != cluster:
                    message = f"puts {motif[:80]} in a second cluster; keep one row for it"
                    raise InputError(message, source.name, line)
    if not clusters:
        raise InputError("lists no motifs; make it with convert-motifs --to clusters", source.name)
    return clusters
