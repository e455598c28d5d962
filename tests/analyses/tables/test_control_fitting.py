import numpy as np
import pytest

from motifshift.analyses.tables.control_fitting import fit_to_controls
from motifshift.analyses.variants.library import Library
from motifshift.model.background import Background
from tests.plain import batch_of, library_of, motifs_in, null_variants, p_values_of


@pytest.mark.parametrize(("shape", "test"), [((1, 1), "rank"), ((1, 1), "dmax"), ((2, 0), "rank")])
def test_controls_mend_the_size_under_a_wrong_background(data, shape, test):
    sampled = library_of([m for m in motifs_in(data / "motifs.jaspar") if m.length >= 10])
    truth, random = (
        Background.from_words(np.array([0.16, 0.34, 0.34, 0.16])),
        np.random.default_rng(0),
    )
    controls, fresh = (batch_of(*null_variants(truth, 40_000, shape, 19, random)) for _ in range(2))
    sampled.lay_out(controls)
    tables, seen = fit_to_controls(sampled.tables, [controls])
    before, after = (
        p_values_of(sampled, fresh, test),
        p_values_of(Library(tables), fresh, test),
    )
    assert sum(seen.values()) == 40_000
    assert (before <= 0.01).mean(axis=1).max() > 0.02
    np.testing.assert_allclose((after <= 0.01).mean(axis=1), 0.01, rtol=0.25)
    # Further out than the 50 controls that reach 0.00125.
    assert 0.5 < (after <= 0.0003).mean() / 0.0003 < 1.5
    for old, new in zip(before, after, strict=True):
        assert (np.diff(new[np.argsort(old)]) >= 0).all()
