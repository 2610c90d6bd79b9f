"""The table of `scan`. docs/tables.md explains each column."""

import polars as pl

from motifdask.store.schemas import KEY, Schema

TABLES: dict[str, Schema] = {
    "scans": {
        **KEY,
        "rank": pl.Int32,
        "name": pl.String,
        "description": pl.String,
        "windows": pl.Int64,
        "p_threshold": pl.Float64,
        "score_threshold": pl.Float64,
        "best_p_value": pl.Float64,
        "expected_sites": pl.Float64,
        "site_count": pl.Int64,
        "mismatches": pl.Int32,
    },
}
