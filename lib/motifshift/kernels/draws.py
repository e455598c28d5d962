"""The loops of the importance sampler. nulls/sampler.py has the method.

A state is the last k >= 1 bases, the newest in the lowest two bits. A *choice* of base is three
rising thresholds of 20 bits in one 64-bit word: the base is how many a random number reaches.
"""

from typing import NamedTuple

import numpy as np

from motifshift.arrays import Codes, Floats, Ints
from motifshift.kernels.jit import inline, kernel
from motifshift.kernels.scan import PADDING
from motifshift.kernels.vector import LANES, largest, load, store

_BITS = 20
_EACH_FIELD = 1 | 1 << _BITS + 1 | 1 << 2 * (_BITS + 1)


class Chains(NamedTuple):
    """The background chain, and for each tilt the chain of a planted site."""

    order: int
    transitions: Floats  # [states, 4]
    choices: Ints  # [states], of the background
    site_states: Ints  # [tilts, states]: rising thresholds of the state before a site
    site_choices: Ints  # [tilts, L, states]


def thresholds_of(chances: Floats) -> Ints:
    """Running sums along the last axis, as shares of the range of `_random`."""
    running = np.cumsum(chances, axis=-1)
    return np.rint(running / np.maximum(running[..., -1:], 1e-300) * (1 << _BITS)).astype(np.int64)


def choices_of(chances: Floats) -> Ints:
    """A choice for each row of four chances. A field holds 2 ** 20 less its threshold."""
    return ((1 << _BITS) - thresholds_of(chances)[..., :3]) @ (1 << (_BITS + 1) * np.arange(3))


@inline
def _random(seed: np.uint64, counter: int) -> int:
    """60 bits of SplitMix64's output number `counter`, which needs no state to be carried."""
    mixed = seed + np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(4)))


@inline
def _choose(choice: int, random: int) -> int:
    """A field carries into its 21st bit where the low 20 bits of `random` reach its threshold."""
    carries = (choice + (random & (1 << _BITS) - 1) * _EACH_FIELD) >> _BITS & _EACH_FIELD
    return carries * _EACH_FIELD >> 2 * (_BITS + 1) & 3


@kernel
def _extend(choices: Ints, randoms: Ints, flip: np.int64, states: Ints, bases: Codes) -> None:
    """Draw the next base for each of `states`, and store it, complemented if `flip` is 3."""
    last = len(choices) - 1
    for draw in range(len(states)):
        base = _choose(choices[np.uint64(states[draw])], randoms[draw])
        states[draw] = (states[draw] * 4 + base) & last
        bases[draw] = base ^ flip


