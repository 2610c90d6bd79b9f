"""What a run predicts, by dataset, method and selector: the cases that `evaluate` scores."""

from collections.abc import Callable
from typing import NamedTuple

import polars as pl

from motifdask.core.options.discover import SELECTORS
from motifdask.queries.sites import candidate_sites

CASE = ["dataset", "method", "selector"]
Tables = Callable[[str], pl.LazyFrame]
"""Gives a table's rows for some datasets and one parameter set."""

_SITE = ("sequence", "start", "stop")
_NONE = pl.lit(None, pl.String)


class Predictions(NamedTuple):
    """Frames that each have the columns CASE."""

    cases: pl.LazyFrame  # all, also those that predict nothing; with `reported`
    models: pl.LazyFrame  # the top motif's width, matrix and background
    sites: pl.LazyFrame  # sequence, start and stop


def predictions(step: str, tables: Tables, datasets: pl.LazyFrame, top: int) -> Predictions:
    """Gather the best `top` motifs of each of `datasets`, which has dataset, true_width and select."""
    if step == "discover":
        return _of_selectors(tables, datasets, top)
    named = {"method": pl.lit(step), "selector": _NONE}
    own = Predictions(
        datasets.select("dataset", **named, reported=True),
        tables("motifs").filter(rank=1).select("dataset", "width", "matrix", "background", **named),
        tables("sites").filter(pl.col("rank") <= top).select("dataset", *_SITE, **named),
    )
    if step != "vote":
        return own
    pairs = zip(own, _of_finders(tables, datasets, top), strict=True)
    return Predictions(*(pl.concat(pair, how="diagonal") for pair in pairs))


def _of_selectors(tables: Tables, datasets: pl.LazyFrame, top: int) -> Predictions:
    """Give each selector's candidate, and the one of the true width."""
    method, key = pl.lit("discover"), ["dataset", "rank", "width"]
    candidates = tables("candidates").filter(pl.col("rank") <= top)
    known = candidates.select(key).join(datasets, left_on=["dataset", "width"], right_on=["dataset", "true_width"])
    picks = pl.concat([tables("selections").select(*key, "selector"), known.select(*key, selector=pl.lit("known"))])
    # The reported selector answers for the table `sites`, as users see it.
    reported = datasets.select("dataset", selector="select")
    others = picks.join(reported, on=["dataset", "selector"], how="anti")
    names = tables("sequences").select("dataset", "position", "sequence")
    sites = (
        tables("sites").filter(pl.col("rank") <= top).join(reported, on="dataset"),
        candidate_sites(candidates.join(others, on=key, how="semi"))
        .join(others, on=key)
        .join(names, on=["dataset", "position"]),
    )
    selectors = pl.LazyFrame({"selector": [*SELECTORS, "known"]})
    # Where the true width was not searched, `known` has nothing to say. A failure counts for all.
    searched = candidates.select("dataset").unique()
    silent = searched.join(known, on="dataset", how="anti").with_columns(selector=pl.lit("known"))
    cases = datasets.join(selectors, how="cross", maintain_order="left_right")
    cases = cases.join(silent, on=["dataset", "selector"], how="anti", maintain_order="left")
    models = candidates.filter(rank=1).join(picks, on=key)
    return Predictions(
        cases.select("dataset", "selector", method=method, reported=pl.col("selector") == pl.col("select")),
        models.select("dataset", "selector", "width", "matrix", "background", method=method),
        pl.concat(
            [some.select("dataset", "selector", *_SITE, method=method) for some in sites], how="vertical_relaxed"
        ),
    )


def _of_finders(tables: Tables, datasets: pl.LazyFrame, top: int) -> Predictions:
    """Give each finder's best motifs, and the union of all the motifs that had a vote."""
    # An imported finder may have any name.
    method = pl.col("finder").replace({name: f"{name} (finder)" for name in ("vote", "union")})
    methods = pl.concat(
        [tables("finder_runs").select(method=method).unique().sort("method"), pl.LazyFrame({"method": ["union"]})]
    )
    sites = tables("finder_sites").filter(pl.col("finder_rank") <= top).select("dataset", *_SITE, method=method)
    voters = tables("finder_motifs").filter("voted")
    offered = tables("finder_sites").join(voters, on=["dataset", "finder", "finder_rank"], how="semi")
    union = offered.select("dataset", *_SITE, method=pl.lit("union")).unique()
    cases = datasets.select("dataset").join(methods, how="cross", maintain_order="left_right")
    return Predictions(
        cases.with_columns(reported=False),
        tables("finder_motifs").filter(finder_rank=1).select("dataset", "width", "matrix", method=method),
        pl.concat([sites, union]),
    )
