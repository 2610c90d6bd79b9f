"""Frames laid out for people, in a terminal."""

from typing import Any

import polars as pl

from motifdask.core.wording import printable


def aligned(frame: pl.DataFrame) -> str:
    """Lay out every row in columns: numbers to the right, text to the left."""
    columns = []
    for column in frame.iter_columns():
        cells = [printable(column.name), *map(_cell, column.to_list())]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        columns.append([cell.rjust(width) if column.dtype.is_numeric() else cell.ljust(width) for cell in cells])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def decimals(column: str, places: int) -> pl.Expr:
    """Round so that trailing zeros are printed, and the figures of a column line up."""
    return pl.col(column).round(places).cast(pl.Decimal(38, places), strict=False)


def laid_out(frame: pl.DataFrame) -> str:
    """Lay out the columns that have a value. Long names lose their middle."""
    names = pl.col([name for name in ("dataset", "sequence", "motif", "like") if name in frame.columns])
    cut = pl.when(names.str.len_chars() > 44).then(names.str.head(28) + "..." + names.str.tail(13)).otherwise(names)
    return aligned(pl.DataFrame([column for column in frame.with_columns(cut) if column.count()]))


def _cell(value: Any) -> str:
    if isinstance(value, list):
        items = ", ".join(map(_cell, value[:6]))
        return f"[{items}]" if len(value) <= 6 and len(items) < 60 else f"[{len(value)} items]"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:.5g}" if isinstance(value, float) else printable(str(value))
