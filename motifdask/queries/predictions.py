"""What a run predicts, by dataset, method and selector: the cases that `evaluate` scores."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

CASE = ["dataset", "method", "selector"]
Tables = Callable[[str], pl.LazyFrame]
"""Gives a table's rows for some datasets and one parameter set."""

SITE = ("sequence", "start", "stop")


class Predictions(NamedTuple):
    """Frames that each have the columns CASE."""

    cases: pl.LazyFrame  # all, also those that predict nothing; with `reported`
    models: pl.LazyFrame  # the top motif's width, matrix and background
    sites: pl.LazyFrame  # sequence, start and stop


def reported_predictions(method: str, tables: Tables, datasets: pl.LazyFrame, top: int) -> Predictions:
    """Gather the best `top` motifs that the run reports for each of `datasets`."""
    named = {"method": pl.lit(method), "selector": pl.lit(None, pl.String)}
    return Predictions(
        datasets.select("dataset", **named, reported=True),
        tables("motifs").filter(rank=1).select("dataset", "width", "matrix", "background", **named),
        tables("sites").filter(pl.col("rank") <= top).select("dataset", *SITE, **named),
    )