@kernel
def _plant_sites(
    chains: Chains, tilt: int, offset: int, seed: np.uint64, counter: int, sequences: Codes
) -> None:
    """Draw `sequences` [bases, draws] from the background, with a tilted site at `offset`.

    The site is drawn first, and the rest outwards from it. Uses no more random numbers from
    `counter` than there are bases.
    """
    size, draws = sequences.shape
    site_states, site_choices = chains.site_states[tilt], chains.site_choices[tilt]
    randoms = np.empty((size + 3, draws), np.int32)
    for third in range(size // 3 + 1):
        for draw in range(draws):
            random = _random(seed, counter + third * draws + draw)
            for part in range(3):
                randoms[np.uint64(3 * third + part), draw] = (
                    random >> part * _BITS & (1 << _BITS) - 1
                )
    ahead, behind = np.empty(draws, np.int64), np.empty(draws, np.int64)
    for draw in range(draws):
        state, step = 0, len(site_states) // 2
        while step:
            state += step * (randoms[size, draw] >= site_states[np.uint64(state + step - 1)])
            step //= 2
        # The chain run backwards is the same chain on the other strand.
        other_strand = 0
        for back in range(chains.order):
            base = state >> 2 * back & 3
            other_strand = other_strand * 4 + 3 - base
            if back < offset:
                sequences[offset - 1 - back, draw] = base
        ahead[draw], behind[draw] = state, other_strand
    for place in range(offset, size):
        inside = place - offset < len(site_choices)
        choices = site_choices[place - offset] if inside else chains.choices
        _extend(choices, randoms[place], np.int64(0), ahead, sequences[place])
    for place in range(offset - chains.order - 1, -1, -1):
        _extend(chains.choices, randoms[place], np.int64(3), behind, sequences[place])


@kernel
def draw_alleles(
    chains: Chains,
    plan: Ints,
    lengths: Ints,
    fixed: Ints,
    seed: np.uint64,
    counter: int,
    rows: Codes,
    odds: Floats,
) -> None:
    """Draw sets of alleles that share their flanks, into `rows`: of equal width, then `PADDING`.

    Each row of `plan` is (tilt, allele, offset, strand) for an equal run of the draws: that allele
    and the flanks are drawn with a site planted there. An allele has `lengths` bases, which are
    its base in `fixed` or, where that is -1, follow the left flank by the background chain.
    `odds` [draws, alleles] gets the background's chance of the fixed base and the right flank,
    leaving out factors that all alleles share. Uses under 2 * len(rows) random numbers.
    """
    run, order = len(odds) // len(plan), chains.order
    transitions, choices, last_state = chains.transitions, chains.choices, 4**order - 1
    width = (len(rows) - PADDING) // odds.size
    flank = (width - max(lengths[0], lengths[1])) // 2
    planted, turned = (
        np.empty((width, run), np.uint8),
        np.zeros((run + PADDING, width), np.uint8),
    )
    for step in range(len(plan)):
        tilt, carrier, offset, strand = plan[step, 0], plan[step, 1], plan[step, 2], plan[step, 3]
        size, flip = 2 * flank + lengths[carrier], 3 * strand
        _plant_sites(chains, tilt, offset, seed, counter, planted[:size])
        counter += size * run
        for place in range(size):
            source = np.uint64(size - 1 - place if strand else place)
            for draw in range(run):
                turned[draw, place] = planted[source, draw] ^ flip
        for draw in range(run):
            before, into = 0, step * run + draw
            for place in range(flank - order, flank):
                before = before * 4 + turned[draw, np.uint64(place)]
            for allele in range(len(lengths)):
                # A vector copies a whole flank and more. What follows overwrites the excess.
                end = (into * len(lengths) + allele) * width + flank
                store(rows, end - flank, load(turned, draw * turned.shape[1]))
                state, chance = before, 1.0
                for place in range(flank, flank + lengths[allele]):
                    if fixed[allele] >= 0:
                        base = fixed[allele]
                        chance *= transitions[np.uint64(state), np.uint64(base)]
                    elif allele == carrier:
                        base = turned[draw, np.uint64(place)]
                    else:
                        base = _choose(choices[np.uint64(state)], _random(seed, counter))
                        counter += 1
                    rows[np.uint64(end)] = base
                    state, end = (state * 4 + base) & last_state, end + 1
                store(rows, end, load(turned, draw * turned.shape[1] + size - flank))
                for place in range(size - flank, size - flank + order):
                    base = turned[draw, np.uint64(place)]
                    chance *= transitions[np.uint64(state), np.uint64(base)]
                    state = (state * 4 + base) & last_state
                odds[into, allele] = chance


@kernel
def fill_mixture(tilts: Floats, scales: Floats, mixture: Floats) -> None:
    """Set `mixture[s]` to the sum of `scales * exp(tilts * (s - top))`, top being the last s."""
    terms, factors = scales.copy(), np.empty(len(tilts))
    for tilt in range(len(tilts)):
        factors[tilt] = np.exp(-tilts[tilt])
    for score in range(len(mixture) - 1, -1, -1):
        total = 0.0
        for tilt in range(len(tilts)):
            total += terms[tilt]
            # Stopping short of the denormal numbers, which are slow.
            terms[tilt] = max(terms[tilt] * factors[tilt], 1e-200)
        mixture[score] = total


@kernel
def weigh(
    scores: Ints,
    sites: Ints,
    mixture: Floats,
    odds: Floats,
    begin: int,
    best: Ints,
    weights: Floats,
) -> None:
    """Fill `best` and `weights`, both [alleles, draws], from draw `begin` on, given their `odds`.

    `scores` are from the scan, with a row for each allele of each draw; an allele has `sites`
    sites. `mixture` is the sampler's density over the background's, by a site's score.
    """
    first = 0
    for draw in range(len(odds)):
        density = 0.0
        for allele in range(len(sites)):
            plus = minus = 0.0
            for start in range(sites[allele] // 2):
                lane = np.uint64(first + 2 * start)
                plus += mixture[np.uint16(scores[lane])]
                minus += mixture[np.uint16(scores[lane + np.uint64(1)])]
            density += odds[draw, allele] * (plus + minus)
            top, end = 0, first + sites[allele]
            while first < end:
                top = max(top, largest(load(scores, first)))
                first += LANES
            best[allele, np.uint64(begin + draw)] = top
        for allele in range(len(sites)):
            weights[allele, np.uint64(begin + draw)] = odds[draw, allele] / density
