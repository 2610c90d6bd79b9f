"""The results of `evaluate`: means over all datasets, and by each label of the manifest."""

import polars as pl

from motifdask.reports.scope import UNIT, Scope

_MOST_VALUES = 100
"""A label with more values than this names datasets and does not group them."""

_METHOD = ["params", "method", "selector"]


def metric_tables(scope: Scope) -> dict[str, pl.LazyFrame]:
    """Give `means`, where `label` is null for all datasets, and the `scores` of each dataset's reported sites."""
    if not scope.has("metrics"):
        return {}
    metrics = scope["metrics"]
    labels = scope["labels"].filter(pl.col("value").n_unique().over("label") <= _MOST_VALUES)
    means = [
        pl.len().alias("datasets"),
        pl.col("reported").any(),
        pl.col("sSn", "sPPV", "nSn", "nPPV", "nCC", "AUC").fill_nan(None).mean(),
        pl.col("width_error").abs().mean(),
    ]
    overall = metrics.group_by(_METHOD, maintain_order=True).agg(means)
    labelled = metrics.join(labels, on="dataset", maintain_order="left_right")
    by_label = labelled.group_by("label", "value", *_METHOD, maintain_order=True).agg(means)
    return {
        "means": pl.concat([overall, by_label], how="diagonal"),
        "scores": metrics.filter("reported").select(*UNIT, pl.col("nCC").round(3)),
    }
