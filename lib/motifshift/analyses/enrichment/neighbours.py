"""Controls for variants on a genome: the same changes at places nearby.

They carry the region's repeats and GC content, which shuffling destroys. A neighbour has the same
base on either side and at either end of REF, on one strand or the other. For an InDel that slides,
it has the same first base and as nearly the same `repeat_span` as the region offers.
"""

import numpy as np

from motifshift.analyses.enrichment.matching import keys_of
from motifshift.analyses.variants.normalise import Reference
from motifshift.arrays import Flags, Ints
from motifshift.kernels.neighbour_places import NOWHERE, Changes, choose_neighbours
from motifshift.model.dna import UNKNOWN, reverse_complement
from motifshift.model.ragged import Ragged, starts_of
from motifshift.model.variants import FLANK, VariantBatch, cut_windows

NEIGHBOURS = 8
REACH = 5_000


def neighbours_of(batch: VariantBatch, genome: Reference, seed: int) -> tuple[VariantBatch, Ints]:
    """Up to `NEIGHBOURS` for each variant, and whose each is. They depend on no other variant.

    The batch takes 20 kB of memory a variant.
    """
    contigs, starts = batch.table["contig"].to_numpy(), batch.table["start"].to_numpy() - 1
    windows = genome.windows(contigs, starts - REACH, 2 * REACH)
    strands = np.stack([windows, reverse_complement(windows)], axis=1)
    lengths, own_spans = batch.ref.lengths, batch.repeat_spans
    inserted = Ragged.cut(
        batch.alt.values, batch.alt.starts[:-1], batch.alt.lengths * (lengths == 0)
    )
    seeds = keys_of(batch) ^ np.random.SeedSequence(seed).generate_state(1, np.uint64)
    places, spans = np.empty((2, len(batch), NEIGHBOURS), np.int64)
    changes = Changes(lengths, own_spans.copy(), *inserted.packed, seeds)
    choose_neighbours(strands, changes, FLANK, places, spans)

    owners, _ = np.nonzero(places != NOWHERE)
    bases, spans = strands.ravel(), spans[places != NOWHERE]
    places = places[places != NOWHERE] + owners * strands[0].size
    ref, alt = Ragged.cut(bases, places, lengths[owners]), batch.alt.take(owners)
    # As far as an insertion slides, its bases are those that follow it.
    copied = np.minimum(own_spans[owners], alt.lengths)
    targets = Ragged.cut(np.arange(len(alt.values)), alt.starts[:-1], copied).values
    alt.values[targets] = Ragged.cut(bases, places, copied).values
    left = cut_windows(bases, places - FLANK, FLANK)
    right = cut_windows(bases, places + ref.lengths + spans, FLANK)
    found = VariantBatch.unnamed(left, ref, alt, right, spans)
    kept = np.flatnonzero(~(_has_unknown(ref) | _has_unknown(alt)))
    return found.take(kept), owners[kept]


def _has_unknown(alleles: Ragged) -> Flags:
    return np.diff(starts_of(alleles.values == UNKNOWN)[alleles.starts]) > 0
