"""What the table `proposals` adds to the summary and the report."""

import polars as pl

from motifdask.queries.motifs import UNIT
from motifdask.queries.predictions import Tables

_COMMON = 0.2
"""Sites for each sequence from which a microsatellite may be what the experiment selected."""
_SHOWN = 30


def common_microsatellites(tables: Tables) -> pl.LazyFrame:
    """Give each dataset's commonest hidden microsatellite, if it is common and outnumbers every significant motif."""
    best = tables("motifs").filter("significant").group_by(UNIT).agg(pl.col("site_count").max())
    hidden = tables("proposals").filter(pl.col("repeat_unit").is_not_null(), fate="microsatellite")
    return (
        hidden.join(tables("datasets").select(*UNIT, "sequence_count"), on=UNIT)
        .join(best, on=UNIT, how="left")
        .filter(pl.col("expected_sites") > pl.max_horizontal("site_count", _COMMON * pl.col("sequence_count")))
        .sort("expected_sites", "repeat_unit", descending=True)
        .unique(UNIT, keep="first", maintain_order=True)
        .select(*UNIT, "repeat_unit", "expected_sites")
    )


def report_tables(tables: Tables) -> dict[str, pl.LazyFrame]:
    """Give the best proposals that were not reported, each once, and the microsatellites for the headline."""
    others = tables("proposals").filter(pl.col("fate") != "reported")
    others = others.unique([*UNIT, "pattern", "fate"], keep="first", maintain_order=True)
    shown = others.filter(pl.int_range(pl.len()).over(UNIT) < _SHOWN)
    columns = "pattern", "fate", "rank", "log10_p", "expected_sites", "repeat_unit"
    return {"proposals": shown.select(*UNIT, *columns), "microsatellites": common_microsatellites(tables)}
