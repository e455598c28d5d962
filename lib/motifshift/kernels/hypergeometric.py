"""The exact upper tail of a sum of hypergeometric counts.

Each count is tilted until the sum's mean is at the value seen. The terms that matter are then the
large ones, so the convolution can drop the rest, and no p-value is too small for it.
"""

import math

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.jit import allocating_kernel, inline

_NEGLIGIBLE = 1e-13
_STEEPEST_TILT = 60.0


@inline
def _log_choose(total: int, some: int) -> float:
    return math.lgamma(total + 1.0) - math.lgamma(some + 1.0) - math.lgamma(total - some + 1.0)


@inline
def _ratio(size: int, marked: int, drawn: int, count: int) -> float:
    """P(count + 1) / P(count)."""
    rest = size - marked - drawn
    return (marked - count + 0.0) * (drawn - count) / ((count + 1.0) * (rest + count + 1))


@allocating_kernel
def _tilted(size: int, marked: int, drawn: int, odds: float, terms: Floats) -> tuple[int, int, int]:
    """Fill `terms` with P(k) odds^k over its peak. Returns the first k, the peak's, and the end."""
    lowest, highest = max(marked + drawn - size, 0), min(marked, drawn)
    peak, above = lowest, highest
    while peak < above:
        middle = (peak + above) // 2
        rises = _ratio(size, marked, drawn, middle) * odds > 1
        peak, above = (middle + 1, above) if rises else (peak, middle)
    first, last, terms[peak] = peak, peak, 1.0
    while first > lowest and terms[first] > _NEGLIGIBLE:
        terms[first - 1] = terms[first] / (_ratio(size, marked, drawn, first - 1) * odds)
        first -= 1
    while last < highest and terms[last] > _NEGLIGIBLE:
        terms[last + 1] = terms[last] * _ratio(size, marked, drawn, last) * odds
        last += 1
    return first, peak, last + 1


@allocating_kernel
def _tilt_for(sizes: Ints, marked: Ints, drawn: Ints, seen: int, terms: Floats) -> float:
    """Newton's method inside a bracket. Zero if the mean is at `seen` or above it already."""
    tilt, low, high = 0.0, 0.0, _STEEPEST_TILT
    for _ in range(100):
        short, variance = seen - 0.5, 1e-9
        for s in range(len(sizes)):
            first, peak, end = _tilted(sizes[s], marked[s], drawn[s], math.exp(tilt), terms)
            mass = moment = square = 0.0
            for count in range(first, end):
                mass += terms[count]
                moment += terms[count] * (count - peak)
                square += terms[count] * (count - peak) ** 2
            short -= peak + moment / mass
            variance += square / mass - (moment / mass) ** 2
        if short * short < 0.1 + variance / 4 or (tilt == 0 and short < 0):
            break
        low, high = (tilt, high) if short > 0 else (low, tilt)
        tilt += min(short / variance, 2.0)
        if not low < tilt < high:
            tilt = (low + high) / 2
    return tilt


@allocating_kernel
def log_upper_tail(sizes: Ints, marked: Ints, drawn: Ints, seen: int) -> float:
    """ln P(at least `seen` marked ones), drawing `drawn[s]` of the `sizes[s]` in each stratum."""
    room = 1
    for s in range(len(sizes)):
        room += min(marked[s], drawn[s])
    terms, sums, spare = np.empty(room), np.empty(room), np.empty(room)
    tilt = _tilt_for(sizes, marked, drawn, seen, terms)
    # P(sum = k) is sums[k] * exp(log_scale - tilt * (k - seen)), for k from `low` up to `high`.
    low, high, sums[0], log_scale = 0, 1, 1.0, -tilt * seen
    for s in range(len(sizes)):
        first, peak, end = _tilted(sizes[s], marked[s], drawn[s], math.exp(tilt), terms)
        mass = 0.0
        for count in range(first, end):
            mass += terms[count]
        log_scale += math.log(mass) + tilt * peak + _log_choose(marked[s], peak)
        log_scale += _log_choose(sizes[s] - marked[s], drawn[s] - peak)
        log_scale -= _log_choose(sizes[s], drawn[s])
        for total in range(low + first, high + end - 1):
            spare[total] = 0.0
        for count in range(first, end):
            source, target, weight = sums[low:high], spare[low + count :], terms[count] / mass
            for place in range(len(source)):
                target[place] += weight * source[place]
        sums, spare, low, high = spare, sums, low + first, high + end - 1
        while sums[low] < _NEGLIGIBLE:
            low += 1
        while sums[high - 1] < _NEGLIGIBLE:
            high -= 1
    tail = 0.0
    for total in range(max(low, seen), high):
        tail += sums[total] * math.exp(-tilt * (total - seen))
    return min(math.log(tail) + log_scale, 0.0)
