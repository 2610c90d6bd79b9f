"""What each step adds to the page of a dataset."""

import polars as pl

from motifdask.reports.scope import MOTIF, Scope

_AS_STORED = ("matches", "metrics", "refine_matrices", "refine_rounds", "scans")
_FINDER_MOTIFS = 10


def step_tables(scope: Scope) -> dict[str, pl.LazyFrame]:
    """Give the tables of the steps that ran."""
    tables = {name: scope[name] for name in _AS_STORED if scope.has(name)}
    return (
        tables
        | (_widths(scope) if scope.has("candidates") else {})
        | (_finders(scope) if scope.has("finder_runs") else {})
    )


def _widths(scope: Scope) -> dict[str, pl.LazyFrame]:
    key = [*MOTIF, "width"]
    verdicts = scope["decisions"].select(*key, "kept", "reason", "compared_with", "similarity", "t_sim")
    candidates = scope["candidates"].select(*key, "pattern", "site_count", "evidence", "log10_evalue", "bic", "matrix")
    return {
        "candidates": candidates.join(verdicts, on=key, maintain_order="left"),
        "selections": scope["selections"].drop("score"),
    }


def _finders(scope: Scope) -> dict[str, pl.LazyFrame]:
    """`agreement` counts the reported sites that two finders both back, or that one does."""
    pairs = (
        scope["sites"]
        .group_by(*MOTIF, "finders")
        .len("sites")
        .with_columns(other="finders")
        .explode("finders", empty_as_null=False)
        .explode("other", empty_as_null=False)
        .drop_nulls("finders")
    )
    shown = (pl.col("finder_rank") <= _FINDER_MOTIFS) | pl.col("rank").is_not_null()
    return {
        "finder_runs": scope["finder_runs"],
        "finder_motifs": scope["finder_motifs"].filter(shown).drop("name", "score"),
        "agreement": pairs.group_by(*MOTIF, "other", finder="finders").agg(pl.col("sites").sum()).sort(pl.all()),
    }
