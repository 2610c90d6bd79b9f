"""Reading the tables of a run."""

import polars as pl

from motifdask.files.locations import PathLike
from motifdask.queries.sql import run_sql
from motifdask.store.reader import Reader


def table(run: PathLike, name: str) -> pl.DataFrame:
    """Read the table called `name`, such as "sites", from `run`."""
    return Reader(run).table(name).collect()


def query(run: PathLike, sql: str) -> pl.DataFrame:
    """Answer an SQL query over the tables of `run`."""
    return run_sql(Reader(run), sql)
