"""What each step adds to the page of a dataset. Each function gives tables by name."""

import polars as pl

from motifdask.reports.scope import MOTIF, Scope

_FINDER_MOTIFS = 10


def step_tables(scope: Scope) -> dict[str, pl.LazyFrame]:
    """Give the tables of the steps that ran."""
    parts = {"candidates": _widths, "finder_runs": _finders, "refine_matrices": _refinement, "matches": _matches}
    return {name: rows for table, part in parts.items() if scope.has(table) for name, rows in part(scope).items()}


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


def _refinement(scope: Scope) -> dict[str, pl.LazyFrame]:
    return {"stages": scope["refine_matrices"], "rounds": scope["refine_rounds"]}


def _matches(scope: Scope) -> dict[str, pl.LazyFrame]:
    return {"matches": scope["matches"]}
