"""From a sample of sites to draws of alleles. nulls/sampler.py has the method.

A *cut* is the place in a sequence at which the carrier's bases start. The other alleles replace
them: the one of an InDel or replacement, or a SNP's four, its own first.
"""

from typing import NamedTuple

from motifshift.arrays import Codes, Floats, Ints
from motifshift.kernels.draws import Chain, choose_base
from motifshift.kernels.jit import kernel
from motifshift.kernels.scalar import as_written, get, higher, put
from motifshift.kernels.scan import word_of
from motifshift.kernels.vector import LANES, WORD_VALUES, add, largest, store, sum_words

STEP_UNITS = 16


class Junction(NamedTuple):
    """One tile's table for scoring an allele between flanks, with no need to join them.

    `vectors` has words for the left flank, the allele and the right flank, as far as the tile's
    sites reach them. Lanes after the last site sum to a negative score.
    """

    vectors: Ints
    stride: int
    left_words: int
    left_start: int  # of the first of those, from the cut
    allele_words: int
    allele_start: int  # among the allele's cells
    right_start: int


@kernel
def spread_cuts(firsts: Ints, counts: Ints, step: int, cuts: Ints, sites: Ints) -> int:
    """Of the `counts` places from each of `firsts`, take one every `step` in `STEP_UNITS`.

    `sites` gets the index that each of the `cuts` came from. Returns how many there are.
    """
    taken = skip = 0
    for site in range(len(counts)):
        count = get(counts, site)
        # Turned by the golden ratio, or sites with equal counts might all be cut alike.
        turn = (site * 40_503 & 0xFFFF) * count >> 16
        while skip < STEP_UNITS * count:
            as_written()
            place = (skip >> 4) + turn
            put(cuts, taken, get(firsts, site) + place - count * (place >= count))
            put(sites, taken, site)
            taken, skip = taken + 1, skip + step
        skip -= STEP_UNITS * count
    return taken


@kernel
def draw_others(
    chain: Chain,
    bases: Codes,
    states: Ints,
    cuts: Ints,
    size: int,
    seed: int,
    cells: Ints,
    odds: Floats,
) -> None:
    """Draw an allele to replace the carrier's `size` bases. `states` precede each of `bases`.

    `cells` [draws, 1, length + 1] gets the word that ends at each of its bases, and at the first of
    the right flank. `odds` is the background's chance of that flank after the allele, over that
    after the carrier.
    """
    (order, choices, _, onward), width = chain, cells.shape[2]
    last_state, at = len(choices) - 1, 0
    for draw in range(len(cuts)):
        cut, stop = get(cuts, draw), at + width - 1
        history, following = get(states, cut), get(states, cut + size + order)
        own = get(onward, get(states, cut + size) * len(choices) + following)
        while at < stop:
            as_written()
            base, seed = choose_base(get(choices, history & last_state), seed)
            history = history * 4 + base
            put(cells, at, word_of(history))
            at += 1
        put(cells, at, word_of(history * 4 + get(bases, cut + size)))
        put(odds, draw, 1 / own * get(onward, (history & last_state) * len(choices) + following))
        at += 1


@kernel
def substitute(
    chain: Chain, bases: Codes, states: Ints, cuts: Ints, cells: Ints, odds: Floats
) -> None:
    """As `draw_others`, for a SNP's four bases. Both chances take in the base itself."""
    order, choices, transitions, onward = chain
    for draw in range(len(cuts)):
        cut = get(cuts, draw)
        before, following = get(states, cut), get(states, cut + 1 + order)
        own = get(onward, get(states, cut + 1) * len(choices) + following)
        own *= get(transitions, 4 * before + get(bases, cut))
        for allele in range(4):
            as_written()
            history, row = 4 * before + (get(bases, cut) ^ allele), 4 * draw + allele
            put(cells, 2 * row, word_of(history))
            put(cells, 2 * row + 1, word_of(history * 4 + get(bases, cut + 1)))
            flank = get(onward, (history & len(choices) - 1) * len(choices) + following)
            put(odds, row, 1 / own * get(transitions, history) * flank)


@kernel
def score_junction(
    junction: Junction,
    words: Ints,
    cuts: Ints,
    cells: Ints,
    best: Ints,
    scores: Ints,
    scores_step: int,
) -> None:
    """Raise `best` [draws, alleles] to the tile's best. Tiles go to `scores`, a step apart."""
    vectors, stride, left_words, left_start, allele_words, allele_start, right_start = junction
    right_words, word, row = len(vectors) - left_words - allele_words, WORD_VALUES * LANES, 0
    middle, right = left_words * word, (left_words + allele_words) * word
    for draw in range(len(cuts)):
        cut, stop = get(cuts, draw), row + best.shape[1]
        flanks = add(
            sum_words(vectors, 0, left_words, words, cut + left_start, stride),
            sum_words(vectors, right, right_words, words, cut + right_start, stride),
        )
        while row < stop:
            as_written()
            tile, cell = flanks, row * cells.shape[2] + allele_start
            if allele_words:
                tile = add(tile, sum_words(vectors, middle, allele_words, cells, cell, stride))
            store(scores, row * scores_step, tile)
            put(best, row, higher(get(best, row), largest(tile)))
            row += 1


@kernel
def keep_led(
    sites: Ints,
    leads: tuple[Ints, Floats],
    others: tuple[Ints, Floats],
    carrier: int,
    kept: Ints,
    best: Ints,
    weights: Floats,
) -> int:
    """Keep the draws in which no allele beats the carrier, and return how many there are.

    `leads` are the scores and weights of the sites, and `others` the best scores and odds of the
    other alleles. `kept` lists the draws, and `best` [pairs, 2] and `weights` get a pair of alleles
    for each, or a SNP's six in the order of `dmax_among`. The weights make the first allele and
    its flanks background, or either of a SNP's. Alleles that tie share the draw.
    """
    (lead_scores, lead_weights), (tops, odds), count, pair = leads, others, 0, 0
    if tops.shape[1] == 1:
        for draw in range(len(sites)):
            lead, top = get(lead_scores, get(sites, draw)), get(tops, draw)
            weight = get(lead_weights, get(sites, draw)) * (get(odds, draw) if carrier else 1.0)
            put(best, 2 * count + carrier, lead)
            put(best, 2 * count + 1 - carrier, top)
            put(weights, count, weight * (1 - 0.5 * (top == lead)))
            put(kept, count, draw)
            count += top <= lead
        return count
    for draw in range(len(sites)):
        lead, ties, beaten = get(tops, 4 * draw), 0, False
        for allele in range(4):
            ties += get(tops, 4 * draw + allele) == lead
            beaten |= get(tops, 4 * draw + allele) > lead
        weight, pair = get(lead_weights, get(sites, draw)) / ties, 6 * count
        for one in range(3):
            for other in range(one + 1, 4):
                put(best, 2 * pair, get(tops, 4 * draw + one))
                put(best, 2 * pair + 1, get(tops, 4 * draw + other))
                put(
                    weights,
                    pair,
                    weight * (get(odds, 4 * draw + one) + get(odds, 4 * draw + other)),
                )
                pair += 1
        put(kept, count, draw)
        count += not beaten
    return count
