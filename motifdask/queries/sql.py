"""The user's SQL over the tables of a run."""

import re

import polars as pl

from motifdask.core.errors import QueryError
from motifdask.store.reader import Reader


def run_sql(reader: Reader, sql: str) -> pl.DataFrame:
    """Answer one statement of Polars SQL."""
    words = set(re.findall(r"\w+", sql.lower()))
    named = [name for name in reader.names() if name in words]
    context = pl.SQLContext({name: reader.table(name) for name in named})
    try:
        return context.execute(sql, eager=True)
    except pl.exceptions.PolarsError as error:
        cause = str(error).strip().partition("\n")[0]
        raise QueryError(f"{cause}\n\n{describe(reader, named or reader.names())}") from None


def describe(reader: Reader, tables: list[str]) -> str:
    """List the columns of `tables`, and the names of the others."""
    lines = [f"{name}: {', '.join(reader.table(name).collect_schema())}" for name in tables]
    if others := [name for name in reader.names() if name not in tables]:
        lines.append(f"Other tables: {', '.join(others)}")
    return "\n".join(lines)
