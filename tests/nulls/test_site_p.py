import numpy as np
import pytest

from motifshift.model.background import Background
from motifshift.model.grid import ScoreGrid
from motifshift.model.motif import MatrixKind, Motif
from motifshift.nulls.site_p import score_threshold, site_p_of, site_p_values, site_surprisals
from tests.plain import (
    all_words,
    at_least,
    motifs_in,
    random_background,
    random_motif,
    word_chances,
    word_scores,
)


@pytest.mark.parametrize("order", [0, 1, 2, 5])
@pytest.mark.parametrize(("length", "cells"), [(2, 4), (2, 16), (5, 4), (7, 4), (7, 16)])
def test_site_p_equals_enumeration(order, length, cells):
    background, words = random_background(order), all_words(length)
    grid = ScoreGrid.from_weights(random_motif(length, cells=cells).weights(1))
    scores = word_scores(grid.steps, words).astype(int)
    expected = at_least(scores, word_chances(words, background), scores)
    np.testing.assert_allclose(site_p_values(grid, background)[scores], expected, rtol=1e-10)
    np.testing.assert_allclose(
        site_p_of(site_surprisals(grid, background))[scores], expected, rtol=2e-7
    )


@pytest.mark.parametrize(("length", "pseudocount"), [(6, 1), (20, 1), (64, 0)])
def test_the_grid_is_within_half_a_step_a_column(length, pseudocount):
    weights = random_motif(length).weights(pseudocount)
    grid, words = (
        ScoreGrid.from_weights(weights),
        np.random.default_rng(0).integers(0, 4, (999, length)),
    )
    rounded = grid.lowest + word_scores(grid.steps, words) / grid.per_unit
    assert np.abs(rounded - word_scores(weights, words)).max() <= length / 2 / grid.per_unit
    assert grid.top < 2**15


def test_a_single_base_matrix_written_as_pairs_has_the_same_grid():
    single = random_motif(9)
    rows = np.exp(single.weights(1))
    pairs = Motif(
        "p", "p", (rows[:-1, :, None] * rows[1:, None, :]).reshape(-1, 16), MatrixKind.PROBABILITIES
    )
    one, other = ScoreGrid.from_weights(single.weights(1)), ScoreGrid.from_weights(pairs.weights(0))
    assert np.array_equal(one.steps, other.steps)
    assert one.lowest == pytest.approx(other.lowest)


@pytest.mark.parametrize("site_p", [0.05, 0.01, 0.001])
def test_a_threshold_passes_as_many_words_as_asked(site_p):
    weights, background, words = random_motif(9).weights(1), Background.human(), all_words(9)
    passing = word_scores(weights, words) >= score_threshold(weights, background, site_p)
    assert word_chances(words, background)[passing].sum() == pytest.approx(site_p, rel=0.02)


def test_a_threshold_out_of_reach_passes_the_best_site_alone():
    weights = random_motif(4).weights(1)
    scores = word_scores(weights, all_words(4))
    assert scores[scores >= score_threshold(weights, Background.uniform(), 1e-9)].tolist() == [
        scores.max()
    ]


@pytest.mark.parametrize("name", ["GABPA_HUMAN.H11MO.0.A.pwm", "GABPA_HUMAN.H11DI.0.A.dpwm"])
def test_site_p_agrees_with_hocomoco_within_its_step(reference_data, name):
    path = reference_data / "data/motifs/hocomoco" / name
    grid = ScoreGrid.from_weights(motifs_in(path)[0].weights(1))
    p_values = site_p_values(grid, Background.uniform())
    thresholds, theirs = np.loadtxt(path.with_suffix(".thr")).T
    # Below this, a single word more or less is a large part of a step.
    kept = (theirs < 1) & (theirs * 4.0**grid.length > 200)
    ours = p_values[np.rint((thresholds[kept] - grid.lowest) * grid.per_unit).astype(int)]
    assert kept.sum() > 250
    assert np.abs(np.log(ours / theirs[kept])).max() < np.log(1.05)
