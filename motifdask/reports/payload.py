"""Tables as JSON that can stand inside a page. assets/data.js reads it."""

import base64
import json
from collections.abc import Mapping
from typing import Any

import polars as pl

from motifdask.store.schemas import MATRIX

_DIGITS = 6


def encode(about: Mapping[str, Any], tables: Mapping[str, pl.DataFrame]) -> str:
    """Give `about` and `tables` as one object with no `<` in it, so that no name can end the script element."""
    texts = (f"{json.dumps(name)}:{_table(frame)}" for name, frame in tables.items() if len(frame))
    return f'{{"about":{_dumped(about)},"tables":{{{",".join(texts)}}}}}'.replace("<", "\\u003c")


def rounded_share(name: str) -> pl.Expr:
    """Drop the digits of a share that the page does not show. Nearly all does not become all, nor a few none."""
    share = pl.col(name)
    return pl.when(share.is_between(0, 1, closed="none")).then(share.round(4).clip(1e-4, 1 - 1e-4)).otherwise(share)


def _dumped(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"))


def _table(frame: pl.DataFrame) -> str:
    """Give a list for each column that has any value. An infinite number becomes null."""
    filled = [column for column in frame.iter_columns() if column.null_count() < len(frame)]
    lists = pl.DataFrame([_shown(column).implode() for column in filled if column.dtype != MATRIX]).write_ndjson()
    matrices = {column.name: _matrices(column) for column in filled if column.dtype == MATRIX}
    return f'{{"length":{len(frame)},"columns":{lists.strip() or "{}"},"matrices":{_dumped(matrices)}}}'


def _shown(column: pl.Series) -> pl.Series:
    """Keep the digits that the page can show."""
    if column.dtype == pl.List(pl.Float64):
        return column.list.eval(pl.element().round_sig_figs(_DIGITS))
    return column.cast(pl.Float64).round_sig_figs(_DIGITS) if column.dtype.is_float() else column


def _matrices(column: pl.Series) -> dict[str, Any]:
    """Pack probabilities into one byte each, which is finer than a logo shows."""
    cells = column.explode(empty_as_null=False, keep_nulls=False).to_numpy()
    packed = base64.b64encode((cells * 255).round().astype("u1").tobytes()).decode()
    return {"widths": column.list.len().to_list(), "bytes": packed}
