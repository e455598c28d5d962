"""Tails of distributions as natural logs, far below where doubles underflow."""

import math

from motifshift.arrays import Floats, Ints
from motifshift.kernels.jit import allocating_kernel


@allocating_kernel
def binomial_tails(successes: Ints, trials: int, chances: Floats, out: Floats) -> None:
    """ln P(at least so many successes), or 0 where they are no more than expected."""
    log_orders = math.lgamma(trials + 1.0)
    for at in range(len(out)):
        count, chance = successes[at], chances[at]
        out[at] = 0.0
        if count <= trials * chance or chance >= 1:
            continue
        odds = chance / (1 - chance)
        term = total = 1.0
        for more in range(count, trials):
            term *= odds * (trials - more) / (more + 1)
            total += term
            if term < 1e-10 * total:
                break
        ways = log_orders - math.lgamma(count + 1.0) - math.lgamma(trials - count + 1.0)
        exactly = ways + count * math.log(chance) + (trials - count) * math.log1p(-chance)
        out[at] = min(exactly + math.log(total), 0.0)


@allocating_kernel
def gamma_tails(counts: Ints, sums: Floats, out: Floats) -> None:
    """ln P(so many unit exponentials sum to at least this), or 0 where that is below the mean."""
    for at in range(len(out)):
        count, value = counts[at], sums[at]
        out[at] = 0.0
        if value <= count:
            continue
        term = total = 1.0
        for power in range(count - 1, 0, -1):
            term *= power / value
            total += term
            if term < 1e-10 * total:
                break
        largest = (count - 1) * math.log(value) - math.lgamma(float(count)) - value
        out[at] = min(largest + math.log(total), 0.0)
