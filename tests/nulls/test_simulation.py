"""The size of each test on variants drawn plainly from its null, and the noise in far tails."""

import numpy as np
import pytest

from motifshift.model.background import Background
from motifshift.model.motif import MatrixKind, Motif
from tests.plain import (
    at_least,
    batch_of,
    best_score,
    library_of,
    motifs_in,
    null_variants,
    p_values_of,
    random_background,
    random_motif,
    read_batch,
    rows_of,
)


def sizes(library, shape, tests, count, level=0.01):
    random, tables = np.random.default_rng(1), library.tables
    batch = batch_of(
        *null_variants(tables.recipe.background, count, shape, tables.lengths.max() - 1, random)
    )
    return {test: (p_values_of(library, batch, test) <= level).mean(axis=1) for test in tests}


def check_snp_sizes(library):
    found = sizes(library, (1, 1), ["rank", "diff", "dmax"], 400_000)
    assert max(size.max() for size in found.values()) <= 0.0115
    assert found["rank"][library.tables.lengths >= 7].min() >= 0.0085


def test_snp_tests_keep_their_size(data):
    check_snp_sizes(library_of(motifs_in(data / "motifs.jaspar")))


def test_snp_tests_keep_their_size_for_the_reference_motifs(reference_data):
    check_snp_sizes(library_of(motifs_in(reference_data / "reference/motifs.meme"), pseudocount=0))


def test_snp_tests_keep_their_size_for_long_paired_and_oddly_scaled_motifs():
    scaled = [
        Motif(f"w{f}", "w", random_motif(10).weights(1) * f, MatrixKind.WEIGHTS)
        for f in (0.01, 300)
    ]
    motifs = [random_motif(12, cells=16), random_motif(40), *scaled]
    check_snp_sizes(library_of(motifs, random_background(3)))


@pytest.mark.parametrize("shape", [(1, 0), (6, 0), (14, 0), (120, 0), (3, 3), (2, 7), (30, 45)])
def test_indel_tests_keep_their_size(data, shape):
    motifs = [m for m in motifs_in(data / "motifs.jaspar") if m.name in ("MSC", "CTCF", "Spi1")]
    library = library_of([*motifs, random_motif(11, cells=16)])
    for size in sizes(library, shape, ["rank", "diff"], 150_000).values():
        np.testing.assert_allclose(size, 0.01, rtol=0.15)


@pytest.mark.parametrize("folder", ["tests/reference", "reference"])
@pytest.mark.parametrize("size", [1, 2, 6])
def test_the_rank_test_keeps_its_size_when_indels_slide(request, data, folder, size):
    root = request.getfixturevalue("reference_data") if folder == "reference" else data.parent
    library = library_of(motifs_in(root / folder / "motifs.meme"), pseudocount=0)
    random = np.random.default_rng(size)
    batch = read_batch(*null_variants(Background.human(), 150_000, (size, 0), 35, random))
    assert 0.4 < np.mean(batch.repeat_spans > 0) < 0.6
    found = (p_values_of(library, batch, "rank") <= 0.01).mean(axis=1)[library.tables.lengths >= 7]
    assert 0.008 <= found.min() <= found.max() <= 0.0115


def test_a_long_allele_s_window_p_allows_for_sites_that_come_in_clumps():
    counts = np.array([[80, 5, 10, 5]] * 10) + np.random.default_rng(0).integers(0, 9, (10, 4))
    library = library_of([Motif("polyA", "polyA", counts.astype(float))])
    left, ref, alt, right = null_variants(
        Background.human(), 40_000, (300, 0), 9, np.random.default_rng(0)
    )
    best = best_score(library.tables.grids[0].steps, np.hstack([left, ref, right]))
    simulated = at_least(best, np.full(len(best), 1 / len(best)), best)
    rows = rows_of(library, batch_of(left, ref, alt, right))
    common = simulated > 0.01
    np.testing.assert_allclose(rows["ref_window_p"].to_numpy()[common], simulated[common], rtol=0.1)


@pytest.mark.parametrize("shape", [(1, 0), (6, 0), (20, 0), (200, 0)])
def test_indel_tail_p_values_vary_by_under_a_quarter_between_seeds(data, shape):
    motifs = [m for m in motifs_in(data / "motifs.jaspar") if m.length >= 13]
    libraries = [library_of(motifs, seed=seed) for seed in range(3)]
    random, flank, count = np.random.default_rng(0), 19, 6_000
    for index, motif in enumerate(motifs):
        # Sites of every strength, at any place in either allele.
        left, ref, alt, right = null_variants(Background.human(), count, shape, flank, random)
        noise = random.gumbel(size=(count, motif.length, 4)) * random.uniform(
            0.3, 1.5, (count, 1, 1)
        )
        for row, site in enumerate((motif.weights(1) + noise).argmax(axis=2)):
            allele = (ref, alt)[row % 2]
            whole = np.concatenate([left[row], allele[row], right[row]])
            start = random.integers(flank - motif.length + 1, flank + allele.shape[1])
            whole[start : start + motif.length] = site
            left[row], allele[row], right[row] = np.split(whole, [flank, len(whole) - flank])
        found = np.array(
            [
                p_values_of(each, batch_of(left, ref, alt, right), "rank")[index]
                for each in libraries
            ]
        )
        tail = found[:, (found.mean(axis=0) > 1e-6) & (found.mean(axis=0) < 1e-3)]
        assert (tail.mean(axis=0) < 1e-5).sum() > 20
        between_two_seeds = np.exp(np.abs(np.log(tail / np.roll(tail, 1, axis=0))))
        assert np.quantile(between_two_seeds, 0.99) < 1.25


@pytest.mark.parametrize("order", [0, 3])
def test_motifs_at_the_limits_get_p_values_that_are_never_too_small(order):
    flat = Motif("flat", "flat", np.ones((9, 4)))
    one_column = Motif("one", "one", np.vstack([np.ones((7, 4)), [[90.0, 1, 1, 1]]]))
    palindrome = Motif("mirror", "mirror", np.eye(4)[[1, 0, 1, 2, 3, 2]] * 40 + 1)
    limits = [random_motif(length, cells=cells) for length in (2, 64) for cells in (4, 16)]
    library = library_of([flat, one_column, palindrome, *limits], random_background(order))
    for shape in [(1, 1), (1, 0), (70, 0), (2, 66)]:
        for size in sizes(library, shape, ["rank", "diff"], 30_000, level=0.05).values():
            assert size.max() <= 0.058
            assert size[-2:].min() >= 0.04
