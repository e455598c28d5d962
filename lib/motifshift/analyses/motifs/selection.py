"""Choosing motifs by name, information and expression, and trimming their flanks."""

import math
import re
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from itertools import islice

import numpy as np

from motifshift.analyses.motifs.factor_names import alternatives, gene_key, gene_sets, partners
from motifshift.arrays import Floats
from motifshift.model.motif import MIN_LENGTH, Motif


def motif_expression(motifs: Sequence[Motif], expression: Mapping[str, float]) -> Floats:
    """Each motif's expression, or NaN if a gene of it is not in the table.

    A dimer such as FOS::JUN needs both partners, so it takes the lower value. A list such as
    FOS/JUN needs any one, so it takes the highest. Genes are looked up by the motif's name and then
    its id, in any letter case.
    """
    levels: dict[str, float] = {}
    for gene, level in expression.items():
        if not math.isnan(level):
            levels[gene_key(gene)] = max(level, levels.get(gene_key(gene), -math.inf))

    def levels_of(name: str) -> list[float]:
        """The level of the first reading whose genes are all known, if there is one."""
        known = (genes for genes in gene_sets(name) if all(gene in levels for gene in genes))
        return [min(levels[gene] for gene in genes) for genes in islice(known, 1)]

    def level_of(motif: Motif) -> float:
        for name in (motif.name, motif.id):
            if gene_key(name) in levels:
                return levels[gene_key(name)]
            if found := [level for each in alternatives(name) for level in levels_of(each)]:
                return max(found)
        return math.nan

    return np.array([level_of(motif) for motif in motifs], float)


def match_names(motifs: Sequence[Motif], patterns: Sequence[str]) -> dict[str, set[int]]:
    """The motifs that each pattern names: by id, unversioned id, name or factor, in any case.

    A pattern may hold the wildcards *, ? and [...].
    """
    named: dict[str, set[int]] = {}
    for index, motif in enumerate(motifs):
        listed = [motif.name, motif.id, *alternatives(motif.name), *alternatives(motif.id)]
        factors = [factor for name in listed for factor in partners(name)]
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
