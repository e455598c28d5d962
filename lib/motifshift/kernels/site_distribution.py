"""The exact distribution of a site's score, by dynamic programming over score and Markov state."""

from motifshift.arrays import Floats, Ints
from motifshift.kernels.jit import kernel
from motifshift.kernels.scalar import get, higher, lower, put


@kernel
def add_column(
    steps: Ints,
    transitions: Floats,
    ranges: Ints,
    mass: Floats,
    next_ranges: Ints,
    next_mass: Floats,
) -> None:
    """From the distribution of the score and the state so far, to that after one more base.

    `steps` is [4, 4], by the base before and the base. A state is the last k >= 1 bases, and
    `transitions` [states, 4] has the chances of the next. A state fixes its own bases' share of the
    score, so each keeps only the range that it reaches: `ranges` [states, 3] has the lowest score,
    and where its chances start and end in `mass`.
    """
    states, at = len(ranges), 0
    for target in range(states):
        base, lowest, beyond = target & 3, 1 << 30, 0
        for oldest in range(4):
            state = (oldest * states + target) >> 2
            low = get(ranges, 3 * state) + get(steps, (state & 3) * 4 + base)
            width = get(ranges, 3 * state + 2) - get(ranges, 3 * state + 1)
            lowest, beyond = lower(lowest, low), higher(beyond, low + width)
        put(next_ranges, 3 * target, lowest)
        put(next_ranges, 3 * target + 1, at)
        put(next_ranges, 3 * target + 2, at + beyond - lowest)
        for place in range(at, at + beyond - lowest):
            put(next_mass, place, 0)
        for oldest in range(4):
            state = (oldest * states + target) >> 2
            begin, chance = get(ranges, 3 * state + 1), get(transitions, 4 * state + base)
            shift = (
                at + get(ranges, 3 * state) + get(steps, (state & 3) * 4 + base) - lowest - begin
            )
            for place in range(begin, get(ranges, 3 * state + 2)):
                put(
                    next_mass,
                    place + shift,
                    get(next_mass, place + shift) + chance * get(mass, place),
                )
        at += beyond - lowest
