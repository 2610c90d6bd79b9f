"""How the results of `enrich` are summarised and reported."""

import polars as pl

from motifdask.queries.motifs import MOTIF, UNIT
from motifdask.queries.predictions import Tables
from motifdask.steps.base import Lookup
from motifdask.store.rows import Row

_REPORTED = 50
_NAME, _FACTOR = pl.col("motif"), pl.col("description")
_TITLE = pl.when(_FACTOR.is_in([""]) | (_FACTOR == _NAME)).then(_NAME).otherwise(_FACTOR + " (" + _NAME + ")")


def listed(motifs: pl.LazyFrame, tables: Tables) -> pl.LazyFrame:
    """Keep the best motif of each family, and count the `variants` that it stands for."""
    named = tables("enrichment").select(*MOTIF, "family", title=_TITLE)
    rows = motifs.join(named, on=MOTIF, how="left", maintain_order="left")
    family = [*UNIT, "family"]
    return rows.with_columns(variants=pl.len().over(family) - 1).filter(
        pl.col("rank") == pl.col("rank").min().over(family)
    )


def explain(motif: Row, rows: Lookup) -> list[str]:
    """Give the cut-off and the false discovery rate."""
    return [
        f"Sites score at least {motif['cutoff']:.1f} bits. Within the library, q = {rows('enrichment')['q_value'][0]:.2g}."
    ]


def best(tables: Tables) -> pl.LazyFrame:
    """Give the first rows of each dataset's `enrichment`, with a `title`."""
    return tables("enrichment").filter(pl.col("rank") <= _REPORTED).with_columns(title=_TITLE)
