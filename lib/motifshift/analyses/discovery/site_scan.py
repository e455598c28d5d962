"""Sites of a motif in sequences, and the scan that finds them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from motifshift.arrays import Codes, Flags, Floats, Ints
from motifshift.kernels.scan import PAIRS, score_rows, tile_table
from motifshift.kernels.vector import LANES
from motifshift.model.dna import UNKNOWN, reverse_complement
from motifshift.model.grid import ScoreGrid
from motifshift.model.ragged import starts_of
from motifshift.model.sequences import Sequences

_TILES_AT_ONCE = 1 << 12


@dataclass(frozen=True, eq=False)
class Sites:
    """Sites of one length, each by the place of its leftmost base and its strand."""

    length: int
    places: Ints
    is_minus: Flags

    def __len__(self) -> int:
        return len(self.places)

    @property
    def middle(self) -> int:
        """The base that gives a site's position, counted from 1 at its left."""
        return (self.length + 1) // 2

    def take(self, rows: Ints | Flags | slice) -> Self:
        return type(self)(self.length, self.places[rows], self.is_minus[rows])

    def flipped(self) -> Self:
        """The same bases as sites of the motif's reverse complement."""
        return type(self)(self.length, self.places, ~self.is_minus)

    def widened(self, before: int, after: int) -> Self:
        """With more bases, or fewer, at the start and at the end of the motif."""
        places = self.places - np.where(self.is_minus, after, before)
        return type(self)(self.length + before + after, places, self.is_minus)

    def bases(self, sequences: Sequences) -> Codes:
        """[sites, length], in the motif's direction."""
        bases = sequences.codes.take(self.places[:, None] + np.arange(self.length), mode="clip")
        bases[self.is_minus] = reverse_complement(bases[self.is_minus])
        return bases

    def counts(self, sequences: Sequences) -> Floats:
        """[length, 4]: the count matrix."""
        letters = UNKNOWN + 1
        cells = (self.bases(sequences) + letters * np.arange(self.length)).ravel()
        counts = np.bincount(cells, minlength=letters * self.length)
        return counts.reshape(-1, letters)[:, :4].astype(float)

    def overlapping(self, other: "Sites") -> int:
        """How many of these sites share at least half of the shorter motif with one of `other`."""
        shared = (min(self.length, other.length) + 1) // 2
        places = np.sort(other.places)
        first = np.searchsorted(places, self.places + shared - other.length)
        last = np.searchsorted(places, self.places + self.length - shared, "right")
        return int(np.count_nonzero(last > first))


@dataclass(frozen=True, eq=False)
class Matches:
    """`rates` are the chances of as good a match at one position, on the strands searched."""

    sites: Sites
    site_p: Floats
    rates: Floats


class SearchSpace:
    """All the places where a site of one length fits, clear of unknown bases."""

    def __init__(self, sequences: Sequences, length: int) -> None:
        first, run_lengths = sequences.runs
        fits = run_lengths >= length
        self.length = length
        self.first, self.count = first[fits], run_lengths[fits] - length + 1
        self.places = int(self.count.sum())
        self.sequences = len(np.unique(sequences.owners[self.first]))
        self._sequences = sequences

    def scan(self, grid: ScoreGrid, largest_loss: int, both_strands: bool) -> tuple[Sites, Ints]:
        """The sites that lose no more than this from the top score, and what each loses."""
        tile_places, tile_starts = self._tiles
        table, top, words = tile_table(grid.steps), grid.top, self._sequences.words
        scores = np.empty(_TILES_AT_ONCE * LANES, np.int16)
        found, losses = [], []
        for begin in range(0, len(tile_places), _TILES_AT_ONCE):
            end = min(begin + _TILES_AT_ONCE, len(tile_places))
            score_rows(*table, words, tile_places[begin:end], tile_starts[begin:end], scores)
            lanes = np.flatnonzero(scores[: (end - begin) * LANES] >= max(top - largest_loss, 0))
            lanes = lanes if both_strands else lanes[lanes & 1 == 0]
            found.append(lanes + begin * LANES)
            losses.append(top - scores[lanes])
        lanes = np.concatenate(found)
        places = tile_places[lanes // LANES] + (lanes >> 1) % PAIRS
        return Sites(self.length, places, lanes & 1 == 1), np.concatenate(losses)

    @cached_property
    def _tiles(self) -> tuple[Ints, Ints]:
        """Each tile's first place, and its number of starts."""
        tiles = -(-self.count // PAIRS)
        bounds = starts_of(tiles)
        places = np.repeat(self.first - bounds[:-1] * PAIRS, tiles) + np.arange(bounds[-1]) * PAIRS
        return places, np.minimum(np.repeat(self.first + self.count, tiles) - places, PAIRS)
