"""The false discovery rate of motifs across the datasets of a run."""

import polars as pl

_MOTIF = ["params", "dataset", "rank"]


def with_q_values(motifs: pl.LazyFrame) -> pl.LazyFrame:
    """Add `q_value` to all rows of `motifs`: filter them afterwards, not before. It is null where `log10_p` is.

    This is Benjamini-Hochberg within each parameter set, where each dataset enters with its smallest p-value.
    A motif's p-value already allows for the search of its own dataset. A weaker motif gets the least rate
    at which it would be called.
    """
    log10_p = pl.col("log10_p")
    enters = pl.col("dataset").is_first_distinct()
    rate = 10.0**log10_p * enters.sum() / enters.cum_sum()
    q_values = (
        motifs.select(*_MOTIF, log10_p)
        .filter(log10_p.is_not_nan())
        .sort(log10_p)
        .select(*_MOTIF, q_value=rate.cum_min(reverse=True).clip(upper_bound=1.0).over("params"))
    )
    return motifs.join(q_values, on=_MOTIF, how="left", maintain_order="left")
