"""One spelling for each variant: alleles set against the reference, trimmed and left-aligned."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from motifshift.arrays import Codes, Flags, Ints
from motifshift.model.dna import reverse_complement
from motifshift.model.ragged import Ragged, starts_of
from motifshift.model.variants import FLANK, blank_overhangs, cut_windows

# Fetched on each side of a variant at the outset: a flank, and room for most InDels to move.
_MARGIN = FLANK + 9
_MOST_CELLS = 1 << 20


class Reference(Protocol):
    """Numbered sequences."""

    def windows(self, contigs: Ints, starts: Ints, width: int, /) -> Codes:
        """[windows, width] codes from 0-based `starts`, with `UNKNOWN` off the ends."""


class HeldReference:
    """A `Reference` in memory."""

    def __init__(self, codes: Ragged) -> None:
        self._codes = codes

    def windows(self, rows: Ints, starts: Ints, width: int) -> Codes:
        first = self._codes.starts[rows]
        lengths = self._codes.starts[rows + 1] - first
        starts = np.clip(starts, -width, lengths)
        codes = cut_windows(np.pad(self._codes.values, width), first + starts + width, width)
        return blank_overhangs(codes, starts, lengths)


class Surroundings:
    """A `Reference` with a number for each variant. The bases near them are fetched in one go."""

    def __init__(self, reference: Reference, contigs: Ints, positions: Ints) -> None:
        self._reference, self._contigs = reference, contigs
        self._starts = positions - _MARGIN
        self._near = reference.windows(contigs, self._starts, 2 * _MARGIN).ravel()

    def windows(self, rows: Ints, starts: Ints, width: int) -> Codes:
        if width > 2 * _MARGIN:
            return self._reference.windows(self._contigs[rows], starts, width)
        offsets = starts - self._starts[rows]
        within = np.clip(offsets, 0, 2 * _MARGIN - width)
        codes = cut_windows(self._near, rows * 2 * _MARGIN + within, width)
        if len(far := np.flatnonzero(within != offsets)):
            codes[far] = self._reference.windows(self._contigs[rows[far]], starts[far], width)
        return codes


@dataclass(frozen=True, eq=False)
class PlacedAlleles:
    """Variants on a reference: `ref` lies on sequence `rows` from the 0-based `starts`."""

    rows: Ints
    starts: Ints
    ref: Ragged
    alt: Ragged

    def take(self, kept: Ints) -> "PlacedAlleles":
        return PlacedAlleles(
            self.rows[kept], self.starts[kept], self.ref.take(kept), self.alt.take(kept)
        )

    @property
    def ends(self) -> Ints:
        return self.starts + self.ref.lengths

    def fit(self, reference: Reference, shift: int = 0) -> Flags:
        """Whether the reference has each REF, `shift` bases on."""
        lengths = self.ref.lengths
        return _agreement(reference, self.rows, self.starts + shift, self.ref, lengths) == lengths

    def swapped(self, where: Flags) -> "PlacedAlleles":
        """ALT for REF. A position names the base before an empty REF, so the start may move."""
        if not where.any():
            return self
        moved = (self.alt.lengths == 0).astype(np.int64) - (self.ref.lengths == 0)
        ref, alt = _either(where, self.alt, self.ref), _either(where, self.ref, self.alt)
        return PlacedAlleles(self.rows, self.starts + moved * where, ref, alt)

    def flipped(self, where: Flags) -> "PlacedAlleles":
        """The alleles of the other strand, in the same place."""
        ref, alt = (_either(where, _other_strand(codes), codes) for codes in (self.ref, self.alt))
        return PlacedAlleles(self.rows, self.starts, ref, alt)


@dataclass(frozen=True, eq=False)
class Orientation:
    """What `orient` did to each variant, and whether exactly one reading fitted."""

    swapped: Flags
    flipped: Flags
    mismatched: Flags
    ambiguous: Flags


def orient(
    given: PlacedAlleles, reference: Reference, may_swap: Flags, may_flip: bool
) -> tuple[PlacedAlleles, Orientation]:
    """Make the allele that the reference has REF, by a swap, or else from the other strand.

    An InDel is never flipped: its anchor base would be on the wrong side.
    """
    fits = given.fit(reference)
    swapped, flipped, ambiguous = np.zeros((3, len(fits)), np.bool_)
    if may_swap.any():
        other_fits = may_swap & given.swapped(may_swap).fit(reference)
        swapped, ambiguous, fits = other_fits & ~fits, other_fits & fits, other_fits | fits
        given = given.swapped(swapped)
    if may_flip and not fits.all():
        tried = ~fits & (given.ref.lengths == given.alt.lengths)
        _, second = orient(given.flipped(tried), reference, may_swap & tried, may_flip=False)
        flipped = tried & ~second.mismatched
        given = given.flipped(flipped).swapped(second.swapped)
        swapped, fits = swapped | second.swapped, fits | flipped
    return given, Orientation(swapped, flipped, ~fits, ambiguous)


def normalise(given: PlacedAlleles, reference: Reference) -> tuple[PlacedAlleles, Flags, Ints]:
    """The alleles trimmed and left-aligned, which of them moved left, and their `repeat_span`."""
    moved, spans = np.zeros(len(given.rows), np.bool_), np.zeros(len(given.rows), np.int64)
    # Most variants are SNPs, which have one spelling.
    others = np.flatnonzero((given.ref.lengths != 1) | (given.alt.lengths != 1))
    if not len(others):
        return given, moved, spans
    trimmed = _trim(given.take(others))
    aligned, spans[others] = _left_align(trimmed, reference)
    moved[others] = aligned.starts < trimmed.starts
    starts, choice = given.starts.copy(), np.arange(len(moved))
    starts[others], choice[others] = aligned.starts, len(moved) + np.arange(len(others))
    ref = Ragged.join([given.ref, aligned.ref]).take(choice)
    alt = Ragged.join([given.alt, aligned.alt]).take(choice)
    return PlacedAlleles(given.rows, starts, ref, alt), moved, spans


def _trim(given: PlacedAlleles) -> PlacedAlleles:
    """Drop the bases that the two alleles share: at their ends first, then at their starts."""
    ref, alt = given.ref, given.alt
    rows, reference = np.arange(len(ref)), HeldReference(ref)
    shorter = np.minimum(ref.lengths, alt.lengths)
    suffix = _agreement(reference, rows, ref.lengths, alt, shorter, backwards=True)
    prefix = _agreement(reference, rows, np.zeros_like(rows), alt, shorter - suffix)
    ref, alt = (_cycle(codes, prefix, codes.lengths - prefix - suffix) for codes in (ref, alt))
    return PlacedAlleles(given.rows, given.starts + prefix, ref, alt)


def _left_align(trimmed: PlacedAlleles, reference: Reference) -> tuple[PlacedAlleles, Ints]:
    """Slide each insertion and deletion as far left as it goes, and give its `repeat_span`."""
    slides = (trimmed.ref.lengths == 0) != (trimmed.alt.lengths == 0)
    unit = _either(trimmed.ref.lengths == 0, trimmed.alt, trimmed.ref)
    limits = slides * np.iinfo(np.int64).max
    left = _agreement(reference, trimmed.rows, trimmed.starts, unit, limits, backwards=True)
    right = _agreement(reference, trimmed.rows, trimmed.ends, unit, limits)
    ref, alt = (_cycle(codes, -left, codes.lengths) for codes in (trimmed.ref, trimmed.alt))
    return PlacedAlleles(trimmed.rows, trimmed.starts - left, ref, alt), left + right


def _agreement(
    reference: Reference,
    rows: Ints,
    origins: Ints,
    units: Ragged,
    limits: Ints,
    *,
    backwards: bool = False,
) -> Ints:
    """For how many bases, up to `limits`, the reference repeats each unit on from its origin.

    Backwards, the repeats end at the origin.
    """
    counts = np.zeros(len(rows), np.int64)
    lengths = units.lengths
    active = np.flatnonzero(limits)
    done, width = 0, 1
    while len(active):
        steps = np.arange(done, done + width)
        steps = -1 - steps if backwards else steps
        found = reference.windows(rows[active], origins[active] + steps.min(), width)
        wanted = units.values[units.starts[active, None] + steps % lengths[active, None]]
        agrees = (found[:, ::-1] if backwards else found) == wanted
        goes_on = agrees.all(axis=1)
        counts[active] += np.where(goes_on, width, agrees.argmin(axis=1))
        done += width
        active = active[goes_on & (limits[active] > done)]
        width = max(1, min(width * 4, _MOST_CELLS // max(len(active), 1)))
    return np.minimum(counts, limits)


def _cycle(codes: Ragged, offsets: Ints, lengths: Ints) -> Ragged:
    """`lengths` codes of each row from its offset on, going round from its end to its start."""
    starts = starts_of(lengths)
    steps = np.repeat(offsets - starts[:-1], lengths) + np.arange(starts[-1])
    places = np.repeat(codes.starts[:-1], lengths) + steps % np.repeat(codes.lengths, lengths)
    return Ragged(codes.values[places], starts)


def _either(where: Flags, chosen: Ragged, other: Ragged) -> Ragged:
    return Ragged.join([other, chosen]).take(np.arange(len(where)) + len(where) * where)


def _other_strand(codes: Ragged) -> Ragged:
    last_first = Ragged(reverse_complement(codes.values), starts_of(codes.lengths[::-1]))
    return last_first.take(np.arange(len(codes))[::-1])
