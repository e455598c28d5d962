from dataclasses import replace

import numpy as np
import pytest

from motifshift.analyses.tables.control_fitting import fit_to_controls
from motifshift.analyses.variants.library import Library
from motifshift.model.background import Background
from tests.plain import batch_of, library_of, motifs_in, null_variants, p_values_of, read_batch


def fitted(library, fit):
    return Library(replace(library.tables, fit=fit))


@pytest.mark.parametrize(("shape", "test"), [((1, 1), "rank"), ((1, 1), "dmax"), ((2, 0), "rank")])
def test_controls_mend_the_size_under_a_wrong_background(data, shape, test):
    sampled = library_of([m for m in motifs_in(data / "motifs.jaspar") if m.length >= 10])
    truth, random = (
        Background.from_words(np.array([0.16, 0.34, 0.34, 0.16])),
        np.random.default_rng(0),
    )
    controls, fresh = (batch_of(*null_variants(truth, 40_000, shape, 19, random)) for _ in range(2))
    sampled.lay_out(controls)
    fit, seen = fit_to_controls(sampled.tables, [controls])
    before, after = (
        p_values_of(sampled, fresh, test),
        p_values_of(fitted(sampled, fit), fresh, test),
    )
    assert sum(seen.values()) == 40_000
    assert (before <= 0.01).mean(axis=1).max() > 0.02
    np.testing.assert_allclose((after <= 0.01).mean(axis=1), 0.01, rtol=0.25)
    # Further out than the 50 controls that reach 0.00125.
    assert 0.5 < (after <= 0.0003).mean() / 0.0003 < 1.5
    for old, new in zip(before, after, strict=True):
        assert (np.diff(new[np.argsort(old)]) >= 0).all()


def test_each_class_is_fitted_to_its_own_controls_alone(data):
    sampled = library_of(motifs_in(data / "galaxy/motifs.meme"))
    random, skewed = np.random.default_rng(0), Background.from_words(np.array([0.4, 0.1, 0.1, 0.4]))

    def drawn(shape, count):
        return read_batch(*null_variants(skewed, count, shape, 30, random))

    controls = [drawn((2, 0), 20_000), drawn((6, 0), 400)]
    others = [drawn(shape, 2_000) for shape in [(1, 1), (1, 0), (6, 0), (2, 2)]]
    fresh = drawn((3, 0), 2_000)
    for batch in [*controls, *others, fresh]:
        sampled.lay_out(batch)
    fit, seen = fit_to_controls(sampled.tables, controls)
    assert set(seen) == {
        f"{kind}_{n}" for kind in ("indels", "sliding_indels") for n in ("2-4", "5+")
    }
    for batch in others:
        assert np.array_equal(
            *(p_values_of(each, batch, "rank") for each in (sampled, fitted(sampled, fit)))
        )
    before, after = (p_values_of(each, fresh, "rank") for each in (sampled, fitted(sampled, fit)))
    slides = fresh.repeat_spans > 0
    assert (after < before)[:, ~slides].any()
    assert (after >= before)[:, slides].all()


def test_controls_in_long_repeats_make_no_false_positives_of_other_indels(data):
    sampled = library_of(motifs_in(data / "galaxy/motifs.meme"))
    random, human = np.random.default_rng(0), Background.human()
    left, ref, alt, right = null_variants(human, 20_000, (1, 0), 30, random)
    right[:, :5] = ref
    controls, fresh = (
        read_batch(left, ref, alt, right),
        read_batch(*null_variants(human, 100_000, (1, 0), 30, random)),
    )
    sampled.lay_out(controls)
    fit, _ = fit_to_controls(sampled.tables, [controls])
    assert sorted(fit.controls) == ["sliding_indels_1/diff", "sliding_indels_1/rank"]
    assert (p_values_of(fitted(sampled, fit), fresh, "rank") <= 0.01).mean(axis=1).max() < 0.0115
