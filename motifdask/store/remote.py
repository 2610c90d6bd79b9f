"""Reading table files on an object store: only the columns and row groups that a query needs are fetched."""

import contextlib
import functools
import io
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import polars as pl
from polars.io.plugins import register_io_source

Guard = Callable[[], contextlib.AbstractContextManager[None]]

_TAIL = 65_536
"""The end of a file, which is fetched first. It holds the description of the rest, or all of a small file."""
_AT_ONCE = 8
"""Row groups that are fetched side by side: the wait for each against memory."""


def scan(system: Any, paths: Sequence[str], schema: pl.Schema, guard: Guard) -> pl.LazyFrame:
    """Give the rows of the Parquet files `paths` on the fsspec `system`. A column that a file lacks is null."""

    @functools.cache
    def opened(path: str) -> _File:
        return _File(system, path, guard)

    def rows(
        columns: list[str] | None, predicate: pl.Expr | None, limit: int | None, _batch: int | None
    ) -> Iterator[pl.DataFrame]:
        names = columns or schema.names()
        yield pl.DataFrame(schema={name: schema[name] for name in names})
        if limit is None:
            yield from _matching(opened, paths, names, [] if predicate is None else _conditions(predicate), schema)
            return
        for file, group in _row_groups(map(opened, paths)):  # Polars counts the limit before the predicate.
            first = file.matching(group, names, [], schema).head(limit)
            yield first if predicate is None else first.filter(predicate)
            if not (limit := limit - len(first)):
                return

    return register_io_source(rows, schema=schema)


def _matching(
    opened: Callable[[str], "_File"],
    paths: Sequence[str],
    names: list[str],
    conditions: list[pl.Expr],
    schema: pl.Schema,
) -> Iterator[pl.DataFrame]:
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        groups = _row_groups(pool.map(opened, paths))
        while wave := list(itertools.islice(groups, _AT_ONCE)):
            yield from pool.map(lambda one: one[0].matching(one[1], names, conditions, schema), wave)


def _row_groups(files: Iterable["_File"]) -> Iterator[tuple["_File", int]]:
    return ((file, group) for file in files for group in range(file.metadata.num_row_groups))


class _File:
    """One Parquet file, of which only the end is held."""

    def __init__(self, system: Any, path: str, guard: Guard) -> None:
        import pyarrow.parquet as pq

        self._system, self._path, self._guard = system, path, guard
        with guard():
            self.size: int = system.size(path)
        self._tail_start, self._tail = self.size, b""
        self._tail = self.fetch(max(self.size - _TAIL, 0), self.size)
        self._tail_start = self.size - len(self._tail)
        with guard():
            self.metadata = pq.read_metadata(_Cursor(self))

    def fetch(self, start: int, stop: int) -> bytes:
        """Give a range of its bytes."""
        if start >= self._tail_start:
            return self._tail[start - self._tail_start : stop - self._tail_start]
        with self._guard():
            data: bytes = self._system.cat_file(self._path, start=start, end=stop)
        return data

    def matching(self, group: int, names: list[str], conditions: list[pl.Expr], schema: pl.Schema) -> pl.DataFrame:
        """Give the rows of a row group that meet `conditions`.

        These are tried from the one whose columns are smallest, and nothing more is fetched once no row is left.
        """
        described = self.metadata.row_group(group)
        chunks = {
            chunk.path_in_schema.partition(".")[0]: chunk
            for chunk in map(described.column, range(described.num_columns))
        }
        nothing = pl.DataFrame(schema={name: schema[name] for name in names})
        if any(_ruled_out(condition, chunks) for condition in conditions):
            return nothing

        def cost(condition: pl.Expr) -> int:
            return sum(chunks[name].total_compressed_size for name in condition.meta.root_names() if name in chunks)

        rows = pl.DataFrame({"": pl.repeat(True, described.num_rows, eager=True)})
        for condition in sorted(conditions, key=cost):
            rows = self._with(rows, group, condition.meta.root_names(), schema)
            rows = rows.with_columns(pl.col("") & condition)
            if not rows[""].any():
                return nothing
        return self._with(rows, group, names, schema).filter(pl.col("")).select(names)

    def _with(self, rows: pl.DataFrame, group: int, names: list[str], schema: pl.Schema) -> pl.DataFrame:
        """Add to `rows` those of the columns `names` that it lacks."""
        import pyarrow.parquet as pq

        lacking = [name for name in dict.fromkeys(names) if name not in rows.columns]
        with self._guard():
            file = pq.ParquetFile(_Cursor(self), metadata=self.metadata, pre_buffer=False)
            stored = [name for name in lacking if name in file.schema_arrow.names]
            read = pl.DataFrame(file.read_row_group(group, stored, use_threads=False))
        return rows.with_columns(
            (pl.lit(read[name]) if name in stored else pl.lit(None)).cast(schema[name]).alias(name) for name in lacking
        )


class _Cursor(io.RawIOBase):
    """A position in a `_File`, for one reader."""

    def __init__(self, file: _File) -> None:
        self._file, self._position = file, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._file.size)[whence]
        return self._position

    def read(self, size: int = -1) -> bytes:
        data = self._file.fetch(self._position, self._file.size if size < 0 else self._position + size)
        self._position += len(data)
        return data


def _conditions(predicate: pl.Expr) -> list[pl.Expr]:
    """Split `a & b & ...` into its conditions."""
    parts = predicate.meta.pop()
    if len(parts) == 2 and predicate.meta.eq(parts[1] & parts[0]):
        return [*_conditions(parts[1]), *_conditions(parts[0])]
    return [predicate]


def _ruled_out(condition: pl.Expr, chunks: dict[str, Any]) -> bool:
    """Tell from the least and greatest value of a row group that `column == value` holds for none of its rows."""
    parts = condition.meta.pop()
    if len(parts) != 2 or not (parts[1].meta.is_column() and parts[0].meta.is_literal()):
        return False
    name = parts[1].meta.output_name()
    if name not in chunks or not condition.meta.eq(parts[1] == parts[0]):
        return False
    bounds, value = chunks[name].statistics, pl.select(parts[0]).to_series()
    if bounds is None or not bounds.has_min_max or len(value) != 1 or type(bounds.min) is not type(value[0]):
        return False
    return isinstance(value[0], str | int) and not bounds.min <= value[0] <= bounds.max
