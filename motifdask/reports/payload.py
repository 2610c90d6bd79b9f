"""Tables as JSON that can stand inside a page. assets/data.js reads it."""

import base64
import json
from collections.abc import Mapping
from typing import Any

import polars as pl
import polars.selectors as cs

from motifdask.store.schemas import MATRIX


def encode(about: Mapping[str, Any], tables: Mapping[str, pl.DataFrame]) -> str:
    """Give `about` and `tables` as one object with no `<` in it, so that no name can end the script element."""
    members = ",".join(f'"{name}":{_table(frame)}' for name, frame in tables.items() if len(frame))
    return f'{{"about":{json.dumps(about)},"tables":{{{members}}}}}'.replace("<", "\\u003c")


def _table(frame: pl.DataFrame) -> str:
    """Give a list for each column that has any value."""
    filled = [column for column in frame.iter_columns() if column.null_count() < len(frame)]
    matrices = {column.name: _matrices(column) for column in filled if column.dtype == MATRIX}
    plain = pl.DataFrame([column for column in filled if column.name not in matrices])
    lists = plain.select(pl.all().exclude(pl.Float64).implode(), cs.by_dtype(pl.Float64).round_sig_figs(6).implode())
    return f'{{"length":{len(frame)},"columns":{lists.write_ndjson().strip()},"matrices":{json.dumps(matrices)}}}'


def _matrices(column: pl.Series) -> dict[str, Any]:
    """Pack probabilities into one byte each, which is finer than a logo shows."""
    cells = column.explode(empty_as_null=False).drop_nulls().to_numpy()
    packed = base64.b64encode((cells * 255).round().astype("u1").tobytes()).decode()
    return {"widths": column.list.len().fill_null(0).to_list(), "bytes": packed}
