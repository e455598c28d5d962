"""The enrichment test and the odds ratio, against plain convolution, Fisher and simulation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import logsumexp

from motifshift.analyses.enrichment.excess import Tally, expected_hits, log_p_of_excess, odds_ratios


def tally(sizes, hits):
    return Tally(np.array(sizes, np.int64), np.array(hits, np.int64).reshape(len(sizes), -1))


def plain_log_tail(sizes, hits, control_sizes, control_hits):
    total = np.zeros(1)
    for n, h, m, k in zip(sizes, hits, control_sizes, control_hits, strict=True):
        own = stats.hypergeom.logpmf(np.arange(min(n, h + k) + 1), n + m, h + k, n)
        sums = np.full(len(total) + len(own) - 1, -np.inf)
        for count, term in enumerate(own):
            part = slice(count, count + len(total))
            sums[part] = np.logaddexp(sums[part], total + term)
        total = sums
    return logsumexp(total[sum(hits) :])


def assert_is_the_plain_tail(sizes, hits, control_sizes, control_hits):
    found = log_p_of_excess(tally(sizes, hits), tally(control_sizes, control_hits), 0)
    assert found == pytest.approx(
        plain_log_tail(sizes, hits, control_sizes, control_hits), abs=1e-6
    )


@st.composite
def strata(draw):
    size, controls = draw(st.integers(1, 60)), draw(st.integers(0, 2000))
    return size, draw(st.integers(0, size)), controls, draw(st.integers(0, controls))


@given(st.lists(strata(), min_size=1, max_size=6))
def test_tail_equals_plain_convolution(rows):
    assert_is_the_plain_tail(*zip(*rows, strict=True))


@pytest.mark.parametrize("share", [0.005, 0.1, 0.5, 1])
def test_tail_over_many_tiny_strata(share):
    random = np.random.default_rng(1)
    sizes, controls = random.integers(1, 3, 600), random.integers(1, 9, 600)
    hits, control_hits = random.binomial(sizes, share), random.binomial(controls, 0.05)
    assert_is_the_plain_tail(sizes, hits, controls, control_hits)


def test_tail_does_not_underflow():
    assert_is_the_plain_tail([900, 500], [800, 300], [10**6, 10**5], [10**4, 900])


@pytest.mark.parametrize("hits", [1, 3, 9, 40, 400])
def test_one_stratum_is_fishers_test(hits):
    fisher = stats.fisher_exact([[hits, 400 - hits], [30, 3170]], alternative="greater")
    found = log_p_of_excess(tally([400], [hits]), tally([3200], [30]), 0)
    assert np.exp(found) == pytest.approx(fisher.pvalue, rel=1e-7, abs=1e-300)


def test_odds_ratio_is_sneeps_with_controls_weighted_by_stratum():
    variants, controls = tally([10, 90], [4, 6]), tally([1000, 100], [100, 2])
    assert expected_hits(variants, controls) == pytest.approx([2.8])
    assert odds_ratios(variants, controls)[0] == pytest.approx([(10 / 90) / (2.8 / 97.2)])


@given(st.lists(strata().filter(lambda row: row[2]), min_size=1, max_size=4))
def test_interval_holds_the_odds_ratio(rows):
    sizes, hits, controls, control_hits = zip(*rows, strict=True)
    (ratio,), (low,), (high,) = odds_ratios(tally(sizes, hits), tally(controls, control_hits))
    assert 0 <= low <= high
    assert np.isnan(ratio) or low <= ratio <= high


@pytest.mark.parametrize(("share", "control_share"), [(0.01, 0.01), (0.05, 0.01), (0.6, 0.4)])
def test_interval_covers_the_truth_95_times_in_100(share, control_share):
    random, sizes, controls = np.random.default_rng(2), [100, 300], [5000, 600]
    _, low, high = odds_ratios(
        tally(sizes, random.binomial(np.c_[sizes], share, (2, 4000))),
        tally(controls, random.binomial(np.c_[controls], control_share, (2, 4000))),
    )
    truth = share / (1 - share) / (control_share / (1 - control_share))
    assert 0.945 < np.mean((low <= truth) & (truth <= high)) < 0.995
