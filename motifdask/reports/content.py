"""The tables that a report holds: an overview of every dataset, and the details of the first few."""

import polars as pl

from motifdask.queries.motifs import LIKE, MOTIF, SCANNED, UNIT
from motifdask.reports.metrics import metric_tables
from motifdask.reports.scope import Scope
from motifdask.reports.sites import site_tables
from motifdask.steps.registry import load_step

_DETAILED = 150
"""Datasets are shown in full until they add up to this many pairs of a dataset and a parameter set."""
_DETAILED_MOTIFS = 3000
"""Or to about this many motifs, as in scans with a whole library."""
_BRIEF_RANKS = 5
"""The motifs that are shown of each other dataset."""

_BRIEF = ("width", "pattern", "significant", "site_count", "log10_p", "matrix")


def gather(scope: Scope) -> dict[str, pl.DataFrame]:
    """Give the page's tables by name. The script takes one that is missing for an empty one."""
    totals = (
        scope["motifs"]
        .group_by(UNIT)
        .agg(motif_count=pl.len(), site_count=pl.col("site_count").sum(), significant=pl.col("significant").max())
    )
    units = scope["datasets"].join(totals, on=UNIT, how="left").sort("dataset", "params").collect(engine="in-memory")
    limit = min(_DETAILED, _DETAILED_MOTIFS * len(units) // max(int(units["motif_count"].sum()), 1) + 1)
    motifs, detailed, few = _motifs(scope), scope, units
    if len(units) > limit:
        detailed = Scope(scope.reader, names := units["dataset"].head(limit).to_list())
        among = pl.col("dataset").is_in(names)
        motifs, few = motifs.filter(among | (pl.col("rank") <= _BRIEF_RANKS)), units.filter(among)
    tables = {
        "motifs": motifs,
        "labels": scope["labels"],
        "failures": scope["failures"],
        **metric_tables(scope),
        "facts": detailed["motifs"].select(*MOTIF, "information", "palindrome", "period"),
        **site_tables(detailed, few),
        **_step_tables(detailed),
    }
    return dict(zip(tables, pl.collect_all(tables.values(), engine="in-memory"), strict=True)) | {"datasets": units}


def _motifs(scope: Scope) -> pl.LazyFrame:
    motifs = scope["motifs"].select(*MOTIF, *_BRIEF)
    if scope.has("matches"):
        best = scope["matches"].filter(pl.col("match_rank") == 1, pl.col("e_value") <= LIKE)
        motifs = motifs.join(best.select(*MOTIF, "known_name"), on=MOTIF, how="left", maintain_order="left")
    if scope.has("scans"):
        given = scope["scans"].select(*MOTIF, "expected_sites", title=SCANNED)
        motifs = motifs.join(given, on=MOTIF, how="left", maintain_order="left")
    return motifs


def _step_tables(scope: Scope) -> dict[str, pl.LazyFrame]:
    """Give what the steps that ran add to the page of a dataset."""
    tables = {name: scope[name] for name in ("matches", "metrics") if scope.has(name)}
    for name in dict.fromkeys(one.step for one in scope.reader.manifest.parameters):
        tables |= load_step(name).report_tables(scope.__getitem__)
    return tables
