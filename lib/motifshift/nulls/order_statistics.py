"""XXmotif's p-values for sets of sites. Every p-value here is a natural log."""

import math

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.log_tails import binomial_tails, gamma_tails


def log_binomial_tail(successes: Ints, trials: int, chances: Floats) -> Floats:
    """Eq. 15, elementwise. A count that is no more than expected has a p-value of 1."""
    out = np.empty(successes.shape)
    counts = np.ascontiguousarray(successes, np.int64).ravel()
    binomial_tails(counts, int(trials), np.ascontiguousarray(chances, float).ravel(), out.ravel())
    return out


def log_product_p(counts: Ints, surprisals: Floats) -> Floats:
    """Eq. 22: the p-value of a product of `counts` p-values that comes to exp(-surprisals)."""
    out = np.empty(len(counts))
    gamma_tails(np.ascontiguousarray(counts, np.int64), np.ascontiguousarray(surprisals), out)
    return out


def log_weighted_p(first: Floats, second: Floats, weight: float) -> Floats:
    """Eq. 25: the p-value of `first` times `second` to the power `weight`; eq. 24 at weight 1."""
    product = first + weight * second
    if weight == 1:
        return product + np.log1p(-product)
    return product + np.log1p(-weight / (1 - weight) * np.expm1(product * (1 / weight - 1)))


def log_best_of_counts_p(log_p: float, trials: int) -> float:
    """The p-value of the smallest of eq. 15's tails over all numbers of sites (eq. 16).

    The first and last few counts are each a test of their own. Between them, neighbouring counts
    are nearly the same test, and count k adds about -ln(p) / k to the number of tests.
    """
    ends = min(2 * max(-log_p, 1), trials)
    tests = ends * (1 + math.log(trials / ends)) if trials else 1
    if log_p < -30:
        return min(log_p + math.log(tests), 0.0)
    return math.log(-math.expm1(tests * math.log(-math.expm1(log_p)))) if log_p < 0 else 0.0
