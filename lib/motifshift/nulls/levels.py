"""The p-values of the change tests, rounded up to a fixed list and held as places in it.

The list has three significant digits down to 1e-8, which is finer than the sampling error, and
fewer below. A count for each level is then all that the Benjamini-Hochberg adjustment needs.
"""

import numpy as np

from motifshift.arrays import Floats, Ints


def _decades(exponents: range, digits: int) -> list[float]:
    mantissas = range(10 ** (digits - 1), 10**digits)
    return [float(f"{m}e{exponent - digits + 1}") for exponent in exponents for m in mantissas]


LEVEL_P = np.array(
    [float(f"1e{exponent}") for exponent in range(-300, -100)]
    + _decades(range(-100, -20), 1)
    + _decades(range(-20, -8), 2)
    + _decades(range(-8, 0), 3)
    + [1.0]
)
LEVELS = len(LEVEL_P)
SMALLEST_P = LEVEL_P[0]


def level_of(p_values: Floats) -> Ints:
    """The lowest level at or above each p-value, give or take floating-point noise."""
    return np.searchsorted(LEVEL_P[:-1], p_values * (1 - 1e-12)).astype(np.uint16)


def last_level_within(max_p: float) -> int:
    """The highest level that is at most `max_p`, or -1."""
    return int(np.searchsorted(LEVEL_P, max_p, side="right")) - 1
