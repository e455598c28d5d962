"""Whether one set of sequences has more sites than another. P-values are natural logs.

The sequence is the unit of both tests, so a repeat that holds fifty sites is one piece of evidence.
A sequence's *room* is the number of places at which it could have a site.
"""

import math

import numpy as np

from motifshift.arrays import Flags, Floats, Ints

# How many times as often as the negatives the input may have sites. Each has the same weight.
_RATIOS = np.array([1.06, 1.12, 1.25, 1.5, 2, 3, 5, 10, 30, 100, 1e3, 1e4])[:, None]
_STEEPEST_TILT = 30.0


def log_first_sites_p(best: Floats, is_input: Flags, room: Floats) -> tuple[float, float]:
    """The p-value of the most telling threshold, allowing for that choice, and the threshold.

    `best` rates each sequence's best match: the smaller the better, and infinite if it has none.
    As the threshold is relaxed, one sequence after another gains its first site. If the sets are
    alike, the next belongs to the input with the input's share of the room that is still empty: for
    equal lengths, that is drawing from an urn. The likelihood ratio against this is a martingale,
    and so is its mean over `_RATIOS`. By Ville's inequality, it ever reaches 1 / p with a chance of
    at most p, however many thresholds are tried.
    """
    order = _evenly_sorted(best, is_input)
    stops = np.diff(best[order], append=np.inf) > 0
    wins, filled = is_input[order], room[order]
    own = filled * wins
    shares = (room[is_input].sum() - own.cumsum() + own) / (room.sum() - filled.cumsum() + filled)
    excess = np.where(stops, (wins - shares).cumsum(), 0)
    if excess.max(initial=0) <= 1e-9:
        return 0.0, -math.inf
    # Every ratio falls after the largest excess.
    end = int(excess.argmax()) + 1
    steps = wins[:end] * np.log(_RATIOS) - np.log1p((_RATIOS - 1) * shares[:end])
    ends = np.flatnonzero(stops[:end])
    log_ratios = steps.cumsum(axis=1)[:, ends]
    top = log_ratios.max()
    means = np.exp(log_ratios - top).mean(axis=0)
    return min(-float(top + math.log(means.max())), 0.0), float(best[order[ends[means.argmax()]]])


def _evenly_sorted(best: Floats, is_input: Flags) -> Ints:
    """The sequences that have a match, best first. Where they tie, the two sets take turns."""
    rows, turns = [], []
    for members in (is_input, ~is_input):
        own = np.flatnonzero(members & (best < np.inf))
        own = own[np.argsort(best[own], kind="stable")]
        _, first, tied = np.unique(best[own], return_index=True, return_counts=True)
        rows.append(own)
        turns.append((np.arange(len(own)) - first.repeat(tied) + 0.5) / tied.repeat(tied))
    both = np.concatenate(rows)
    return both[np.lexsort((np.concatenate(turns), best[both]))]


def log_site_counts_p(counts: Ints, is_input: Flags, room: Floats) -> tuple[float, int]:
    """The p-value of the best row of `counts`, [thresholds, sequences], and which row that is.

    Each sequence has some sites over or under its share. If the sets are alike, it takes them to
    the input with the input's share of the room. This is Chernoff's bound on the chance that the
    input gets as many as it has, times the number of thresholds.
    """
    share = room[is_input].sum() / room.sum()
    surplus = counts - counts.sum(axis=1, keepdims=True) * (room / room.sum())
    seen = surplus[:, is_input].sum(axis=1)
    row = int((seen / np.sqrt((surplus**2).sum(axis=1) + 1e-9)).argmax())
    if seen[row] <= 1e-9 or not 0 < share < 1:
        return 0.0, row
    values, repeats = np.unique(surplus[row], return_counts=True)
    log_odds, low, high = math.log(share / (1 - share)), 0.0, _STEEPEST_TILT
    for _ in range(20):
        tilt = (low + high) / 2
        mean = repeats @ (values * (1 + np.tanh((log_odds + tilt * values) / 2))) / 2
        low, high = (tilt, high) if mean < seen[row] else (low, tilt)
    log_moment = repeats @ np.logaddexp(math.log1p(-share), math.log(share) + low * values)
    return min(float(log_moment - low * seen[row]) + math.log(len(counts)), 0.0), row


def design_effect(counts: Ints, room: Floats, groups: Ints) -> float:
    """How many times the variance of a total grows because the sequences of a group are alike."""
    surplus = counts - counts.sum() * room / max(room.sum(), 1)
    return max(float((np.bincount(groups, surplus) ** 2).sum() / (surplus @ surplus + 1e-9)), 1.0)
