"""The tables that a report holds: an overview of every dataset, and the details of the first few."""

import polars as pl

from motifdask.reports.metrics import metric_tables
from motifdask.reports.scope import LIKE, MOTIF, SCANNED, Scope
from motifdask.reports.sites import site_tables
from motifdask.reports.steps import step_tables

_DETAILED = 150
"""Datasets are shown in full until they add up to this many pairs of a dataset and a parameter set."""
_DETAILED_MOTIFS = 3000
"""Or to about this many motifs, as in scans with a whole library."""

_BRIEF = ("width", "pattern", "significant", "site_count", "log10_p", "matrix")


def gather(scope: Scope) -> dict[str, pl.DataFrame]:
    """Give the page's tables by name. The script takes one that is missing for an empty one."""
    motifs = scope["motifs"].select(*MOTIF, *_BRIEF)
    if scope.has("matches"):
        best = scope["matches"].filter(pl.col("match_rank") == 1, pl.col("e_value") <= LIKE)
        motifs = motifs.join(best.select(*MOTIF, "known_name"), on=MOTIF, how="left", maintain_order="left")
    if scope.has("scans"):
        given = scope["scans"].select(*MOTIF, "expected_sites", title=SCANNED)
        motifs = motifs.join(given, on=MOTIF, how="left", maintain_order="left")
    overview = _collect(
        datasets=scope["datasets"].sort("dataset", "params"),
        motifs=motifs,
        labels=scope["labels"],
        failures=scope["failures"],
        **metric_tables(scope),
    )
    detailed, units, count = scope, overview["datasets"], len(overview["motifs"])
    if len(units) > (limit := min(_DETAILED, _DETAILED_MOTIFS * len(units) // max(count, 1) + 1)):
        names = units["dataset"].head(limit).to_list()
        among = pl.col("dataset").is_in(names)
        detailed, units, count = Scope(scope.reader, names), units.filter(among), len(overview["motifs"].filter(among))
    return overview | _collect(
        facts=detailed["motifs"].drop(*_BRIEF, "background"),
        **site_tables(detailed, units, count),
        **step_tables(detailed),
    )


def _collect(**tables: pl.LazyFrame) -> dict[str, pl.DataFrame]:
    return dict(zip(tables, pl.collect_all(tables.values(), engine="in-memory"), strict=True))
