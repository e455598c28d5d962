"""XXmasker's three rules (XXmotif 4.1). Each gives a flag for every place of the sequences."""

import math
from itertools import combinations

import numpy as np

from motifshift.arrays import Codes, Flags, Ints
from motifshift.kernels.homology import WORD, mark_homologous
from motifshift.model.dna import UNKNOWN
from motifshift.model.sequences import Sequences

REPEAT_UNITS = range(3, 11)

# Karlin and Altschul's parameters for the scores of `kernels.homology`.
_LAMBDA, _K = 1.37, 0.711


def low_complexity(codes: Codes, shortest: int) -> Flags:
    """Stretches of at most two different bases."""
    masked = np.zeros(len(codes), bool)
    for one, other in combinations(range(4), 2):
        _mark_runs((codes == one) | (codes == other), shortest, 0, masked)
    return masked


def repeats(codes: Codes, shortest: int) -> Flags:
    """Stretches that repeat a unit perfectly."""
    masked = np.zeros(len(codes), bool)
    for unit in REPEAT_UNITS:
        recurs = (codes[:-unit] == codes[unit:]) & (codes[unit:] != UNKNOWN)
        _mark_runs(recurs, shortest - unit, unit, masked)
    return masked


def homologous(sequences: Sequences, largest_e: float) -> Flags:
    """Stretches that align, on either strand, with any earlier sequence."""
    lengths, starts = sequences.lengths, sequences.starts
    space = np.maximum(lengths * (np.cumsum(lengths) - lengths), 1)
    needed = (np.log(_K * space) - math.log(largest_e)) / _LAMBDA
    masked = np.zeros(len(sequences.codes), bool)
    mark_homologous(
        sequences.codes,
        _seed_words(sequences.codes),
        np.full(len(masked), -1, np.int32),
        np.full(4**WORD, -1, np.int32),
        np.column_stack([starts, starts + lengths]),
        needed,
        masked,
    )
    return masked


def _mark_runs(flags: Flags, shortest: int, beyond: int, masked: Flags) -> None:
    """`flags` is false at both ends."""
    runs = (np.flatnonzero(np.diff(flags)) + 1).reshape(-1, 2)
    for start, end in runs[runs[:, 1] - runs[:, 0] >= shortest]:
        masked[start : end + beyond] = True


def _seed_words(codes: Codes) -> Ints:
    """Words of fewer than three different bases seed nothing, as under BLAST's soft masking."""
    size = len(codes) - WORD + 1
    words, present = np.zeros((2, size), np.int32), np.zeros(size, np.uint8)
    for at in range(WORD):
        words <<= 2
        words[0] |= codes[at : at + size] & 3
        words[1] |= ~codes[WORD - 1 - at :][:size] & 3
        present |= 1 << codes[at : at + size]
    words[:, (present >= 1 << UNKNOWN) | (np.bitwise_count(present) < 3)] = -1
    return words
