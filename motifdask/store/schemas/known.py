"""The table of `--known`. docs/tables.md explains each column."""

import polars as pl

from motifdask.store.schemas import KEY, MATRIX, Schema

TABLES: dict[str, Schema] = {
    "matches": {
        **KEY,
        "rank": pl.Int32,
        "match_rank": pl.Int32,
        "known": pl.String,
        "known_name": pl.String,
        "offset": pl.Int32,
        "strand": pl.String,
        "overlap": pl.Int32,
        "p_value": pl.Float64,
        "e_value": pl.Float64,
        "q_value": pl.Float64,
        "known_consensus": pl.String,
        "known_matrix": MATRIX,
        "known_family": pl.String,
        "is_like": pl.Boolean,
        "known_similarity": pl.Float64,
        "known_covered": pl.Float64,
    },
}
