"""Clusters of similar motifs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifshift.analyses.motifs.similarity import distances
from motifshift.arrays import Floats, Ints
from motifshift.errors import InputError
from motifshift.model.motif import Motif

# All distances are held at once: about 1 GB at this size.
MAX_CLUSTERED = 10_000


@dataclass(frozen=True, eq=False)
class Clusters:
    """For each motif, the index of its cluster's representative and its distance from that."""

    representative: Ints
    distance: Floats


def cluster_motifs(motifs: Sequence[Motif], max_distance: float) -> Clusters:
    """Average linkage, cut at `max_distance`. The member nearest to the rest represents them."""
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.spatial.distance import squareform

    if len(motifs) > MAX_CLUSTERED:
        raise InputError(
            f"{len(motifs):,} motifs are too many to cluster; select at most {MAX_CLUSTERED:,}"
        )
    apart = distances(motifs)
    representative = np.zeros(len(motifs), np.intp)
    if len(motifs) > 1:
        tree = linkage(squareform(apart, checks=False), "average")
        labels = fcluster(tree, max_distance, "distance")
        for label in np.unique(labels):
            members = np.flatnonzero(labels == label)
            totals = apart[np.ix_(members, members)].sum(axis=1, dtype=float)
            representative[members] = members[totals.argmin()]
    return Clusters(representative, apart[np.arange(len(motifs)), representative])
