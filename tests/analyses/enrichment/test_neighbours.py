"""Neighbours, against the text of the genome that they come from."""

import re
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from motifshift.analyses.enrichment.neighbours import NEIGHBOURS, REACH, neighbours_of
from motifshift.formats.genome.genome_file import Genome
from motifshift.model.dna import decode
from tests.plain import other_strand
from tests.variant_files import fasta, read_path, vcf

RANDOM = np.random.default_rng(0)


def random_text(size):
    return decode(RANDOM.integers(0, 4, size))


@pytest.fixture
def draw(tmp_path):
    def call(text, *changes):
        """Each change is a 0-based start, REF's length and ALT."""
        records = [
            f"c {at} . {text[at - 1 : at + size]} {text[at - 1]}{alt}" for at, size, alt in changes
        ]
        (tmp_path / "v").write_text(vcf(*records))
        (tmp_path / "g").write_text(fasta({"c": text}))
        (batch,) = read_path(tmp_path / "v", genome=tmp_path / "g").batches
        with Genome(tmp_path / "g") as genome:
            return batch, *neighbours_of(batch, genome, 0)

    return call


def spelled(batch, at):
    """The left flank, REF, ALT, the repeat and the right flank."""
    ref, alt, span = decode(batch.ref[at]), decode(batch.alt[at]), batch.repeat_spans[at]
    return decode(batch.left[at]), ref, alt, ((ref + alt) * span)[:span], decode(batch.right[at])


def test_every_class_gets_its_like_from_the_genome_nearby(draw):
    text, changes = random_text(14_000), []
    for at in range(6_000, 8_000, 10):
        changes += [(at, 1, "ACGT"["CGTA".index(text[at])]), (at, at % 3 + 1, ""), (at, 2, "GTC")]
        changes += [(at, 0, random_text(at % 4 + 1)), (at, 0, text[at : at + 2])]
    batch, found, owners = draw(text, *changes)
    assert len(found) == NEIGHBOURS * len(batch)
    for at, owner in enumerate(owners):
        left, ref, alt, repeat, right = spelled(found, at)
        own_left, own_ref, own_alt, own_repeat, own_right = spelled(batch, owner)
        assert (len(ref), len(alt), bool(repeat)) == (len(own_ref), len(own_alt), bool(own_repeat))
        assert ref[:1] + alt[:1] == own_ref[:1] + own_alt[:1]
        if not repeat:
            assert (left[-1], ref[-1:], alt, right[0]) == (
                own_left[-1],
                own_ref[-1:],
                own_alt,
                own_right[0],
            )
        if not (ref and alt):
            assert left[-1] != (ref + alt)[-1]
            assert right[0] != (ref + alt)[len(repeat) % len(ref + alt)]
        whole, start = left + ref + repeat + right, batch.table["start"][int(owner)] - 1
        first = max(text.find(whole), text.find(other_strand(whole)))
        assert start - REACH <= first <= start + REACH - len(whole)
        assert first + len(whole) <= start or first >= start + len(own_ref + own_repeat)


def test_every_like_place_on_either_strand_is_equally_likely(draw, tmp_path):
    text = random_text(1_000) + "TCG" + random_text(1_000)
    seen, batch = Counter(), draw(text, (1_001, 1, "T"))[0]
    with Genome(tmp_path / "g") as genome:
        for seed in range(150):
            seen.update(map(decode, neighbours_of(batch, genome, seed)[0].left))
    places = [m.start() + 1 for m in re.finditer("(?=TCG|CGA)", text)]
    assert len(seen) == sum(abs(place - 1_001) > 63 for place in places)
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_an_indel_in_a_long_repeat_takes_the_longest_repeats_around(draw):
    runs = ["A" * 9, "T" * 10, "A" * 11, "T" * 12, "A" * 13] * 2
    text = "".join(f"{random_text(300)}C{run}C" for run in runs) + random_text(300)
    at = text.index("A" * 11)
    for change, spans in (((at, 1, ""), range(8, 13)), ((at, 0, "A"), range(9, 14))):
        _, found, _ = draw(text, change)
        assert len(found) == NEIGHBOURS
        assert set(found.repeat_spans) == set(spans)


def test_a_variant_s_neighbours_depend_on_no_other_variant(draw):
    text = random_text(3_000)
    changes = [(500, 2, ""), (1_500, 3, "")]
    (_, both, owners), (_, alone, _) = draw(text, *changes), draw(text, changes[1])
    assert np.array_equal(both.left[owners == 1], alone.left)


def test_a_short_contig_has_none(draw):
    assert not len(draw(random_text(100), (50, 2, ""))[1])
