"""A motif as another kind of matrix."""

from dataclasses import replace

import numpy as np

from motifshift.model.motif import MatrixKind, Motif
from motifshift.model.rounding import significant


def as_single_bases(motif: Motif) -> Motif:
    """A dinucleotide motif's base frequencies at each position. Any other motif as it is."""
    if not motif.is_dinucleotide:
        return motif
    kind = MatrixKind.PROBABILITIES
    return replace(motif, matrix=motif.frequencies(), kind=kind, sites=motif.site_count)


def as_counts(motif: Motif) -> Motif:
    """Counts that score as the motif does. Weights are read as log-odds of the assumed sites."""
    if motif.kind is MatrixKind.COUNTS:
        return motif
    counts = replace(motif, matrix=motif.cell_frequencies(), kind=MatrixKind.PROBABILITIES).counts()
    # Probabilities printed to six places give back the whole counts that they were made from.
    if np.abs(counts - counts.round()).max() <= 1e-6 * counts[0].sum():
        counts = counts.round()
    else:
        counts = significant(counts.ravel(), 15).reshape(counts.shape)
    return replace(motif, matrix=counts, kind=MatrixKind.COUNTS, sites=None)


def as_weights(motif: Motif, pseudocount: float) -> Motif:
    """Natural-log odds against a uniform background."""
    if motif.kind is MatrixKind.WEIGHTS:
        return motif
    weights = motif.weights(pseudocount) + np.log(4)
    if motif.is_dinucleotide:
        weights[0] += np.log(4)  # the chain's first step draws two bases
    return replace(motif, matrix=weights, kind=MatrixKind.WEIGHTS, sites=None)
