"""Controls: shuffled flanks, and sets drawn from a pool."""

import numpy as np

from motifshift.arrays import Codes, Ints
from motifshift.kernels.jit import allocating_kernel, inline


@inline
def mixed(value: np.uint64) -> np.uint64:
    """One step of SplitMix64, whose state is small enough for every variant to have its own."""
    value += np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ value >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ value >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return value ^ value >> np.uint64(31)


@inline
def _below(state: Ints, count: int) -> int:
    """A random number from 0 to `count` - 1."""
    state[0] = mixed(state[0])
    return int((state[0] >> np.uint64(11)) * 2.0**-53 * count)


@inline
def _permute(values: Codes, count: int, state: Ints) -> None:
    for place in range(count - 1, 0, -1):
        other = _below(state, place + 1)
        values[place], values[other] = values[other], values[place]


@allocating_kernel
def fold_into_keys(values: Codes, starts: Ints, keys: Ints) -> None:
    """Hash row i, `values[starts[i] : starts[i + 1]]`, into the 64 bits of `keys[i]`."""
    for row in range(len(keys)):
        key = mixed(keys[row])
        for value in values[starts[row] : starts[row + 1]]:
            key = (key ^ np.uint64(value + 1)) * np.uint64(0x100000001B3)
        keys[row] = key


@allocating_kernel
def shuffle_flanks(flanks: Codes, seeds: Ints, keep_pairs: bool) -> None:
    """Shuffle each row of [flanks, width], which runs outward from its variant, in place.

    The first base stays, and so does all from the first unknown base on.
    With `keep_pairs`, all orders with the same dinucleotide counts are equally likely.
    """
    state = np.empty(1, np.uint64)
    following = np.empty((4, flanks.shape[1]), np.uint8)
    counts, exits, in_tree = np.empty(4, np.int64), np.empty(4, np.int64), np.empty(4, np.bool_)
    for row in range(len(flanks)):
        state[0], known = seeds[row], 0
        while known < flanks.shape[1] and flanks[row, known] < 4:
            known += 1
        if known <= 1:
            continue
        bases = flanks[row, :known]
        if not keep_pairs:
            _permute(bases[1:], len(bases) - 1, state)
            continue
        for base in range(4):
            counts[base] = 0
        for place in range(len(bases) - 1):
            following[bases[place], counts[bases[place]]] = bases[place + 1]
            counts[bases[place]] += 1
        # The walk uses every pair just if the last exits from each base form a tree that leads to
        # the final base (Altschul and Erickson). Wilson's algorithm draws that tree.
        for base in range(4):
            in_tree[base] = base == bases[-1] or counts[base] == 0
        for first in range(4):
            base = first
            while not in_tree[base]:
                exits[base] = _below(state, counts[base])
                base = following[base, exits[base]]
            base = first
            while not in_tree[base]:
                own, last = following[base], counts[base] - 1
                own[exits[base]], own[last] = own[last], own[exits[base]]
                in_tree[base], base = True, own[last]
        for base in range(4):
            _permute(following[base], counts[base] - (base != bases[-1]), state)
            counts[base] = 0
        for place in range(1, len(bases)):
            base = bases[place - 1]
            bases[place] = following[base, counts[base]]
            counts[base] += 1


@allocating_kernel
def count_rounds(
    members: Ints, bounds: Ints, wanted: Ints, starts: Ints, units: Ints, seed: int, counts: Ints
) -> None:
    """Draw a control set for each row of `counts` [rounds, units], and add its hits there.

    Stratum s gives `wanted[s]` of `members[bounds[s] : bounds[s + 1]]`, which it reorders, and
    repeats one only if it has too few. Member i hits `units[starts[i] : starts[i + 1]]`.
    """
    state = np.empty(1, np.uint64)
    state[0] = seed
    # Stratum by stratum, so that its hits stay in the processor's cache.
    for stratum in range(len(wanted)):
        own = members[bounds[stratum] : bounds[stratum + 1]]
        has_enough = wanted[stratum] <= len(own)
        for hits in counts:
            for draw in range(wanted[stratum] if has_enough else 0):
                other = draw + _below(state, len(own) - draw)
                own[draw], own[other] = own[other], own[draw]
            for draw in range(wanted[stratum]):
                member = own[draw if has_enough else _below(state, len(own))]
                for hit in range(starts[member], starts[member + 1]):
                    hits[np.uint32(units[np.uint64(hit)])] += 1
