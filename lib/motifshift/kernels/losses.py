"""The distribution of a site's score under a chain of high order, and the choice of sites."""

import numpy as np

from motifshift.arrays import Flags, Floats, Ints
from motifshift.kernels.jit import allocating_kernel


@allocating_kernel
def loss_distribution(
    losses: Ints, minus_losses: Ints, chain: Floats, order: int, depth: int, out: Floats
) -> None:
    """Add to `out[0]` the chance of each total loss, and to `out[1]` that of the worse strand's.

    `losses` is [L, 4, 4], by the base before and the base; `minus_losses` is the same for the
    other strand. `chain` holds the transitions of orders 0 to `order`, end to end.

    This is dynamic programming over the loss and the last `depth` bases. Each cell also carries
    one of the words that reach it, drawn by probability, which supplies the older bases and the
    other strand's loss. That keeps the result unbiased at any order; `out[0]` is exact to `depth`.
    """
    states, size = 4**depth, out.shape[1]
    mass, next_mass = np.zeros((states, size)), np.zeros((states, size))
    # The word's last eight bases are in the low 16 bits, and its other loss above them.
    word, next_word = np.zeros((states, size), np.int64), np.zeros((states, size), np.int64)
    mass[0, 0] = 1.0
    draw, offset, contexts = 1, 0, 1
    for column in range(len(losses)):
        for state in range(states):
            for loss in range(size):
                before = mass[state, loss]
                if before == 0:
                    continue
                mass[state, loss] = 0.0
                history = word[state, loss]
                row = offset + 4 * (history & (contexts - 1))
                for base in range(4):
                    total = loss + losses[column, state & 3, base]
                    if total >= size:
                        continue
                    target = (4 * state + base) & (states - 1)
                    arriving = before * chain[row + base]
                    next_mass[target, total] += arriving
                    other = (history >> 16) + minus_losses[column, state & 3, base]
                    longer = other << 16 | (4 * history + base) & 0xFFFF
                    draw = (draw * 1664525 + 1013904223) & 0xFFFFFFFF
                    is_drawn = draw * next_mass[target, total] <= arriving * 2.0**32
                    next_word[target, total] = longer if is_drawn else next_word[target, total]
        mass, next_mass, word, next_word = next_mass, mass, next_word, word
        if column < order:
            contexts *= 4
            offset += contexts
    for state in range(states):
        for loss in range(size):
            out[0, loss] += mass[state, loss]
            worse = max(loss, word[state, loss] >> 16)
            if worse < size:
                out[1, worse] += mass[state, loss]


@allocating_kernel
def keep_apart(places: Ints, reach: int, taken: Flags, kept: Flags) -> None:
    """Going down the list, keep each place that is at least `reach` from all those kept so far.

    `taken` is all false, and long enough for the last place and its reach.
    """
    for at in range(len(places)):
        place = places[at]
        kept[at] = not (taken[place] or taken[place + reach - 1])
        if kept[at]:
            for covered in range(place, place + reach):
                taken[covered] = True
