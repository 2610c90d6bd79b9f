"""Rows of the `motifs` table as motifs, and their names in exported files."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from motifdask.core.motif import Motif
from motifdask.formats.motifs import distinct_words

UNIT = ["params", "dataset"]
MOTIF = [*UNIT, "rank"]
LIKE = 0.1
"""A motif is said to be like a known one when their match has at most this E-value."""
SCANNED = pl.concat_str("name", pl.col("description").replace("", None), separator=" ", ignore_nulls=True)
"""What a row of `scans` is called: its identifier and its factor."""


def to_motif(row: Mapping[str, Any]) -> Motif:
    """Convert one row of the `motifs` table."""
    background = None if row["background"] is None else np.array(row["background"])
    return Motif(row["name"], np.array(row["matrix"]), row["site_count"], "", row["log10_evalue"], background)


def export_names(motifs: pl.LazyFrame) -> pl.LazyFrame:
    """Give params, dataset, rank and a `name` that is one word and occurs once in the run.

    A name that several datasets share starts with the dataset. In a run of several parameter sets each
    name ends in its set, as in `peaks_1_p0`.
    """
    name = pl.col("name")
    shared = pl.col("dataset").n_unique().over("name") > 1
    rows = (
        motifs.select("params", "dataset", "rank", "name")
        .sort("dataset", "params", "rank")
        .with_columns(name=pl.when(shared).then(pl.format("{}_{}", "dataset", name)).otherwise(name))
        .with_columns(
            name=pl.when(pl.col("params").max() > 0).then(pl.format("{}_p{}", name, "params")).otherwise(name)
        )
        .collect()
    )
    return rows.with_columns(name=pl.Series(distinct_words(rows["name"].to_list()), dtype=pl.String)).lazy()
