"""The table of `evaluate`. docs/tables.md explains each column."""

import polars as pl

from motifdask.store.schemas import KEY, Schema

TABLES: dict[str, Schema] = {
    "metrics": {
        **KEY,
        "method": pl.String,
        "selector": pl.String,
        "reported": pl.Boolean,
        **dict.fromkeys(("sSn", "sPPV", "AUC", "nSn", "nPPV", "nPC", "nCC"), pl.Float64),
        **dict.fromkeys(("width", "true_width", "width_error"), pl.Int32),
        **dict.fromkeys(("known_sites", "known_found", "predicted_sites", "predicted_true"), pl.Int64),
        **dict.fromkeys(("nTP", "nFP", "nFN", "nTN"), pl.Int64),
    },
}
