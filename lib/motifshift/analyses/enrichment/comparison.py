"""From the hits of variants and of their controls to a row for each motif or cluster."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from motifshift.analyses.enrichment.excess import Tally, expected_hits, log_p_of_excess, odds_ratios
from motifshift.analyses.enrichment.hit_matrix import HitMatrix
from motifshift.analyses.enrichment.matching import Strata
from motifshift.analyses.enrichment.schema import ENRICHMENT_SCHEMA
from motifshift.analyses.workers import map_ordered
from motifshift.arrays import Flags, Floats, Ints
from motifshift.kernels.resampling import count_rounds
from motifshift.model.ragged import starts_of
from motifshift.nulls.fdr import benjamini_hochberg, holm
from motifshift.nulls.levels import SMALLEST_P

_ROUNDS_AT_ONCE = 250


@dataclass(frozen=True, eq=False)
class Comparison:
    """Tallies over the same strata, and the context of each.

    `others` are the controls that are not among the variants, so that the test counts none twice.
    `empirical_p` is [contexts, units].
    """

    contexts: Ints
    variants: Tally
    controls: Tally
    others: Tally
    empirical_p: dict[int, Floats]


def compare_with_pool(
    variants: HitMatrix,
    pool: HitMatrix,
    strata: Strata,
    is_shared: Flags,
    rounds: int,
    seed: int,
    threads: int,
) -> Comparison:
    """`is_shared` marks the members of the pool that are among the variants."""
    count, units = len(strata.contexts), variants.units
    seen = variants.tally(strata.variants, count)
    controls = pool.tally(strata.pool, count)
    others = pool.tally(np.where(is_shared, -1, strata.pool), count)
    members = np.argsort(strata.pool, kind="stable")[np.count_nonzero(strata.pool < 0) :]
    hits, bounds = pool.flags[members][:, :units], starts_of(controls.sizes)

    def as_extreme(context: int, first: int) -> Ints:
        """How many of the rounds from `first` on have as many hits as the variants."""
        own = strata.contexts == context
        counts = np.zeros((min(_ROUNDS_AT_ONCE, rounds - first), units), np.int32)
        state = np.random.SeedSequence([seed, context, first]).generate_state(1, np.uint64)
        order, wanted = np.arange(len(members), dtype=np.int32), seen.sizes * own
        count_rounds(order, bounds, wanted, hits.indptr, hits.indices, state[0], counts)
        return (counts >= seen.hits[own, :units].sum(axis=0)).sum(axis=0)

    empirical_p = {}
    for context in np.unique(strata.contexts).tolist():
        firsts = range(0, rounds, _ROUNDS_AT_ONCE)
        extreme = np.sum(list(map_ordered(partial(as_extreme, context), firsts, threads)), axis=0)
        empirical_p[context] = (extreme + 1) / (rounds + 1)
    return Comparison(strata.contexts, seen, controls, others, empirical_p)


def enrichment_table(
    comparison: Comparison, labels: pl.DataFrame, first: int, contexts: Sequence[str], threads: int
) -> pl.DataFrame:
    """For each context, a row for each unit from `first` on that `labels` has a row for.

    The corrections run over these units, within a context. The most significant rows come first.
    """
    units = first + np.arange(len(labels))
    frames = [labels.clear().hstack(pl.DataFrame(schema=ENRICHMENT_SCHEMA))]
    for context in np.unique(comparison.contexts[comparison.variants.sizes > 0]).tolist():
        columns = _columns(comparison, context, units, threads) | {"context": contexts[context]}
        frames.append(
            labels.hstack(
                pl.DataFrame({n: columns[n] for n in ENRICHMENT_SCHEMA}, ENRICHMENT_SCHEMA)
            )
        )
    # Rounded, so that the order of equal p-values is not left to floating-point noise.
    order = [pl.col("log10_p").round_sig_figs(6), -pl.col("odds_ratio")]
    table = pl.concat(frames).fill_nan(None).sort(order, nulls_last=True, maintain_order=True)
    return table if len(contexts) > 1 else table.drop("context")


def _columns(comparison: Comparison, context: int, units: Ints, threads: int) -> dict[str, object]:
    own = comparison.contexts == context
    variants, controls = comparison.variants[own], comparison.controls[own]
    # Rows of hits, gains and losses.
    columns = units + variants.hits.shape[1] // 3 * np.arange(3)[:, None]
    seen, expected = variants.hits.sum(axis=0)[columns], expected_hits(variants, controls)[columns]
    ratio, low, high = (values[columns] for values in odds_ratios(variants, controls))
    test = partial(log_p_of_excess, variants, comparison.others[own])
    log_p = np.array(list(map_ordered(lambda row: list(map(test, row)), columns, threads)))
    # What is left of ln 1 after sums of log factorials.
    log_p[log_p > -1e-7] = 0
    p_values = np.maximum(np.exp(log_p), SMALLEST_P)
    empirical_p = comparison.empirical_p.get(context)
    found: dict[str, object] = {
        "variants": variants.sizes.sum(),
        "hits": seen[0],
        "expected": expected[0],
        "odds_ratio": ratio[0],
        "odds_ratio_low": low[0],
        "odds_ratio_high": high[0],
        "p_value": p_values[0],
        "q_value": benjamini_hochberg(p_values[0]),
        "holm_p": holm(p_values[0]),
        "empirical_p": None if empirical_p is None else empirical_p[units],
        "log10_p": log_p[0] / np.log(10),
        "controls": controls.sizes.sum(),
        "control_hits": controls.hits.sum(axis=0)[units],
    }
    for row, (effect, plural) in enumerate([("gain", "gains"), ("loss", "losses")], 1):
        found |= {
            plural: seen[row],
            f"expected_{plural}": expected[row],
            f"{effect}_odds_ratio": ratio[row],
            f"{effect}_p": p_values[row],
            f"{effect}_q": benjamini_hochberg(p_values[row]),
        }
    return found
