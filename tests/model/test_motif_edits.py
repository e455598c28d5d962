"""Frequencies, trimming and the other strand, held against enumeration of all sites."""

import itertools

import numpy as np
import pytest

from motifshift.model.motif import MatrixKind, Motif
from tests.plain import random_motif

MOTIFS = [
    Motif("m", "m", np.random.default_rng(0).normal(size=shape), MatrixKind.WEIGHTS)
    for shape in [(5, 4), (4, 16)]
]


def site_chances(motif):
    """An axis for each position."""
    sites = np.array(list(itertools.product(range(4), repeat=motif.length)))
    cells = sites[:, :-1] * 4 + sites[:, 1:] if motif.is_dinucleotide else sites
    odds = np.exp(motif.weights(0)[np.arange(cells.shape[1]), cells].sum(axis=1))
    return (odds / odds.sum()).reshape((4,) * motif.length)


@pytest.mark.parametrize("motif", MOTIFS)
def test_frequencies_are_the_marginals_of_the_sites(motif):
    chances = site_chances(motif)
    expected = [np.moveaxis(chances, axis, 0).reshape(4, -1).sum(axis=1) for axis in range(5)]
    np.testing.assert_allclose(motif.frequencies(), expected)


@pytest.mark.parametrize("motif", MOTIFS)
def test_a_part_has_the_distribution_of_its_bases_in_the_whole(motif):
    expected = site_chances(motif).sum(axis=(0, 4))
    np.testing.assert_allclose(site_chances(motif.positions(1, 4)), expected)


@pytest.mark.parametrize("motif", MOTIFS)
def test_the_other_strand_gives_each_site_the_chance_of_its_reverse_complement(motif):
    expected = np.flip(site_chances(motif).T)
    np.testing.assert_allclose(site_chances(motif.reverse_complement()), expected)


def test_consensus_and_information_of_plain_columns():
    motif = Motif("m", "m", np.array([[0, 0, 0, 6], [3, 0, 3, 0], [0, 2, 2, 2], [1, 1, 1, 1.0]]))
    assert motif.consensus() == "TRBN"
    np.testing.assert_allclose(motif.information(), [2, 1, 2 - np.log2(3), 0])


def forbidding(lowest, scale=1):
    """Log-odds in which the rarest bases are forbidden."""
    weights = scale * (random_motif(12).weights(1) + np.log(4))
    return Motif("m", "m", np.where(weights < -3.5 * scale, lowest, weights), MatrixKind.WEIGHTS)


@pytest.mark.parametrize("lowest", [-100, -10_000, -1e6, [-999, -9_998.6, -10_000, -1e5]])
def test_minus_infinity_is_scored_as_minus_20_however_it_is_written(lowest):
    assert np.array_equal(forbidding(lowest).weights(1), forbidding(-20).matrix)


@pytest.mark.parametrize(("lowest", "scale"), [(-20, 1), (-33.2, 1.44), (-700, 100), (-50, 5)])
def test_weights_that_are_merely_low_stay(lowest, scale):
    assert np.array_equal(forbidding(lowest, scale).weights(1), forbidding(lowest, scale).matrix)


def test_on_a_wider_scale_a_forbidden_base_stays_the_worst():
    motif = forbidding(-1e6, 100)
    weights, is_forbidden = motif.weights(1), motif.matrix == -1e6
    assert np.array_equal(weights[~is_forbidden], motif.matrix[~is_forbidden])
    assert -1_000 < weights[is_forbidden].max() < 1.5 * weights[~is_forbidden].min()
