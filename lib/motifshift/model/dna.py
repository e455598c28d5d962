"""Bases as small integers: A, C, G, T are 0 to 3, so a complement is 3 minus the code."""

import numpy as np

from motifshift.arrays import Codes, Ints

BASES = "ACGT"
UNKNOWN = 4
# The code for each set of bases: the sum of 1, 2, 4 and 8 for A, C, G and T.
IUPAC = "-ACMGRSVTWYHKDBN"

CODE_OF_BYTE = np.full(256, UNKNOWN, np.uint8)
CODE_OF_BYTE[list(b"ACGTacgt")] = [0, 1, 2, 3] * 2
BYTE_OF_CODE = np.frombuffer(b"ACGTN", np.uint8)


def encode(sequence: str | bytes) -> Codes:
    """Codes of a sequence in either case. Anything but the four bases becomes `UNKNOWN`."""
    raw = sequence.encode("ascii", "replace") if isinstance(sequence, str) else sequence
    return CODE_OF_BYTE[np.frombuffer(raw, np.uint8)]


def decode(codes: Codes) -> str:
    """The upper-case sequence, with N for `UNKNOWN`."""
    return BYTE_OF_CODE[codes].tobytes().decode()


def reverse_complement(codes: Codes) -> Codes:
    """The other strand, along the last axis."""
    return np.array([3, 2, 1, 0, UNKNOWN], np.uint8)[codes[..., ::-1]]


def reverse_words(length: int) -> Ints:
    """For each word of `length` bases, the number of its reverse complement.

    Words are numbered in alphabetical order: the first base is the highest digit in base 4.
    """
    return np.arange(4**length).reshape((4,) * length).T.ravel()[::-1]
