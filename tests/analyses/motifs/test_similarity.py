import math

import numpy as np
import pytest

from motifshift.analyses.motifs import clustering
from motifshift.analyses.motifs.similarity import closest, distances
from motifshift.errors import InputError
from motifshift.model.motif import Motif


def random_motifs(count, seed):
    rng = np.random.default_rng(seed)
    return [
        Motif(f"m{n}", "", rng.dirichlet(np.full(4, rng.choice([0.2, 1])), rng.integers(3, 15)))
        for n in range(count)
    ]


def plain_distance(a, b, cover):
    """Equations 31 and 32, one alignment at a time: the distance, the strand and the offset."""

    def bits(motif, columns):
        return np.mean(sorted(motif.information()[columns])[-6:])

    def is_informative(motif, columns):
        return bits(motif, columns) >= min(0.5, bits(motif, slice(None))) - 1e-9

    shorter = min(a.length, b.length)
    found = [(1, None, None)]
    for is_reverse, other in enumerate([b, b.reverse_complement()]):
        for offset in range(-b.length, a.length):
            ours = np.array([i for i in range(a.length) if 0 <= i - offset < b.length], int)
            if len(ours) < min(shorter, max(6, math.ceil(cover * shorter))):
                continue
            if is_informative(a, ours) and is_informative(other, ours - offset):
                apart = a.frequencies()[ours] - other.frequencies()[ours - offset]
                distance = np.sqrt((apart**2).sum(axis=1)).mean() / math.sqrt(2)
                found.append((distance, bool(is_reverse), offset))
    return min(found, key=lambda alignment: alignment[0])


@pytest.mark.parametrize("cover", [0, 0.75])
def test_distances_equal_the_plain_formula(cover):
    motifs = random_motifs(16, 1)
    expected = [[plain_distance(a, b, cover)[0] for b in motifs] for a in motifs]
    np.testing.assert_allclose(distances(motifs, cover), expected, atol=1e-6)


def test_closest_equals_the_plain_formula():
    queries, known = random_motifs(8, 2), random_motifs(25, 3)
    for query, match in zip(queries, closest(queries, known), strict=True):
        alignments = {motif: plain_distance(query, motif, 0.75) for motif in known}
        assert match.motif is min(known, key=lambda motif: alignments[motif][0])
        distance, is_reverse, offset = alignments[match.motif]
        assert (match.is_reverse, match.offset) == (is_reverse, offset)
        assert match.distance == pytest.approx(distance, abs=1e-6)


def test_nothing_is_closest_among_no_motifs():
    assert closest(random_motifs(1, 0), []) == [None]


def test_shifted_and_reversed_copies_cluster_with_their_original():
    rng = np.random.default_rng(4)
    originals = [Motif("", "", rng.dirichlet(np.full(4, 0.1), 14)) for _ in range(5)]
    copies = [motif.positions(2, 13).reverse_complement() for motif in originals]
    clusters = clustering.cluster_motifs(originals + copies, 0.25)
    assert clusters.representative.tolist() == [0, 1, 2, 3, 4] * 2
    assert not clusters.distance.any()


def test_too_many_motifs_to_cluster_are_refused():
    with pytest.raises(InputError, match="too many to cluster"):
        clustering.cluster_motifs(random_motifs(1, 0) * 10_001, 0.25)
