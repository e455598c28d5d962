"""Fitting the nulls to control variants.

Real genomes are not low-order Markov chains, and real mutations are not uniform. Controls show how
often a motif's sampled p-values really fall to each level, and that share replaces the level. Past
the point where few controls are left, the sampled tail continues, scaled to meet them there. The
map never changes the order of a motif's p-values.

The longer an InDel's repeat, the less it can change. A map that lowered the p-values of InDels that
slide would so be too bold for those in the shortest repeats, and theirs may only raise them.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from motifshift.arrays import Ints
from motifshift.model.ragged import Ragged
from motifshift.model.shapes import SNP, Group
from motifshift.model.variants import MAX_ALLELE
from motifshift.nulls.levels import LEVEL_P, level_of

FEWEST_CONTROLS = 500
_FEWEST_IN_TAIL = 50
# By the longer allele. On a genome, one-base InDels differ most from the others.
_LENGTHS = {1: "1", 4: "2-4", MAX_ALLELE: "5+"}


def class_of(group: Group) -> str:
    """The name of the variants that are fitted together, such as `sliding_indels_2-4`."""
    if group.shape == SNP:
        return "snps"
    kind = "replacements" if min(group.shape) else "sliding_indels" if group.slides else "indels"
    lengths = next(name for most, name in _LENGTHS.items() if max(group.shape) <= most)
    return f"{kind}_{lengths}"


@dataclass(frozen=True, eq=False)
class Controls:
    """For each motif, the levels that controls reached; `counts` runs beside `levels.values`."""

    levels: Ragged
    counts: Ints

    @classmethod
    def from_histogram(cls, histogram: Ints) -> Self:
        levels = Ragged.of([np.flatnonzero(row) for row in histogram], np.uint16)
        return cls(levels, histogram[histogram > 0])

    def calibrate(self, sampled: Ragged, *, only_up: bool = False) -> Ragged:
        """Each motif's levels, mapped to those of the controls, or with `only_up` to the higher."""
        counts = Ragged(self.counts, self.levels.starts)
        rows = [_calibrate(sampled[m], self.levels[m], counts[m]) for m in range(len(sampled))]
        mapped = np.concatenate(rows)
        return Ragged(np.maximum(mapped, sampled.values) if only_up else mapped, sampled.starts)


def _calibrate(sampled: Ints, levels: Ints, counts: Ints) -> Ints:
    total = counts.sum()
    if total < FEWEST_CONTROLS:
        return sampled
    at_most = np.cumsum(counts)
    shares = (at_most + 1) / (total + 1)
    joint = np.searchsorted(at_most, _FEWEST_IN_TAIL)
    body = shares[np.maximum(np.searchsorted(levels, sampled, side="right") - 1, 0)]
    tail = LEVEL_P[sampled] * shares[joint] / LEVEL_P[levels[joint]]
    return level_of(np.where(sampled >= levels[joint], body, tail))
