"""The false discovery rate of motifs across the datasets of a run."""

import polars as pl

from motifdask.methods.stats.fdr import q_values

_MOTIF = ["params", "dataset", "rank"]


def with_q_values(motifs: pl.LazyFrame) -> pl.LazyFrame:
    """Add `q_value` to all rows of `motifs`: filter them afterwards, not before. It is null where `log10_p` is.

    This is Benjamini-Hochberg within each parameter set, where each dataset enters with its smallest p-value.
    A motif's p-value already allows for the search of its own dataset. A weaker motif gets the least rate
    at which it would be called.
    """
    log10_p = pl.col("log10_p")
    tests = pl.struct(p=10.0**log10_p, enters=pl.col("dataset").is_first_distinct())
    rates = (
        motifs.select(*_MOTIF, log10_p)
        .filter(log10_p.is_not_nan())
        .sort(log10_p)
        .select(*_MOTIF, q_value=tests.map_batches(_rates, pl.Float64).over("params"))
    )
    return motifs.join(rates, on=_MOTIF, how="left", maintain_order="left")


def _rates(tests: pl.Series) -> pl.Series:
    p_values, enters = (column.to_numpy() for column in tests.struct.unnest())
    return pl.Series(q_values(p_values, enters.sum(), enters), dtype=pl.Float64)
