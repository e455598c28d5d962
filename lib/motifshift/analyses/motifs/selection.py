"""Choosing motifs by name, information and expression, and trimming their flanks."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase

import numpy as np

from motifshift.arrays import Floats
from motifshift.model.motif import MIN_LENGTH, Motif

# What collections add to a factor's name: (var.2), _HUMAN.H11MO.0.A, .H12CORE.0.P.B, _si, _disc1.
_DECORATION = re.compile(r"[(_/ ].*|\.H\d\d[A-Z].*|-(primary|secondary)$")


def motif_expression(motifs: Sequence[Motif], expression: Mapping[str, float]) -> Floats:
    """Each motif's expression, or NaN if a gene of it is not in the table.

    A dimer such as FOS::JUN needs both partners, so it takes the lower value. Genes are looked up
    by the motif's name and then its id, in any letter case.
    """
    levels: dict[str, float] = {}
    for gene, level in expression.items():
        if not math.isnan(level):
            levels[_gene_key(gene)] = max(level, levels.get(_gene_key(gene), -math.inf))

    def level_of(motif: Motif) -> float:
        for genes in _readings(motif):
            if all(gene in levels for gene in genes):
                return min(levels[gene] for gene in genes)
        return math.nan

    return np.array([level_of(motif) for motif in motifs], float)


def match_names(motifs: Sequence[Motif], patterns: Sequence[str]) -> dict[str, set[int]]:
    """The motifs that each pattern names: by id, unversioned id, name or factor, in any case.

    A pattern may hold the wildcards *, ? and [...].
    """
    named: dict[str, set[int]] = {}
    for index, motif in enumerate(motifs):
        factors = [*_factors(motif.name), *_factors(motif.id)]
        for name in (motif.id, re.sub(r"\.\d+$", "", motif.id), motif.name, *factors):
            named.setdefault(name.upper(), set()).add(index)
    found = {pattern: set(named.get(pattern.upper(), ())) for pattern in patterns}
    for pattern in filter(re.compile(r"[*?\[]").search, patterns):
        found[pattern].update(*(named[n] for n in named if fnmatchcase(n, pattern.upper())))
    return found


def trim_flanks(motif: Motif, min_bits: float, min_length: int = MIN_LENGTH) -> Motif:
    """Drop end columns of under `min_bits`, the weaker end first, down to `min_length` at least."""
    bits = motif.information()
    start, stop = 0, motif.length
    while stop - start > min_length and min(bits[start], bits[stop - 1]) < min_bits:
        if bits[start] <= bits[stop - 1]:
            start += 1
        else:
            stop -= 1
    return motif.positions(start, stop)


def _factors(name: str) -> list[str]:
    """The partners of JASPAR's FOS::JUN or HOMER's Oct4:Sox17, or the one factor."""
    parts = name.split("::") if "::" in name else _DECORATION.sub("", name).split(":")
    return [_DECORATION.sub("", part) for part in parts]


def _readings(motif: Motif) -> Iterator[list[str]]:
    """The sets of genes that a motif may stand for, the most literal first."""
    for name in (motif.name, motif.id):
        # The last is a fusion, such as EWSR1-FLI1.
        for genes in ([name], _factors(name), name.split("-")):
            yield [_gene_key(gene) for gene in genes]


def _gene_key(gene: str) -> str:
    """HOMER writes Nkx2.5 for NKX2-5."""
    return gene.strip().upper().replace(".", "-")
