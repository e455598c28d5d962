"""The steps of convert-motifs between reading and writing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from motifshift.analyses.motifs.clustering import cluster_motifs
from motifshift.analyses.motifs.selection import match_names, motif_expression, trim_flanks
from motifshift.errors import InputError
from motifshift.model.motif import Motif


@dataclass(frozen=True, kw_only=True)
class Edits:
    """The steps in their order. None, or no names, leaves one out."""

    names: Sequence[str]
    expression: Mapping[str, float] | None
    min_expression: float
    trim_bits: float | None
    trim_min_length: int
    min_information: float | None
    cluster_distance: float | None
    reverse_complement: bool


@dataclass(frozen=True)
class Edited:
    """The motifs left, the names that no motif has, and the factors with no expression level."""

    motifs: list[Motif]
    unknown_names: list[str]
    unknown_factors: list[str]


def edit_motifs(motifs: list[Motif], edits: Edits) -> Edited:
    matched = match_names(motifs, edits.names) if edits.names else {}
    if matched:
        chosen = sorted(set().union(*matched.values()))
        motifs = _some([motifs[index] for index in chosen], "has a name given to --select")
    unknown_factors = []
    if edits.expression is not None:
        levels = list(zip(motifs, motif_expression(motifs, edits.expression), strict=True))
        unknown_factors = [motif.name for motif, level in levels if math.isnan(level)]
        if len(unknown_factors) == len(motifs):
            raise InputError(
                f"no motif's gene is in the expression table, which has {min(edits.expression)!r};"
                f" it needs gene symbols that match motif names such as {unknown_factors[0]!r}"
            )
        expressed = [motif for motif, level in levels if level >= edits.min_expression]
        motifs = _some(expressed, "reaches --min-expression")
    if edits.trim_bits is not None:
        motifs = [trim_flanks(motif, edits.trim_bits, edits.trim_min_length) for motif in motifs]
    if edits.min_information is not None:
        informative = [m for m in motifs if m.information().sum() >= edits.min_information]
        motifs = _some(informative, "reaches --min-information")
    if edits.cluster_distance is not None:
        clusters = cluster_motifs(motifs, edits.cluster_distance)
        motifs = [motifs[index] for index in sorted(set(clusters.representative))]
    if edits.reverse_complement:
        motifs = [motif.reverse_complement() for motif in motifs]
    return Edited(motifs, [name for name in matched if not matched[name]], unknown_factors)


def _some(motifs: list[Motif], test: str) -> list[Motif]:
    if not motifs:
        raise InputError(f"no motif {test}; leave it out, and see what there is with --to summary")
    return motifs
