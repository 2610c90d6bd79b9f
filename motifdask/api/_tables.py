"""Reading the tables of a run."""

import polars as pl

from motifdask.api._results import place_of
from motifdask.api._types import RunLike
from motifdask.queries.sql import run_sql
from motifdask.store.reader import Reader
from motifdask.store.watch import watched


@watched()
def table(run: RunLike, name: str) -> pl.DataFrame:
    """Read the table called `name`, such as "sites", from `run`.

    Args:
        run: A run's folder, a `Run`, or the table that a step returned.
        name: The name of the table.

    Examples:
        >>> motifdask.table("run", "datasets")["sequence_count"].to_list()
        [20]
    """
    return Reader(place_of(run)).table(name).collect()


@watched()
def query(run: RunLike, sql: str) -> pl.DataFrame:
    """Answer an SQL query over the tables of `run`.

    Args:
        run: A run's folder, a `Run`, or the table that a step returned.
        sql: One statement in Polars' SQL.

    Examples:
        >>> motifdask.query("run", "SELECT COUNT(*) FROM sites WHERE rank = 1").item()
        20
    """
    return run_sql(Reader(place_of(run)), sql)
