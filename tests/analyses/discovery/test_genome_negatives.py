from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from motifshift.analyses.discovery.genome_negatives import draw_negatives
from motifshift.model.sequences import Locus, SequenceRecord, Sequences
from tests.sequence_sets import reverse, text_with_gc


@pytest.fixture
def random():
    return np.random.default_rng(0)


def gc(letters):
    return sum(map(letters.count, b"CG")) / sum(map(letters.count, b"ACGT"))


def draw(genome, regions, **options):
    def fetch(contig, start, end):
        return genome[contig][start:end].encode()

    records = [
        SequenceRecord("", fetch(*region), locus=Locus(*region[:2], number % 2 == 1))
        for number, region in enumerate(regions)
    ]
    sequences = Sequences.of(records, options.get("skip_masked", False))
    contigs = {name: len(text) for name, text in genome.items()}
    return records, draw_negatives(sequences, contigs, fetch, regions, **options)


def test_negatives_match_their_regions_and_overlap_nothing(random):
    patches = [text_with_gc(random, 2_000, share) + "N" * 9 for share in random.random(400)]
    genome = {"a": "".join(patches), "b": text_with_gc(random, 300_000, 0.5), "empty": ""}
    regions = [("a", 2_009 * n, 2_009 * n + int(random.integers(30, 500))) for n in range(250)]
    regions.append(("b", 0, 20_000))
    records, drawn = draw(genome, regions)
    assert Counter(drawn.partners) == dict.fromkeys(range(len(regions)), 4)
    spans, gaps = list(regions), []
    for row, negative in zip(drawn.partners, drawn.records, strict=True):
        at, length = negative.locus, len(records[row].letters)
        text = genome[at.chrom][at.start : at.start + length]
        assert "N" not in text
        assert negative.letters.decode() == (reverse(text) if row % 2 else text)
        spans.append((at.chrom, at.start, at.start + length))
        gaps.append(abs(gc(negative.letters) - gc(records[row].letters)))
    assert all(a[0] != b[0] or a[2] <= b[1] for a, b in pairwise(sorted(spans)))
    assert drawn.gc_gap == pytest.approx(np.mean(gaps))
    assert drawn.gc_gap < 0.01


def test_the_seed_decides_the_draw_and_the_order_of_contigs_does_not(random):
    genome = {name: text_with_gc(random, 50_000, 0.4) for name in "abc"}
    regions = [("b", 100, 200), ("a", 0, 80)]
    drawn = draw(genome, regions)[1]
    assert draw(dict(reversed(genome.items())), regions)[1] == drawn
    assert draw(genome, regions, seed=1)[1] != drawn


def test_a_negative_is_given_the_unknown_bases_of_its_region(random):
    text = text_with_gc(random, 50_000, 0.5)
    _, drawn = draw({"a": "N" * 30 + text}, [("a", 0, 100), ("a", 0, 20)])
    assert set(drawn.partners) == {0}
    assert {(r.letters.rfind(b"N"), len(r.letters)) for r in drawn.records} == {(29, 100)}


def test_masked_regions_get_negatives_that_are_as_masked(random):
    pieces = [text_with_gc(random, 300, 0.5) for _ in range(2_000)]
    genome = {"a": "".join(text.lower() if n % 2 else text for n, text in enumerate(pieces))}
    regions = [("a", 600 * n + 100 * (1 + n % 2), 600 * n + 100 * (3 + n % 2)) for n in range(100)]
    _, drawn = draw(genome, regions, skip_masked=True)
    masked = np.array([record.letters.count(b"N") for record in drawn.records])
    assert np.abs(masked - 100 * (np.array(drawn.partners) % 2)).mean() < 5


def test_little_of_a_large_genome_is_read(random):
    text, read = text_with_gc(random, 100_000, 0.4).encode(), []

    def fetch(_contig, start, end):
        read.append(end - start)
        return text[start % 50_000 :][: end - start]

    # No stretch matches the second, so the search goes on for as long as it ever does.
    sequences = Sequences.of([SequenceRecord("", text[:200]), SequenceRecord("", b"CG" * 100)])
    drawn = draw_negatives(sequences, {f"chr{n}": 150_000_000 for n in range(20)}, fetch, [])
    assert sum(read) < 0.03 * 3e9
    assert drawn.gc_gap > 0.1
