"""The greatest rows of a table that may not fit in memory."""

from collections.abc import Sequence

import polars as pl

PAGE_ROWS = 20_000
"""About so many rows of one table go into a report."""
_PIECE = 200_000


def share_of_rows(among: int, least: int, most: int) -> int:
    """Give the rows of a report that each of so many lists gets."""
    return min(max(PAGE_ROWS // max(among, 1), least), most)


def greatest(rows: pl.LazyFrame, size: pl.Expr, count: int, each: Sequence[str] = ()) -> pl.DataFrame:
    """Give the `count` rows of the greatest `size`, for each value of the columns `each`. Earlier rows win ties."""
    # Polars reads several pieces ahead. A first pass over the sizes alone keeps the wide rows out of them.
    least = _greatest(rows.select(*each, size=size), pl.col("size"), count, each)["size"].min()
    return _greatest(rows.clear() if least is None else rows.filter(size >= least), size, count, each)


def _greatest(rows: pl.LazyFrame, size: pl.Expr, count: int, each: Sequence[str]) -> pl.DataFrame:
    kept, groups = rows.clear().collect(), [*map(pl.col, each)] or [pl.lit(0)]
    for piece in rows.filter(size.is_not_nan()).collect_batches(chunk_size=_PIECE):
        close = pl.concat([kept, piece]).filter(size >= size.top_k(count).min().over(groups))
        kept = close.sort(size, descending=True, maintain_order=True).filter(
            pl.int_range(pl.len()).over(groups) < count
        )
    return kept
