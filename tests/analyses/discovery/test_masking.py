import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from motifshift.analyses.discovery.masking import homologous, low_complexity, repeats
from tests.sequence_sets import mutated, random_texts, reverse, sequences_of

STRETCHES = st.lists(st.tuples(st.text("ACGTN", min_size=1, max_size=11), st.integers(1, 9)))


def is_repeat(window):
    return any(window[unit:] == window[:-unit] for unit in range(3, 11))


@pytest.mark.parametrize(
    ("rule", "holds"), [(low_complexity, lambda w: len(set(w)) <= 2), (repeats, is_repeat)]
)
@given(stretches=STRETCHES)
def test_a_base_is_masked_if_a_window_over_it_meets_the_rule(rule, holds, stretches):
    text = "".join(unit * copies for unit, copies in stretches)
    expected = np.zeros(len(text), bool)
    for start in range(len(text) - 19):
        window = text[start : start + 20]
        expected[start : start + 20] |= "N" not in window and holds(window)
    sequences = sequences_of([text])
    assert rule(sequences.codes, 20)[sequences.starts[0] :][: len(text)].tolist() == list(expected)


def masked_counts(texts):
    sequences = sequences_of(texts)
    places = np.flatnonzero(homologous(sequences, 1e-10))
    return np.bincount(sequences.owners[places], minlength=len(texts)).tolist()


@pytest.mark.parametrize("strand", [str, reverse])
def test_only_the_later_copy_is_masked(strand):
    first, left, right = random_texts(np.random.default_rng(0), 3, 200)
    counts = masked_counts([first, left + strand(first[50:150]) + right, first, first[:15]])
    assert counts[0] == counts[3] == 0
    assert 100 <= counts[1] <= 106
    assert counts[2] == 200


@pytest.mark.parametrize("strand", [str, reverse])
def test_a_copy_with_gaps_too_close_for_any_one_piece_to_pass(strand):
    (first,) = random_texts(np.random.default_rng(0), 1, 200)
    pieces = [first[at : at + 19] + "TT" * (at % 40 > 0) for at in range(0, 200, 20)]
    assert masked_counts([first, strand("".join(pieces))])[1] >= 190


def test_a_diverged_copy_is_masked():
    random = np.random.default_rng(0)
    (first,) = random_texts(random, 1, 300)
    assert masked_counts([first, mutated(random, first, 0.1)])[1] > 280


def test_shared_sites_and_runs_are_not_homology():
    texts = random_texts(np.random.default_rng(0), 500, 200)
    shared = [text[:90] + "CCACCAGGGGGCGCTA" + text[90:] for text in texts[2:]]
    assert not any(masked_counts([texts[0] + "CA" * 40, texts[1] + "CA" * 40, *shared]))
