import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from motifshift.analyses.variants.normalise import (
    HeldReference,
    PlacedAlleles,
    Surroundings,
    normalise,
)
from motifshift.model import dna
from motifshift.model.ragged import Ragged

REPEATS = st.lists(
    st.tuples(st.text("ACG", min_size=1, max_size=3), st.integers(1, 120)), min_size=1, max_size=4
)


@st.composite
def variants(draw):
    genome = "".join(unit * times for unit, times in draw(REPEATS))
    start = draw(st.integers(0, len(genome)))
    ref = genome[start : start + draw(st.integers(0, 6))]
    copied = st.integers(0, 6).map(lambda length: genome[start : start + length])
    alt = draw((st.text("ACG", max_size=6) | copied).filter(lambda alt: alt != ref))
    return genome, start, ref, alt


def by_enumeration(genome, start, ref, alt):
    """The leftmost of the shortest edits that give the same sequence, and how many others."""
    edited = genome[:start] + alt + genome[start + len(ref) :]
    for length in range(len(ref) + 1):
        size = length + len(alt) - len(ref)
        places = [
            at
            for at in range(len(genome) - length + 1)
            if size >= 0 and edited == genome[:at] + edited[at : at + size] + genome[at + length :]
        ]
        if places:
            at = places[0]
            return at, genome[at : at + length], edited[at : at + size], len(places) - 1
    raise AssertionError


def ragged(texts):
    return Ragged.of([dna.encode(text) for text in texts], np.uint8)


@settings(max_examples=200)
@given(st.lists(variants(), min_size=1, max_size=5))
def test_normalising_equals_enumeration(cases):
    genomes, starts, refs, alts = zip(*cases, strict=True)
    given = PlacedAlleles(np.arange(len(cases)), np.array(starts), ragged(refs), ragged(alts))
    reference = Surroundings(HeldReference(ragged(genomes)), given.rows, given.starts)
    assert given.fit(reference).all()
    aligned, _, spans = normalise(given, reference)
    found = [
        (aligned.starts[at], dna.decode(aligned.ref[at]), dna.decode(aligned.alt[at]), spans[at])
        for at in given.rows
    ]
    assert found == [by_enumeration(*case) for case in cases]


def test_sliding_stops_at_an_unknown_base():
    given = PlacedAlleles(np.array([0]), np.array([4]), ragged(["A"]), ragged([""]))
    aligned, moved, spans = normalise(given, HeldReference(ragged(["AANAAANA"])))
    assert (aligned.starts[0], moved[0], spans[0]) == (3, True, 2)
