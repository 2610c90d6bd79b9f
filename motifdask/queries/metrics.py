"""Predicted sites against known ones: the measures of Tompa et al. (2005) and of the MCOIN paper.

Sites here are rows of case, start and stop. A case is one method's answer for one dataset, and
coordinates run over the dataset's sequences laid end to end.
"""

from collections.abc import Sequence

import polars as pl

_CASE_LENGTH = 1 << 40
_BIN = 256
_COUNTS = ("known_sites", "known_found", "predicted_sites", "predicted_true", "nTP", "nFP", "nFN", "nTN")


def true_widths(known: pl.LazyFrame) -> pl.LazyFrame:
    """Give each dataset's commonest width of site. Of two as common, the one that the file has first."""
    widths = known.group_by("dataset", true_width=(pl.col("stop") - pl.col("start")).cast(pl.Int32))
    ordered = widths.agg(pl.len(), pl.col("line").min()).sort("len", "line", descending=[True, False])
    return ordered.unique("dataset", keep="first").select("dataset", "true_width")


def measure(cases: pl.LazyFrame, known: pl.LazyFrame, predicted: pl.LazyFrame) -> pl.LazyFrame:
    """Add counts and measures to `cases`, which has case, base_count, width and true_width."""
    known, predicted = _apart(known), _apart(predicted)
    overlap = pl.min_horizontal("stop", "stop_right") - pl.max_horizontal("start", "start_right")
    pairs = _binned(known).join(_binned(predicted), on="bin").filter(4 * overlap >= pl.col("stop") - pl.col("start"))
    parts = [
        pairs.group_by("case").agg(
            known_found=pl.col("site").n_unique(), predicted_true=pl.col("site_right").n_unique()
        ),
        _covered(known, "known"),
        _covered(predicted, "predicted"),
        _covered(pl.concat([known, predicted]), "either"),
    ]
    for part in parts:
        counts = pl.col(part.collect_schema().names()[1:]).fill_null(0).cast(pl.Int64)
        cases = cases.join(part, on="case", how="left", maintain_order="left").with_columns(counts)
    real, called, either = pl.col("known_bases"), pl.col("predicted_bases"), pl.col("either_bases")
    return cases.with_columns(
        nTP=real + called - either,
        nFP=either - real,
        nFN=either - called,
        nTN=pl.col("base_count") - either,
        width_error=pl.col("width") - pl.col("true_width"),
    ).with_columns(pl.when(pl.col("known_sites") > 0).then(value).alias(name) for name, value in _measures().items())


def summary(metrics: pl.LazyFrame, by: Sequence[str]) -> pl.LazyFrame:
    """Sum up the table `metrics` in groups: means over the datasets with known sites, and pooled counts."""
    error = pl.col("width_error").filter(pl.col("predicted_sites") > 0).cast(pl.Float64)
    groups = metrics.group_by(*by, maintain_order=True).agg(
        pl.col("reported").all(),
        pl.len().cast(pl.Int64).alias("datasets"),
        (pl.col("predicted_sites") > 0).sum().cast(pl.Int64).alias("answered"),
        pl.col("sSn", "sPPV", "AUC").mean(),
        error.abs().mean().alias("width_MAE"),
        error.pow(2).mean().sqrt().alias("width_RMSE"),
        pl.col("nSn", "nPPV", "nPC", "nCC").mean().name.prefix("mean_"),
        pl.col(_COUNTS).sum(),
    )
    pooled = {f"pooled_{name}" if name.startswith("s") else name: value for name, value in _measures().items()}
    return groups.with_columns(**pooled).drop(_COUNTS)


def _measures() -> dict[str, pl.Expr]:
    tp, fp, fn, tn = (pl.col(name).fill_null(0).cast(pl.Float64) for name in _COUNTS[4:])
    ratios = {
        "nSn": (tp, tp + fn),
        "nPPV": (tp, tp + fp),
        "nPC": (tp, tp + fp + fn),
        "nCC": (tp * tn - fn * fp, ((tp + fn) * (tn + fp) * (tp + fp) * (tn + fn)).sqrt()),
        "sSn": (pl.col("known_found"), pl.col("known_sites")),
        "sPPV": (pl.col("predicted_true"), pl.col("predicted_sites")),
    }
    return {name: pl.when(below > 0).then(above / below).otherwise(0.0) for name, (above, below) in ratios.items()}


def _apart(sites: pl.LazyFrame) -> pl.LazyFrame:
    """Lay all cases on one axis, so that no later step needs groups."""
    origin = pl.col("case").cast(pl.Int64) * _CASE_LENGTH
    return sites.select("case", pl.col("start", "stop") + origin).with_row_index("site").collect().lazy()


def _binned(sites: pl.LazyFrame) -> pl.LazyFrame:
    """Repeat each site for every bin that it touches. Sites that overlap share a bin."""
    bins = pl.int_ranges(pl.col("start") // _BIN, (pl.col("stop") - 1) // _BIN + 1)
    return sites.with_columns(bin=bins).explode("bin", empty_as_null=False)


def _covered(sites: pl.LazyFrame, name: str) -> pl.LazyFrame:
    """Count each case's sites, and the bases that at least one of them covers."""
    reached = pl.max_horizontal("start", pl.col("stop").cum_max().shift())
    fresh = sites.sort("start").with_columns(fresh=(pl.col("stop") - reached).clip(0))
    return fresh.group_by("case").agg(pl.len().alias(f"{name}_sites"), pl.col("fresh").sum().alias(f"{name}_bases"))
