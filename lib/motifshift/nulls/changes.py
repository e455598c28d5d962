"""One motif's tables for the change tests, for SNPs and for each shape of InDel."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from motifshift.arrays import Floats, Ints
from motifshift.kernels.cells import tally_changes
from motifshift.kernels.units import BIN_SHIFT, DIFF_SHIFT, RANK_CELL, WINDOW_UNITS
from motifshift.model.shapes import SNP, Shape
from motifshift.nulls.laplace import fit_scale
from motifshift.nulls.long_alleles import LongAlleles
from motifshift.nulls.sampler import Sample, Sampler
from motifshift.nulls.site_p import site_p_of
from motifshift.nulls.tails import Tail, folded, histogram_of, one_sided, two_sided, upper_tail

_DIFF_CELLS = 4_096  # over the range of one allele's score, in an InDel's score-difference test
_BASE_PAIRS = list(combinations(range(4), 2))


@dataclass(frozen=True, eq=False)
class MotifChanges:
    """`windows` gives each allele's window surprisal by the bin of its site surprisal.

    `tails` are by the name of the test. SNPs' are one-sided, for the size of the change.
    """

    windows: tuple[Ints, Ints]
    diff_factors: tuple[int, int]
    tails: dict[str, Tail]
    laplace_scale: float = np.nan


def build_changes(sampler: Sampler, shapes: Iterable[Shape]) -> Iterator[MotifChanges]:
    """Tables for each shape. None depends on which others are built with it."""
    length = sampler.grid.length
    cores: dict[Shape, LongAlleles] = {}
    for shape in shapes:
        core = (min(shape[0], length), min(shape[1], length))
        if shape == SNP:
            yield _snp_changes(sampler)
        elif length not in core:
            yield _indel_changes(sampler, sampler.pairs(*shape), shape)
        else:
            if core not in cores:
                cores[core] = LongAlleles(sampler, sampler.pairs(*core), core)
            yield _indel_changes(sampler, cores[core].sample(shape), shape)


def dmax_mass(sample: Sample) -> Floats:
    """The null probability of each cell of D_max."""
    mass = _dmax_histogram(sample, _pair_weights(sample))[:, 0]
    return mass / mass.sum()


def _pair_weights(sample: Sample) -> Floats:
    """Either base of a pair may be REF, and the SNP statistics do not care which."""
    weights = np.empty((len(_BASE_PAIRS), sample.weights.shape[1]))
    for row, (one, other) in zip(weights, _BASE_PAIRS, strict=True):
        np.add(sample.weights[one], sample.weights[other], out=row)
    return weights


def _dmax_histogram(sample: Sample, weights: Floats) -> Floats:
    assert sample.dmax is not None
    return histogram_of(sample.dmax, weights, int(sample.dmax.max()) + 1)


def _snp_changes(sampler: Sampler) -> MotifChanges:
    sample, length = sampler.snps(), sampler.grid.length
    window = _window_table(sampler, sample.best, sample.weights, 2 * length)
    windows, factors, weights = (window, window), (1 << DIFF_SHIFT,) * 2, _pair_weights(sample)
    draws = [
        (sample.best[a], sample.best[b], w) for (a, b), w in zip(_BASE_PAIRS, weights, strict=True)
    ]
    rank, diff = _histograms(sampler, windows, factors, draws)
    dmax = _dmax_histogram(sample, weights)
    tails = {
        "rank": one_sided(folded(rank)),
        "diff": one_sided(folded(diff)),
        "dmax": one_sided(dmax),
    }
    # A motif that scores all sites alike has D_max 0, whose p-value is 1 under any scale.
    scale = np.nan_to_num(fit_scale(dmax[:, 0], 2 * length), nan=1)
    return MotifChanges(windows, factors, tails, scale)


def _indel_changes(sampler: Sampler, sample: Sample, shape: Shape) -> MotifChanges:
    length = sampler.grid.length
    first, second = (
        _window_table(sampler, sample.best[allele], sample.weights[allele], 2 * (length - 1 + size))
        for allele, size in enumerate(shape)
    )
    # Each score is divided by its sequence's length. The grid's offset only shifts all cells.
    bases = [2 * length - 2 + size for size in shape]
    unit = (_DIFF_CELLS << DIFF_SHIFT) * min(bases) / max(sampler.grid.top, 1)
    factors = (round(unit / bases[0]), round(unit / bases[1]))
    draws = [(sample.best[0], sample.best[1], sample.weights[0])]
    rank, diff = map(two_sided, _histograms(sampler, (first, second), factors, draws))
    if shape[0] == shape[1]:
        diff = replace(diff, centre=0)
    return MotifChanges((first, second), factors, {"rank": replace(rank, centre=0), "diff": diff})


def _histograms(
    sampler: Sampler,
    windows: tuple[Ints, Ints],
    factors: tuple[int, int],
    draws: Iterable[tuple[Ints, Ints, Floats]],
) -> tuple[Floats, Floats]:
    """Of the rank and score-difference cells, from the best scores of two alleles and weights."""
    by_score = np.array(windows).take(sampler.surprisals >> BIN_SHIFT, axis=1)
    reaches = int(RANK_CELL[by_score.max()]), (sampler.grid.top * max(factors) >> DIFF_SHIFT) + 2
    rank, diff = (np.zeros((2 * reach + 1, 2)) for reach in reaches)
    for first, second, weights in draws:
        tally_changes(first, second, weights, by_score, np.array(factors), rank, diff)
    return rank, diff


def _window_table(sampler: Sampler, best: Ints, weights: Floats, sites: int) -> Ints:
    """Window surprisals for the best of so many `sites`, by the bin of its site surprisal."""
    edges = np.arange(0, int(sampler.surprisals[-1]) + 1, 1 << BIN_SHIFT, dtype=np.int32)
    by_score = upper_tail(histogram_of(best, weights, len(sampler.surprisals)))
    sampled, site_p = by_score[np.searchsorted(sampler.surprisals, edges)], site_p_of(edges)
    # The truth lies between one site's p-value and the sum over all of them.
    bounded = np.clip(np.where(sampled > 0, sampled, 1), site_p, sites * site_p)
    surprisals = -np.log(np.minimum.accumulate(bounded)) * WINDOW_UNITS
    return np.minimum(surprisals, np.iinfo(np.uint16).max).astype(np.uint16)
