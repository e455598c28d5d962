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
