import numpy as np
import pytest

from motifshift.model.ragged import Ragged
from motifshift.nulls.controls import Controls
from motifshift.nulls.levels import LEVEL_P, LEVELS, level_of


@pytest.mark.parametrize("factor", [0.25, 1, 4])
def test_p_values_that_are_off_by_a_factor_are_mended_far_beyond_the_controls(factor):
    truth = np.arange(1, 20_001) / 20_000
    reached = level_of(np.minimum(truth / factor, 1))
    controls = Controls.from_histogram(np.bincount(reached, minlength=LEVELS)[None])
    wanted = np.geomspace(1e-8, 0.1, 50)
    mended = controls.calibrate(Ragged.of([level_of(wanted / factor)], np.uint16))
    np.testing.assert_allclose(LEVEL_P[mended.values], wanted, rtol=0.1)


def test_a_coarser_fit_is_never_bolder_and_at_most_that_much_more_cautious():
    reached = level_of(np.random.default_rng(0).random(100_000) ** 1.3)
    histogram, sampled = np.bincount(reached, minlength=LEVELS)[None], np.arange(LEVELS)
    exact, coarse = (Controls.from_histogram(histogram, resolution) for resolution in (0, 0.02))
    assert len(coarse.counts) < len(exact.counts) / 5
    one, other = (
        LEVEL_P[each.calibrate(Ragged.of([sampled], np.uint16)).values] for each in (exact, coarse)
    )
    assert (one <= other).all()
    # Levels are themselves up to 1% apart.
    assert (other <= one * np.exp(0.02) * 1.01).all()


def test_each_level_becomes_the_share_of_controls_at_or_below_it():
    random = np.random.default_rng(0)
    reached = [level_of(random.random(count) ** 2) for count in (3_000, 499, 0, 500)]
    controls = Controls.from_histogram(
        np.array([np.bincount(r, minlength=LEVELS) for r in reached])
    )
    sampled = random.permutation(LEVELS)
    mapped = controls.calibrate(Ragged.of([sampled] * len(reached), np.uint16))
    for motif, own in enumerate(map(np.sort, reached)):
        expected = sampled
        if len(own) >= 500:
            counted = np.maximum(sampled, own[49])
            shares = (own.searchsorted(counted, "right") + 1) / (len(own) + 1)
            expected = level_of(shares * LEVEL_P[sampled] / LEVEL_P[counted])
        assert (mapped[motif] == expected).all()
