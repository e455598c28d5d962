"""The columns that count-enrichment gives every motif or cluster, in their order."""

import polars as pl

_COUNTS = ("variants", "hits", "gains", "losses")
_MEASURES = (
    *("expected", "odds_ratio", "odds_ratio_low", "odds_ratio_high"),
    *("p_value", "q_value", "holm_p", "empirical_p", "log10_p"),
    *("expected_gains", "gain_odds_ratio", "gain_p", "gain_q"),
    *("expected_losses", "loss_odds_ratio", "loss_p", "loss_q"),
)
ENRICHMENT_SCHEMA = pl.Schema(
    {"context": pl.String()}
    | dict.fromkeys(_COUNTS, pl.Int64())
    | dict.fromkeys(_MEASURES, pl.Float64())
    | dict.fromkeys(("controls", "control_hits"), pl.Int64())
)
