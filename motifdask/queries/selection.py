"""The choice of a width: MCOIN's removals, and each selector's pick among the candidates."""

import polars as pl

from motifdask.core.options.discover import SELECTORS
from motifdask.queries.motifs import MOTIF

CANDIDATE = [*MOTIF, "width"]
_V1_COLUMN_COST, _V1_FREE_SITES = 0.02, 15


def decisions(candidates: pl.LazyFrame, t_sim: float) -> pl.LazyFrame:
    """Run the MCOIN procedure, and give the verdict on each candidate with its figures.

    The figures are those of the narrowest width that removes the candidate. For a kept
    candidate they are those of the wider model that came closest to containing it.
    """
    width, other = pl.col("width"), pl.col("compared_with")
    wider = candidates.select(*MOTIF, compared_with=width, wider_ic="ic_per_column")
    closest = (
        candidates.select(
            *CANDIDATE,
            "ic_per_column",
            similarity="similarities",
            compared_with=pl.int_ranges(width + 1, width + 1 + pl.col("similarities").list.len(), dtype=pl.Int32),
        )
        .explode("similarity", "compared_with", empty_as_null=False)
        .join(wider, on=[*MOTIF, "compared_with"], maintain_order="left")
        .with_columns(ic_ratio=pl.col("wider_ic") / pl.col("ic_per_column"), t_info=(width + other) / (2 * other))
        .with_columns(removes=(pl.col("similarity") < t_sim) & (pl.col("ic_ratio") > pl.col("t_info")))
        .with_columns(order=pl.when("removes").then(other - 1000).otherwise("similarity"))
        .group_by(CANDIDATE)
        .agg(pl.col("compared_with", "similarity", "ic_ratio", "t_info", "removes").get(pl.col("order").arg_min()))
    )
    kept = pl.col("kept")
    lowest = width.sort_by(~kept, "bic", "width").first().over(MOTIF)
    return (
        candidates.select(*CANDIDATE, "bic")
        .join(closest, on=CANDIDATE, how="left", maintain_order="left")
        .with_columns(kept=~pl.col("removes").fill_null(False), removed_by=pl.when("removes").then(other), t_sim=t_sim)
        .with_columns(chosen=width == lowest)
        .with_columns(reason=_reason())
    )


def _reason() -> pl.Expr:
    other = pl.col("compared_with")
    return (
        pl.when(other.is_null())
        .then(pl.lit("kept: the widest model"))
        .when(~pl.col("kept"))
        .then(pl.format("removed: width {} contains it and is about as informative", other))
        .when(pl.col("similarity") < pl.col("t_sim"))
        .then(pl.lit("kept: the wider models that contain it add too little information"))
        .otherwise(pl.lit("kept: no wider model contains it"))
    )


def net_evidence() -> pl.Expr:
    """Within one motif: the evidence less the cost of its columns. Version 1 stored none, and worked it out as here."""
    sites = pl.col("expected_sites").get(pl.col("evidence").arg_max())
    cost = _V1_COLUMN_COST * (sites - _V1_FREE_SITES).clip(0) * pl.col("width")
    return pl.coalesce("net_evidence", pl.col("evidence") - cost)


def selections(candidates: pl.LazyFrame, verdicts: pl.LazyFrame, reported: str) -> pl.LazyFrame:
    """Give the width that each selector picks. A tie goes to the narrower."""

    def best(score: pl.Expr, *, highest: bool = False) -> pl.LazyFrame:
        index = score.arg_max() if highest else score.arg_min()
        return candidates.group_by(MOTIF).agg(pl.col("width").get(index), score=score.get(index))

    picks = {
        "evidence": best(net_evidence(), highest=True),
        "mcoin": verdicts.filter("chosen").select(*CANDIDATE, score="bic"),
        "evalue": best(pl.col("log10_evalue")),
        "bic": best(pl.col("bic")),
    }
    named = [picks[name].with_columns(selector=pl.lit(name), reported=name == reported) for name in SELECTORS]
    return pl.concat(named).sort(MOTIF, maintain_order=True)


def motifs(candidates: pl.LazyFrame, picks: pl.LazyFrame) -> pl.LazyFrame:
    """Give the reported candidate of each motif, with MCOIN's width beside it."""
    reported = picks.filter("reported").select(*CANDIDATE, method="selector")
    mcoin = picks.filter(pl.col("selector") == "mcoin").select(*MOTIF, mcoin_width="width")
    return (
        candidates.join(reported, on=CANDIDATE, maintain_order="left")
        .join(mcoin, on=MOTIF, maintain_order="left")
        .with_columns(name=pl.format("{}_{}", "dataset", "rank"), information=pl.col("ic_per_column") * pl.col("width"))
    )
