"""Whether variants have more hits than their controls, stratum by stratum."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import betaincinv

from motifshift.arrays import Flags, Floats, Ints
from motifshift.kernels.hypergeometric import log_upper_tail

_CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class Tally:
    """The `sizes` [strata] of a set of variants, and how many have `hits` [strata, columns]."""

    sizes: Ints
    hits: Ints

    def __add__(self, other: Self) -> Self:
        return type(self)(self.sizes + other.sizes, self.hits + other.hits)

    def __getitem__(self, strata: Flags) -> Self:
        return type(self)(self.sizes[strata], self.hits[strata])


def log_p_of_excess(variants: Tally, controls: Tally, column: int) -> float:
    """The exact one-sided test, given every stratum's margins. With one stratum it is Fisher's."""
    seen = variants.hits[:, column]
    if not seen.any():
        return 0.0
    marked = seen + controls.hits[:, column]
    used = marked > 0
    sizes = variants.sizes + controls.sizes
    return log_upper_tail(sizes[used], marked[used], variants.sizes[used], int(seen.sum()))


def expected_hits(variants: Tally, controls: Tally) -> Floats:
    """The mean over all control sets that have as many in each stratum as the variants do."""
    return (variants.sizes / controls.sizes) @ controls.hits


def odds_ratios(variants: Tally, controls: Tally) -> tuple[Floats, Floats, Floats]:
    """SNEEP's odds ratio (its section 2.8), and the two ends of a 95% interval.

    The interval is Clopper and Pearson's for the ratio of two counts, each shrunk until its
    variance is that of its log odds. The controls count for their effective number.
    """
    count, hits = variants.sizes.sum(), variants.hits.sum(axis=0)
    effective = count**2 / (variants.sizes**2 / controls.sizes).sum()
    share = hits / count
    control_share = np.minimum(expected_hits(variants, controls) / count, 1)
    rest = (count - hits + 0.5) / (count + 0.5)
    control_rest = (effective * (1 - control_share) + 0.5) / (effective + 0.5)
    first, second = hits * rest, effective * control_share * control_rest
    scale, tail = effective / count * (control_rest / rest) ** 2, (1 - _CONFIDENCE) / 2
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = share / (1 - share) / (control_share / (1 - control_share))
        low = np.where(first > 0, scale * _odds(betaincinv(first, second + 1, tail)), 0)
        high = np.where(second > 0, scale / _odds(betaincinv(second, first + 1, tail)), np.inf)
    return ratio, np.where(control_share < 1, low, 0), np.where(share < 1, high, np.inf)


def _odds(shares: Floats) -> Floats:
    return shares / (1 - shares)
