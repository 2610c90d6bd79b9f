"""The schema of every table. Each module here has a dict TABLES.

The published copies are in schemas/ at the top of the repository. Tables and columns may be added
until FORMAT_VERSION is released, and then need a new one. For other changes, see store/migrations.py.
"""

import functools
import importlib
import pkgutil
from collections.abc import Mapping

import polars as pl

FORMAT_VERSION = 3

Schema = Mapping[str, pl.DataType | type[pl.DataType]]
KEY: Schema = {"params": pl.Int32, "dataset": pl.String}
BASES = pl.Array(pl.Float64, 4)
MATRIX = pl.List(BASES)


@functools.cache
def all_schemas() -> dict[str, pl.Schema]:
    """Give the schemas by table. Names that start with an underscore are bookkeeping."""
    modules = [importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    return {name: pl.Schema(columns) for module in modules for name, columns in module.TABLES.items()}


def empty(table: str) -> pl.DataFrame:
    """Give `table` with no rows."""
    return pl.DataFrame(schema=all_schemas()[table])


def conform(table: str, frame: pl.LazyFrame) -> pl.LazyFrame:
    """Give `frame` the columns of `table`, in order: missing ones are null, others are dropped."""
    present = set(frame.collect_schema())
    schema = all_schemas()[table]
    cast = ((pl.col(name) if name in present else pl.lit(None)).cast(kind).alias(name) for name, kind in schema.items())
    return frame.with_columns(cast).select(schema.names())


def describe(table: str) -> dict[str, str]:
    """Give the Arrow type of each column of `table`, as the published schemas spell it."""
    return {field.name: str(field.type) for field in empty(table).to_arrow().schema}
