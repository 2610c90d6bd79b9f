"""From rows of numbers, text and numpy arrays to a frame in a table's schema."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from motifdask.store.schemas import all_schemas

Row = Mapping[str, Any]


def to_frame(table: str, rows: Sequence[Row], constants: Row | None = None) -> pl.DataFrame:
    """Build `table` from `rows`. A column that neither they nor `constants` have is null."""
    columns = {name: [row.get(name) for row in rows] for name in {name for row in rows for name in row}}
    return from_columns(table, columns | {name: [value] * len(rows) for name, value in (constants or {}).items()})


def from_columns(table: str, columns: Mapping[str, Any]) -> pl.DataFrame:
    """Build `table` from equally long lists or arrays. A missing column is null."""
    schema = all_schemas()[table]
    if unknown := columns.keys() - schema.keys():
        raise KeyError(f"{table} has no column {sorted(unknown)}")
    size = len(next(iter(columns.values()), ()))
    return pl.DataFrame(
        [
            _column(name, columns[name], kind) if size and name in columns else pl.Series(name, dtype=kind).clear(size)
            for name, kind in schema.items()
        ]
    )


def _column(name: str, values: Any, kind: pl.DataType) -> pl.Series:
    if not kind.is_nested() or not all(isinstance(value, np.ndarray) for value in values):
        return pl.Series(name, values, dtype=kind)
    if isinstance(kind, pl.Array):
        return pl.Series(name, np.stack(values)).cast(kind)
    sizes = np.array([len(value) for value in values])
    # Cutting one long cell is many times faster than making a series of each.
    whole = pl.lit(pl.Series(np.concatenate(values)).implode().cast(kind)).first()
    cells = pl.DataFrame({"start": sizes.cumsum() - sizes, "size": sizes})
    return cells.select(whole.list.slice("start", "size").alias(name)).to_series()
