import numpy as np
import pytest

from motifshift.formats.genome.sequence_file import SequenceFile
from motifshift.formats.motifs.loader import load_motifs
from motifshift.model.background import Background, count_words
from motifshift.model.dna import reverse_words
from motifshift.model.sequences import codes_of
from motifshift.nulls.matches import FINE, QUICK, MatchNull, coarse_grid
from motifshift.nulls.site_p import site_p_values


@pytest.fixture(scope="module")
def genome(data):
    return codes_of(SequenceFile(data / "genome.fa.gz").records()[0].letters)


@pytest.fixture(scope="module")
def order_8(genome):
    return Background.from_counts(count_words(genome, 8))


@pytest.fixture(scope="module")
def motifs(data):
    return load_motifs([data / "motifs.jaspar"]).motifs


def word_totals(columns):
    totals = np.zeros(1, columns.dtype)
    for column in columns:
        totals = np.add.outer(totals, column).ravel()
    return totals


def losses_of(grid):
    return (grid.steps.max(axis=1, keepdims=True) - grid.steps).astype(np.int32)


def tail(losses, chances, limit):
    return np.bincount(losses, chances, limit + 1)[: limit + 1].cumsum()


def split_tail(grid, background, limit):
    """The paper's approximation for a motif of over eight columns: eq. 12 to 14."""
    left, right = word_totals(losses_of(grid)[:8]), word_totals(losses_of(grid)[8:])
    joint = background.frequencies(grid.length).reshape(len(left), len(right))
    likely = joint[left <= -np.log(0.8) * grid.per_unit]
    given = (likely / likely.sum(axis=1, keepdims=True)).max(axis=0)
    mass = np.convolve(np.bincount(left, joint.sum(axis=1)), np.bincount(right, given))
    return mass[: limit + 1].cumsum()


@pytest.mark.parametrize("order", [0, 1, 2, 3])
@pytest.mark.parametrize("cells", [4, 16])
def test_low_orders_equal_the_testers_exact_p_values(genome, order, cells):
    background = Background.from_counts(count_words(genome, order))
    grid = coarse_grid(np.random.default_rng(order).normal(size=(13, cells)), FINE)
    exact = site_p_values(grid, background)[::-1]
    table = MatchNull(background).table(grid, grid.top, FINE)
    np.testing.assert_allclose(table.site_p[-len(exact) :], exact, rtol=1e-9)


def test_short_motifs_are_exact_at_order_8(order_8, motifs):
    for motif in motifs:
        grid = coarse_grid(motif.weights(1)[:8], FINE)
        table = MatchNull(order_8).table(grid, 300, FINE)
        losses, chances = word_totals(losses_of(grid)), order_8.frequencies(grid.length)
        either = np.minimum(losses, losses[reverse_words(grid.length)])
        np.testing.assert_allclose(table.site_p, tail(losses, chances, 300))
        np.testing.assert_allclose(table.either_strand_p, tail(either, chances, 300))


def test_long_motifs_at_order_8_are_nearer_enumeration_than_the_paper_s_split(order_8, motifs):
    null, errors = MatchNull(order_8), []
    for motif in (motif for motif in motifs if motif.length > 8):
        grid = coarse_grid(motif.weights(1)[:11], FINE)
        limit = null.loss_at(grid, 2)
        table = null.table(grid, limit, FINE)
        losses, chances = word_totals(losses_of(grid)), null.frequencies(grid.length)
        exact = tail(losses, chances, limit)
        either = tail(np.minimum(losses, losses[reverse_words(grid.length)]), chances, limit)
        ratios = [table.site_p / exact, split_tail(grid, order_8, limit) / exact]
        errors.append(np.abs(np.log([*ratios, table.either_strand_p / either])))
    ours, split, both_strands = np.hstack(errors)
    for errors in (ours, both_strands):
        assert np.median(errors) < 0.01
        assert (np.quantile(errors, [0.5, 0.9, 1]) < np.quantile(split, [0.5, 0.9, 1]) / 2).all()


@pytest.mark.parametrize("precision", [QUICK, FINE])
def test_a_palindrome_counts_one_strand(order_8, precision):
    half = np.random.default_rng(0).normal(size=(6, 4))
    grid = coarse_grid(np.vstack([half, half[::-1, ::-1]]), precision)
    table = MatchNull(order_8).table(grid, 200, precision)
    np.testing.assert_allclose(table.either_strand_p, table.site_p)
