"""The tables of a whole motif library, packed end to end."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.cells import Packed
from motifshift.model.background import Background
from motifshift.model.grid import ScoreGrid
from motifshift.model.motif import Motif
from motifshift.model.ragged import Ragged
from motifshift.model.shapes import SNP, Shape
from motifshift.nulls.changes import MotifChanges
from motifshift.nulls.controls import Fit
from motifshift.nulls.sampler import Sampler
from motifshift.nulls.tails import Tail


@dataclass(frozen=True, eq=False)
class Recipe:
    """Everything that sampled tables depend on."""

    motifs: Sequence[Motif]
    background: Background
    pseudocount: float = 1.0
    seed: int = 0

    def grids(self) -> list[ScoreGrid]:
        return [ScoreGrid.from_weights(motif.weights(self.pseudocount)) for motif in self.motifs]

    @cached_property
    def digest(self) -> str:
        labels = [
            (m.id, m.name, m.kind, m.sites and float(m.sites), m.matrix.shape) for m in self.motifs
        ]
        digest = hashlib.sha256(json.dumps([labels, float(self.pseudocount), self.seed]).encode())
        for values in (self.background.words, *(motif.matrix for motif in self.motifs)):
            digest.update(values.astype(np.float64).tobytes())
        return digest.hexdigest()


@dataclass(frozen=True, eq=False)
class Tails:
    """A `Tail` for each motif."""

    levels: Ragged
    first: Ints
    centre: Ints

    @classmethod
    def of(cls, tails: Sequence[Tail]) -> Self:
        return cls(
            Ragged.of([tail.levels for tail in tails], np.uint16),
            np.array([tail.first for tail in tails], np.int64),
            np.array([tail.centre for tail in tails], np.int64),
        )

    def at(self, motifs: Ints, bounds: Ints, cells: Ints) -> Ints:
        """The levels of `cells`, which are of `motifs[i]` from `bounds[i]` to `bounds[i + 1]`."""
        starts, counts = self.levels.starts, np.diff(bounds)
        places = cells + (starts[motifs] - self.first[motifs]).repeat(counts)
        np.maximum(places, starts[motifs].repeat(counts), out=places)
        return self.levels.values.take(np.minimum(places, (starts[motifs + 1] - 1).repeat(counts)))


@dataclass(frozen=True, eq=False)
class ChangeTables:
    """`MotifChanges` of one shape, for each motif."""

    windows: tuple[Ragged, Ragged]
    diff_factors: Ints
    tails: dict[str, Tails]
    laplace_scales: Floats

    @classmethod
    def of(cls, changes: Sequence[MotifChanges]) -> Self:
        first, second = (Ragged.of([c.windows[i] for c in changes], np.uint16) for i in (0, 1))
        return cls(
            (first, second),
            np.array([c.diff_factors for c in changes], np.int64),
            {test: Tails.of([c.tails[test] for c in changes]) for test in changes[0].tails},
            np.array([c.laplace_scale for c in changes]),
        )

    @property
    def packed_windows(self) -> tuple[Packed, Packed]:
        return self.windows[0].packed, self.windows[1].packed


@dataclass(frozen=True, eq=False)
class Tables:
    """A library's grids, site tables and change tables. `changes` grows as shapes are met."""

    recipe: Recipe
    grids: Sequence[ScoreGrid]
    site_surprisals: Ragged
    changes: dict[Shape, ChangeTables] = field(default_factory=dict)
    fit: Fit = field(default_factory=Fit)

    @cached_property
    def lengths(self) -> Ints:
        return np.array([grid.length for grid in self.grids], np.int64)

    @property
    def digest(self) -> str:
        """Equal for tables that give equal results, whichever shapes they hold so far."""
        digest = hashlib.sha256(self.recipe.digest.encode())
        if self.fit.sample:
            return hashlib.sha256(digest.digest() + self.fit.sample.digest.encode()).hexdigest()
        for name, controls in sorted(self.fit.controls.items()):
            digest.update(
                name.encode() + controls.levels.values.tobytes() + controls.counts.tobytes()
            )
        return digest.hexdigest()

    @property
    def laplace_scales(self) -> Floats:
        fitted = self.fit.laplace_scales
        return self.changes[SNP].laplace_scales if fitted is None else fitted

    def sampler(self, motif: int) -> Sampler:
        recipe = self.recipe
        return Sampler(
            self.grids[motif], self.site_surprisals[motif], recipe.background, recipe.seed
        )
