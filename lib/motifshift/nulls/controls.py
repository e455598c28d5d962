"""Fitting the nulls to control variants.

Real genomes are not low-order Markov chains, and real mutations are not uniform. Controls show how
often a motif's sampled p-values really fall to each level, and that share replaces the level. Past
the point where few controls are left, the sampled tail continues, scaled to meet them there. The
map never changes the order of a motif's p-values.

The longer an InDel's repeat, the less it can change. A map that lowered the p-values of InDels that
slide would so be too bold for those in the shortest repeats, and theirs may only raise them.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.model.genome_sample import GenomeSample
from motifshift.model.ragged import Ragged
from motifshift.model.shapes import SNP, Group, Shape
from motifshift.model.variants import MAX_ALLELE
from motifshift.nulls.levels import LEVEL_P, LEVELS, level_of

FEWEST_CONTROLS = 500
_FEWEST_IN_TAIL = 50
# By the longer allele. On a genome, one-base InDels differ most from the others.
_LENGTHS = {1: "1", 4: "2-4", MAX_ALLELE: "5+"}


@dataclass(frozen=True, eq=False)
class Controls:
    """For each motif, the levels that controls reached; `counts` runs beside `levels.values`."""

    levels: Ragged
    counts: Ints

    @classmethod
    def from_histogram(cls, histogram: Ints, resolution: float = 0) -> Self:
        """Levels whose shares are within `resolution` of each other take the largest of those.

        That keeps far fewer, for p-values that are at most so much too large.
        """
        levels, counts = [], []
        for row in histogram:
            reached = np.flatnonzero(row)
            steps = np.log(np.cumsum(row[reached])) // resolution if resolution else reached
            firsts = np.flatnonzero(np.diff(steps, prepend=-1))
            levels.append(reached[firsts])
            counts.append(np.add.reduceat(row[reached], firsts))
        return cls(Ragged.of(levels, np.uint16), np.concatenate(counts))

    def calibrate(self, sampled: Ragged, *, only_up: bool = False) -> Ragged:
        """`calibrated`, for a row of levels of each motif."""
        # The rows have long runs of one level.
        is_first = np.diff(sampled.values, prepend=LEVELS) != 0
        is_first[sampled.starts[:-1]] = True
        firsts = np.flatnonzero(is_first)
        motifs = np.repeat(np.arange(len(sampled)), np.diff(firsts.searchsorted(sampled.starts)))
        mapped = self.calibrated(motifs, sampled.values[firsts], only_up=only_up)
        return Ragged(np.repeat(mapped, np.diff(firsts, append=len(is_first))), sampled.starts)

    def calibrated(self, motifs: Ints, sampled: Ints, *, only_up: bool = False) -> Ints:
        """Sampled levels, mapped to those of the controls, or with `only_up` to the higher."""
        keys, shares, joints, joint_shares = self._steps
        mapped, joint = sampled.copy(), joints[motifs]
        body = np.flatnonzero(sampled >= joint)
        tail = np.flatnonzero((sampled < joint) & (joint < LEVELS))
        wanted = motifs[body].astype(np.int32) * LEVELS + sampled[body]
        mapped[body] = shares[keys.searchsorted(wanted, "right") - 1]
        scaled = LEVEL_P[sampled[tail]] * joint_shares[motifs[tail]] / LEVEL_P[joint[tail]]
        mapped[tail] = level_of(scaled)
        return np.maximum(mapped, sampled) if only_up else mapped

    @cached_property
    def _steps(self) -> tuple[Ints, Ints, Ints, Floats]:
        """For each of `levels`, a rising key and the level of the share of controls up to it. For
        each motif, the level from which the controls count, and the share there."""
        starts, lengths = self.levels.starts, self.levels.lengths
        running = np.append(0, np.cumsum(self.counts))
        before, totals = running[starts[:-1]], np.diff(running[starts])
        shares = (running[1:] - np.repeat(before, lengths) + 1) / np.repeat(totals + 1, lengths)
        fitted = np.flatnonzero(totals >= FEWEST_CONTROLS)
        at = running[1:].searchsorted(before[fitted] + _FEWEST_IN_TAIL)
        # A motif with too few controls has no such level.
        joints, joint_shares = np.full(len(totals), LEVELS), np.ones(len(totals))
        joints[fitted], joint_shares[fitted] = self.levels.values[at], shares[at]
        keys = np.repeat(np.arange(len(totals), dtype=np.int32) * LEVELS, lengths)
        return keys + self.levels.values, level_of(shares), joints, joint_shares


@dataclass(eq=False)
class Fit:
    """What `controls` showed, by class and test, such as "snps/rank". It may hold nothing.

    With a `sample` of the genome, each shape is a class of its own, whose controls are drawn when
    it is first met. `shapes` are those done so far.
    """

    controls: dict[str, Controls] = field(default_factory=dict)
    laplace_scales: Floats | None = None
    sample: GenomeSample | None = None
    shapes: set[Shape] = field(default_factory=set)

    @property
    def nulls(self) -> str:
        """What the p-values are measured against: genome, controls or model."""
        return "genome" if self.sample else "controls" if self.controls else "model"

    def class_of(self, group: Group) -> str:
        """The variants that are fitted together, such as `sliding_indels_2-4`."""
        sliding = "sliding_" * group.slides
        if self.sample:
            return f"{sliding}{group.shape[0]}_{group.shape[1]}"
        if group.shape == SNP:
            return "snps"
        lengths = next(name for most, name in _LENGTHS.items() if max(group.shape) <= most)
        return f"{sliding}{'replacements' if min(group.shape) else 'indels'}_{lengths}"

    def add(self, shape: Shape, other: "Fit") -> None:
        self.controls.update(other.controls)
        self.shapes.add(shape)
        if other.laplace_scales is not None:
            self.laplace_scales = other.laplace_scales
