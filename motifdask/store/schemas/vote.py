"""The tables of `vote`. docs/tables.md explains each column."""

import polars as pl

from motifdask.store.schemas import KEY, MATRIX, Schema

_MOTIF: Schema = {**KEY, "finder": pl.String, "finder_rank": pl.Int32}

TABLES: dict[str, Schema] = {
    "finder_runs": {
        **KEY,
        "finder": pl.String,
        "motif_count": pl.Int32,
        "sequence_count": pl.Int64,
        "error": pl.String,
    },
    "finder_motifs": {
        **_MOTIF,
        "name": pl.String,
        "width": pl.Int32,
        "consensus": pl.String,
        "score": pl.Float64,
        "site_count": pl.Int64,
        "voted": pl.Boolean,
        "rank": pl.Int32,
        "confidence": pl.Float64,
        "evidence": pl.Float64,
        "matrix": MATRIX,
    },
    "finder_sites": {
        **_MOTIF,
        "sequence": pl.String,
        "start": pl.Int64,
        "stop": pl.Int64,
        "strand": pl.String,
        "text": pl.String,
        "rank": pl.Int32,
        "accepted": pl.Boolean,
    },
    # All that a vote needs besides the sequences. Sites are places in `Sequences.codes`.
    "_proposals": {
        **_MOTIF,
        "name": pl.String,
        "score": pl.Float64,
        "matrix": MATRIX,
        "starts": pl.List(pl.Int32),
        "stops": pl.List(pl.Int32),
        "reverse": pl.List(pl.Boolean),
    },
    # `notes` are those of reading the input, to which each vote adds its own.
    "_inputs": {**KEY, "summits": pl.List(pl.Int64), "strengths": pl.List(pl.Float64), "notes": pl.String},
    "_controls": {**KEY, "bases": pl.String},
}
