"""How the files of earlier format versions are read as the present one.

A new table or column needs nothing here: it is empty or null in older files. Nor does a new option,
which an older run has at its default. Any other change to a table needs an entry in `_MIGRATIONS`.
"""

import re
from collections.abc import Callable

import polars as pl

from motifdask.store.schemas import FORMAT_VERSION

_MIGRATIONS: dict[tuple[int, str], Callable[[pl.LazyFrame], pl.LazyFrame]] = {
    # Only one release wrote version 1.
    (1, "datasets"): lambda rows: rows.with_columns(fitted_by=pl.lit("0.1.0")),
    (2, "parameters"): lambda rows: rows.with_columns(methods_version=pl.lit(1, pl.Int32)),
}
"""By version and table: what makes its rows those of the next version. Each takes and gives the present columns."""


def version_of(name: str) -> int:
    """Give the format version of a table file, which stands in its name from version 2 on.

    The manifest's version will not do: a run that is being continued holds files of several.
    """
    found = re.search(r"-v(\d+)-\w+\.parquet$", name)
    return int(found[1]) if found else 1


def is_outdated(name: str) -> bool:
    """Tell whether a table file is of an earlier version."""
    return version_of(name) < FORMAT_VERSION


def migrate(table: str, rows: pl.LazyFrame, version: int) -> pl.LazyFrame:
    """Bring `rows`, which were stored in `version`, up to date."""
    for step in range(version, FORMAT_VERSION):
        if migration := _MIGRATIONS.get((step, table)):
            rows = migration(rows)
    return rows
