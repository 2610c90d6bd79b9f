"""The tables that a report holds: an overview of every dataset, and the details of the first few."""

import polars as pl

from motifdask.reports.scope import MOTIF, Scope
from motifdask.reports.sites import site_tables

_DETAILED = 150
"""Datasets are shown in full until they add up to this many pairs of a dataset and a parameter set."""

_MOTIF_COLUMNS = ("width", "pattern", "significant", "site_count", "log10_p", "matrix")
_CANDIDATE_COLUMNS = ("width", "pattern", "site_count", "evidence", "log10_evalue", "bic", "ic_per_column", "matrix")


def gather(scope: Scope) -> dict[str, pl.DataFrame]:
    """Give the page's tables by name. The script takes one that is missing for an empty one."""
    overview = _collect(
        {
            "datasets": scope["datasets"].drop("sequence_params").sort("dataset", "params"),
            "motifs": scope["motifs"].select(*MOTIF, *_MOTIF_COLUMNS),
            "labels": scope["labels"],
            "failures": scope["failures"],
        }
    )
    units = overview["datasets"]["dataset"]
    detailed = Scope(scope.reader, units.head(_DETAILED).unique(maintain_order=True).to_list())
    motifs = int(overview["motifs"]["dataset"].is_in(detailed.names or []).sum())
    details = {
        "facts": detailed["motifs"].drop(*_MOTIF_COLUMNS, "background"),
        **site_tables(detailed, int(units.is_in(detailed.names or []).sum()), motifs),
        **_widths(detailed),
    }
    return overview | _collect(details)


def _collect(tables: dict[str, pl.LazyFrame]) -> dict[str, pl.DataFrame]:
    return dict(zip(tables, pl.collect_all(tables.values()), strict=True))


def _widths(scope: Scope) -> dict[str, pl.LazyFrame]:
    if not scope.has("candidates"):
        return {}
    key = [*MOTIF, "width"]
    verdicts = scope["decisions"].select(*key, "kept", "reason", "compared_with", "similarity", "t_sim")
    candidates = scope["candidates"].select(*MOTIF, *_CANDIDATE_COLUMNS)
    return {
        "candidates": candidates.join(verdicts, on=key, maintain_order="left"),
        "selections": scope["selections"].drop("score"),
    }
