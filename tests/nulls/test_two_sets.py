import math
from itertools import combinations

import numpy as np
import pytest

from motifshift.nulls.two_sets import design_effect, log_first_sites_p, log_site_counts_p


def labellings(size, inputs):
    return [np.isin(np.arange(size), chosen) for chosen in combinations(range(size), inputs)]


def assert_valid(log_p):
    """No p-value is below the share of the outcomes that are as extreme."""
    ordered = np.sort(np.exp(log_p))
    assert (np.arange(1, len(ordered) + 1) / len(ordered) <= ordered * (1 + 1e-9)).all()


@pytest.mark.parametrize(("size", "inputs"), [(14, 7), (18, 4), (18, 14)])
@pytest.mark.parametrize("tied", [1, 2, 4])
def test_first_sites_against_every_labelling(size, inputs, tied):
    best, room = np.arange(size) // tied * 1.0, np.ones(size)
    log_p = [log_first_sites_p(best, each, room)[0] for each in labellings(size, inputs)]
    assert_valid(log_p)
    assert tied > 1 or math.exp(min(log_p)) < 10 / math.comb(size, inputs)


@pytest.mark.parametrize(("step", "least"), [(1e-9, 0.01), (0.002, 0)])
def test_first_sites_allow_for_unequal_room(step, least):
    random = np.random.default_rng(0)
    is_input = np.arange(300) < 100
    room = random.uniform(20, 200, 300) * np.where(is_input, 5, 1)
    draws = [random.exponential(1 / room) // step for _ in range(2_000)]
    p_values = np.exp([log_first_sites_p(best, is_input, room)[0] for best in draws])
    assert least <= np.mean(p_values < 0.05) < 0.05
    assert log_first_sites_p(draws[0], is_input, np.ones(300))[0] < -20


def test_no_threshold_parts_equal_matches():
    is_input, room = np.arange(40) < 20, np.ones(40)
    assert log_first_sites_p(np.zeros(40), is_input, room)[0] == 0
    assert log_first_sites_p(np.where(is_input, 3.0, 4.0), is_input, room)[1] == 3


@pytest.mark.parametrize("inputs", [3, 7])
def test_site_counts_against_every_labelling(inputs):
    counts = np.array([[50, 9, 8, 8, 7, 7, 6, 1, 1, 0, 0, 0, 0, 0]])
    assert_valid(
        [log_site_counts_p(counts, each, np.ones(14))[0] for each in labellings(14, inputs)]
    )


def test_site_counts_see_a_spread_excess_and_not_one_repeat():
    is_input, room = np.arange(500) < 100, np.ones(500)
    counts = np.arange(500)[None] % 5
    assert log_site_counts_p(counts + 2 * is_input, is_input, room)[0] < -20
    counts[0, 0] += 200
    assert log_site_counts_p(counts, is_input, room)[0] > math.log(0.05)


def test_copies_multiply_the_variance_by_their_number():
    counts = np.random.default_rng(0).poisson(2, 50).repeat(4)
    assert design_effect(counts, np.ones(200), np.arange(200) // 4) == pytest.approx(4)
