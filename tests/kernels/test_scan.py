import numpy as np
import pytest

from motifshift.kernels.scan import (
    NO_SITE,
    PADDING,
    best_scores,
    cut_tiles,
    empty_table,
    site_scores,
)
from motifshift.kernels.vector import LANES
from motifshift.model.grid import ScoreGrid
from tests.plain import all_site_scores, random_motif


@pytest.mark.parametrize("cells", [4, 16])
@pytest.mark.parametrize("length", [2, 3, 5, 8, 13, 16, 17, 18, 33, 63, 64])
def test_every_lane_equals_a_plain_sum(length, cells):
    steps = ScoreGrid.from_weights(random_motif(length, cells=cells).weights(0)).steps
    random = np.random.default_rng(length)
    counts = np.array([0, 1, 15, 16, 17, 32, 33, 100, 0, length])
    first = random.integers(0, 200, len(counts))
    bases = random.integers(0, 4, 300 + length + PADDING, np.uint8)
    tiles = cut_tiles(bases, first, counts, steps)
    table, best = empty_table(tiles), np.empty((1, len(counts)), np.int16)
    scores = np.empty(len(tiles.lanes) * LANES, np.int16)
    best_scores(steps[None], tiles, table, best)
    site_scores(table, tiles, 0, len(tiles.lanes), scores)
    plain = all_site_scores(steps, bases)
    for row, (start, count) in enumerate(zip(first, counts, strict=True)):
        lanes = scores[tiles.bounds[row] * LANES : tiles.bounds[row + 1] * LANES]
        expected = plain[start : start + count].ravel()
        assert lanes[: 2 * count].tolist() == expected.tolist()
        assert (lanes[2 * count :] == NO_SITE).all()
        assert best[0, row] == expected.max(initial=NO_SITE)
