"""The tables of `refine`. docs/tables.md explains each column."""

import polars as pl

from motifdask.store.schemas import KEY, MATRIX, Schema
from motifdask.store.schemas.common import FINDINGS

TABLES: dict[str, Schema] = {
    "refine_matrices": {
        **KEY,
        "rank": pl.Int32,
        "source": pl.String,
        "stage": pl.String,
        "reported": pl.Boolean,
        "shift": pl.Int32,
        "width": pl.Int32,
        "consensus": pl.String,
        "information": pl.Float64,
        "cutoff": pl.Float64,
        "auc": pl.Float64,
        "training_auc": pl.Float64,
        "log10_p": pl.Float64,
        "test_sequences": pl.Int64,
        "test_controls": pl.Int64,
        "roc_fpr": pl.List(pl.Float64),
        "roc_tpr": pl.List(pl.Float64),
        "matrix": MATRIX,
    },
    "refine_rounds": {
        **KEY,
        "rank": pl.Int32,
        "round": pl.Int32,
        "cutoff": pl.Float64,
        "site_count": pl.Int64,
        "control_count": pl.Int64,
        "divergence": pl.Float64,
        "converged": pl.Boolean,
        "consensus": pl.String,
        "information": pl.Float64,
        "matrix": MATRIX,
    },
    "refine_windows": {
        **KEY,
        "rank": pl.Int32,
        "shift": pl.Int32,
        "width": pl.Int32,
        "ic_per_column": pl.Float64,
        "off_centre": pl.Float64,
        "information_rank": pl.Int32,
        "centring_rank": pl.Int32,
        "rank_sum": pl.Int32,
        "chosen": pl.Boolean,
        "consensus": pl.String,
        "matrix": MATRIX,
    },
    # The reported matrix's pattern and sites, from which `motifs` and `sites` are derived.
    "_refined": {
        **KEY,
        "rank": pl.Int32,
        "pattern": pl.String,
        "site_positions": pl.List(pl.Int32),
        "site_starts": pl.List(pl.Int32),
        "site_reverse": pl.List(pl.Boolean),
        "site_scores": pl.List(pl.Float64),
        "tested_log10_p": pl.Float64,
        **FINDINGS,
        "learnt_from": pl.String,
    },
}
