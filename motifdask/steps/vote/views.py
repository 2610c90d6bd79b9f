"""How the results of `vote` are summarised, reported and scored."""

import polars as pl

from motifdask.queries.motifs import MOTIF
from motifdask.queries.predictions import SITE, Predictions, Tables
from motifdask.steps.base import Lookup
from motifdask.store.rows import Row

_FINDER_MOTIFS = 10
"""Of each finder, in the report."""


def explain(motif: Row, rows: Lookup) -> list[str]:
    """Count the sites that each finder backs."""
    backed = rows("sites")["finders"].explode(empty_as_null=False).drop_nulls().value_counts()
    shares = backed.sort("count", "finders", descending=[True, False]).rows()
    return [f"Sites that each finder backs: {', '.join(f'{name} {n:,}' for name, n in shares)}."] if shares else []


def report_tables(tables: Tables) -> dict[str, pl.LazyFrame]:
    """`agreement` counts the reported sites that two finders both back, or that one does."""
    pairs = (
        tables("sites")
        .group_by(*MOTIF, "finders")
        .len("sites")
        .with_columns(other="finders")
        .explode("finders", empty_as_null=False)
        .explode("other", empty_as_null=False)
        .drop_nulls("finders")
    )
    shown = (pl.col("finder_rank") <= _FINDER_MOTIFS) | pl.col("rank").is_not_null()
    return {
        "finder_runs": tables("finder_runs"),
        "finder_motifs": tables("finder_motifs").filter(shown).drop("name", "score"),
        "agreement": pairs.group_by(*MOTIF, "other", finder="finders").agg(pl.col("sites").sum()).sort(pl.all()),
    }


def of_finders(tables: Tables, datasets: pl.LazyFrame, top: int) -> Predictions:
    """Give each finder's best motifs, and the union of all the motifs that had a vote."""
    # An imported finder may have any name.
    method = pl.col("finder").replace({name: f"{name} (finder)" for name in ("vote", "union")})
    methods = pl.concat(
        [tables("finder_runs").select(method=method).unique().sort("method"), pl.LazyFrame({"method": ["union"]})]
    )
    sites = tables("finder_sites").filter(pl.col("finder_rank") <= top).select("dataset", *SITE, method=method)
    voters = tables("finder_motifs").filter("voted")
    offered = tables("finder_sites").join(voters, on=["dataset", "finder", "finder_rank"], how="semi")
    union = offered.select("dataset", *SITE, method=pl.lit("union")).unique()
    cases = datasets.select("dataset").join(methods, how="cross", maintain_order="left_right")
    return Predictions(
        cases.with_columns(reported=False),
        tables("finder_motifs").filter(finder_rank=1).select("dataset", "width", "matrix", method=method),
        pl.concat([sites, union]),
    )
