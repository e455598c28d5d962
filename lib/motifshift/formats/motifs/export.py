"""Motifs into each format that can be written, with a warning for all that it cannot hold."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import BinaryIO

import numpy as np

from motifshift.analyses.motifs.conversion import as_counts, as_single_bases, as_weights
from motifshift.formats.motifs import homer
from motifshift.formats.motifs.matrix import write_hocomoco, write_jaspar
from motifshift.formats.motifs.meme import whole_sites, write_meme
from motifshift.formats.motifs.transfac import write_transfac
from motifshift.formats.text.source import first_few
from motifshift.model.background import Background
from motifshift.model.motif import ASSUMED_SITES, MatrixKind, Motif

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Export:
    """The format, and what its thresholds or weights are made from."""

    to: str
    background: Background
    site_p: float
    pseudocount: float


@dataclass(frozen=True)
class _Loss:
    what: str
    befalls: Callable[[Motif], object]


@dataclass(frozen=True)
class _Target:
    convert: Callable[[Motif], Motif]
    write: Callable[[Sequence[Motif], BinaryIO], None]
    losses: Sequence[_Loss]


def _has_uneven_totals(motif: Motif) -> bool:
    totals = motif.matrix.sum(axis=1)
    return motif.kind is MatrixKind.COUNTS and bool(np.ptp(totals) > 1e-9 * totals.max())


_PAIRS = _Loss("the dependence between neighbouring bases", lambda m: m.is_dinucleotide)
_WEIGHTS = _Loss(
    "the weights, which became frequencies as natural-log odds against a uniform background",
    lambda m: m.kind is MatrixKind.WEIGHTS,
)
_E_VALUE = _Loss("the E-value", lambda m: m.log10_e_value is not None)
_TOTALS = _Loss("each column's own total, as one site count stands for all", _has_uneven_totals)
_SITES = _Loss("the site count", lambda m: m.site_count)
_ZEROS = _Loss(
    f"probabilities of zero, raised to at most {homer.FLOOR}", lambda m: not m.probabilities().all()
)
_NO_SITES = _Loss(
    f"that the site count is unknown, as counts are for {ASSUMED_SITES:g} sites",
    lambda m: not m.site_count,
)
_PART_SITES = _Loss(
    "the fraction of the site count, which is rounded",
    lambda m: m.site_count and abs(m.site_count - whole_sites(m)) > 0.01,
)
_COUNTS = _Loss(
    "the counts or probabilities, as weights include the pseudocount",
    lambda m: m.kind is not MatrixKind.WEIGHTS,
)


def _single_base_counts(motif: Motif) -> Motif:
    return as_counts(as_single_bases(motif))


def _targets(export: Export) -> dict[str, _Target]:
    write_homer = partial(homer.write_homer, background=export.background, site_p=export.site_p)
    weights = partial(as_weights, pseudocount=export.pseudocount)
    in_counts = (_WEIGHTS, _NO_SITES, _E_VALUE)
    return {
        "meme": _Target(
            as_single_bases, write_meme, (_PAIRS, _WEIGHTS, _TOTALS, _NO_SITES, _PART_SITES)
        ),
        "jaspar": _Target(_single_base_counts, write_jaspar, (_PAIRS, *in_counts)),
        "transfac": _Target(_single_base_counts, write_transfac, (_PAIRS, *in_counts)),
        "homer": _Target(
            as_single_bases, write_homer, (_PAIRS, _WEIGHTS, _SITES, _ZEROS, _E_VALUE)
        ),
        "hocomoco-counts": _Target(as_counts, write_hocomoco, in_counts),
        "hocomoco-weights": _Target(weights, write_hocomoco, (_COUNTS, _E_VALUE)),
    }


def write_matrices(export: Export, stream: BinaryIO, motifs: Sequence[Motif]) -> None:
    target = _targets(export)[export.to]
    target.write([target.convert(motif) for motif in motifs], stream)
    for loss in target.losses:
        if ids := [motif.id for motif in motifs if loss.befalls(motif)]:
            log.warning("%s loses %s (%s)", export.to, loss.what, first_few(ids))
