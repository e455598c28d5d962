"""The testers' columns, in their order."""

from typing import Literal

import polars as pl

Kind = Literal["snps", "indels"]

_TEXT, _WHOLE, _REAL = pl.String(), pl.Int64(), pl.Float64()
_SHARED = {
    "variant_id": _TEXT,
    "chrom": _TEXT,
    "pos": _WHOLE,
    "ref": _TEXT,
    "alt": _TEXT,
    "motif_id": _TEXT,
    "motif_name": _TEXT,
    "effect": _TEXT,
    "p_value": _REAL,
    "q_value": _REAL,
    "variant_q": _REAL,
    "log2_fold_change": _REAL,
    "ref_score": _REAL,
    "alt_score": _REAL,
    "ref_site_p": _REAL,
    "alt_site_p": _REAL,
    "ref_window_p": _REAL,
    "alt_window_p": _REAL,
    "ref_start": _WHOLE,
    "ref_strand": _TEXT,
    "ref_site": _TEXT,
    "alt_start": _WHOLE,
    "alt_strand": _TEXT,
    "alt_site": _TEXT,
    "rank_p": _REAL,
    "diff_p": _REAL,
}
_OF_SNPS = {
    "dmax": _REAL,
    "dmax_start": _WHOLE,
    "dmax_strand": _TEXT,
    "dmax_p": _REAL,
    "laplace_p": _REAL,
}

RESULT_SCHEMAS: dict[Kind, pl.Schema] = {
    "snps": pl.Schema({**_SHARED, **_OF_SNPS, "note": _TEXT}),
    "indels": pl.Schema({**_SHARED, "repeat_span": _WHOLE, "note": _TEXT}),
}
