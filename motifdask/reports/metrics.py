"""The results of `evaluate`: means over all datasets, and by each label of the manifest."""

import polars as pl

from motifdask.queries.metrics import summary
from motifdask.queries.motifs import UNIT
from motifdask.reports.scope import Scope

_MOST_VALUES = 100
"""A label with more values than this names datasets and does not group them."""

_METHOD = ["params", "method", "selector"]
_SHOWN = ("label", "value", "reported", "datasets", "sSn", "sPPV", "AUC", "pooled_nCC")
_MEANS = {"nCC": "mean_nCC", "nSn": "mean_nSn", "nPPV": "mean_nPPV", "width_error": "width_MAE"}


def metric_tables(scope: Scope) -> dict[str, pl.LazyFrame]:
    """Give `means`, where `label` is null for all datasets, and the `scores` of each dataset's reported sites."""
    if not scope.has("metrics"):
        return {}
    metrics = scope["metrics"]
    labels = scope["labels"].filter(pl.col("value").n_unique().over("label") <= _MOST_VALUES)
    labelled = metrics.join(labels, on="dataset", maintain_order="left_right")
    groups = pl.concat([summary(metrics, _METHOD), summary(labelled, ["label", "value", *_METHOD])], how="diagonal")
    return {
        "means": groups.rename({"nCC": "pooled_nCC"}).select(*_METHOD, *_SHOWN, **_MEANS),
        "scores": metrics.filter("reported").select(*UNIT, pl.col("nCC").round(3)),
    }
