"""A Parquet table of sequences: one row a sequence, for one dataset or many."""

import contextlib
import threading
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_LINES, MAX_ROW_GROUP_BYTES, MAX_TEXT_BYTES
from motifdask.files.streams import open_raw
from motifdask.files.text import excerpt
from motifdask.formats.sequences.letters import NotDnaError, clean
from motifdask.formats.sequences.records import Records, make_records
from motifdask.formats.tabular import column_name

Ranges = tuple[tuple[int, int], ...]
"""Half-open ranges of rows."""

# Our own table has the name in `sequence` and the letters in `bases`; most others have the letters in `sequence`.
_BASES = ("bases", "seq", "dna", "sequence", "sequences")
_NAMES = ("sequence", "name", "id", "sequence_id", "seq_id", "header")
_PLACE = ("chrom", "chrom_start", "chrom_strand")
_CACHE_BYTES = 250_000_000
_cache: dict[tuple[str, str, int], Any] = {}  # row groups, so that the datasets in one share its decoding
_lock = threading.Lock()


class DatasetRows(NamedTuple):
    """The rows of one dataset."""

    rows: Ranges
    size: int  # roughly, in bases


def is_parquet(location: str) -> bool:
    """Look at the first bytes of a file."""
    with open_raw(location) as handle:
        return handle.read(4) == b"PAR1"


def find_datasets(location: str) -> dict[str, DatasetRows]:
    """Find the rows of each dataset, without reading a sequence. Without a `dataset` column, the one key is ""."""
    import polars as pl

    with _opened(location) as (file, columns):
        total = file.metadata.num_rows
        if not total:
            raise InputError(f"{location}: the table is empty")
        size = sum(file.metadata.row_group(k).total_byte_size for k in range(file.num_row_groups))
        if "dataset" not in columns:
            return {"": DatasetRows(((0, total),), size)}
        names = pl.Series(file.read([columns["dataset"]]).column(0).cast("large_string")).str.strip_chars()
    if (nameless := (names.fill_null("") == "").arg_true()).len():
        raise InputError(f"{location}, row {nameless[0] + 1}: the dataset has no name")
    ranges: dict[str, list[tuple[int, int]]] = {}
    start = 0
    for count, name in names.rle().struct.unnest().iter_rows():
        ranges.setdefault(name, []).append((start, start + count))
        start += count
    return {
        name: DatasetRows(tuple(rows), size * sum(b - a for a, b in rows) // total) for name, rows in ranges.items()
    }


def read_table(location: str, stamp: str, rows: Ranges | None = None) -> Records:
    """Read `rows`, or the whole of a table that holds one dataset. `stamp` changes with the file."""
    if rows is None:
        (part, *others) = find_datasets(location).values()
        if others:
            raise InputError(f"{location}: the table holds {len(others) + 1:,} datasets, and one is needed here")
        rows = part.rows
    if sum(stop - start for start, stop in rows) > MAX_LINES:
        raise InputError(f"{location}: a dataset has more rows than the limit of {MAX_LINES:,}")
    found: dict[str, list[Any]] = {}
    size = 0
    for piece in _pieces(location, stamp, rows):
        if (size := size + piece.nbytes) > MAX_TEXT_BYTES:
            raise InputError(f"{location}: a dataset is larger than the limit of {MAX_TEXT_BYTES:,} bytes")
        for role, values in piece.to_pydict().items():
            found.setdefault(role, []).extend(values)
    numbers = [number for start, stop in rows for number in range(start + 1, stop + 1)]
    if len(found.get("bases", ())) != len(numbers):
        raise InputError(f"{location}: the table changed while it was read")
    texts, tally = [], Counter[str]()
    for number, text in zip(numbers, found["bases"], strict=True):
        try:
            texts.append(clean(text or "", tally))
        except NotDnaError as error:
            raise InputError(f"{location}, row {number}: {error.cause}") from None
    headers = [(name or "").strip() for name in found["name"]] if "name" in found else [f"row{n}" for n in numbers]
    places = list(zip(*(found.get(role, ()) for role in _PLACE), strict=False))
    return make_records(
        headers, texts, location, tally, places if places and all(None not in p for p in places) else None
    )


def _pieces(location: str, stamp: str, rows: Ranges) -> Iterator[Any]:
    """Yield `rows` as Arrow tables, touching only the row groups that hold them."""
    with _lock:
        counts = _cache.get((location, stamp, -1))
        if counts is None:
            with _opened(location) as (file, _):
                counts = _keep((location, stamp, -1), _bounds(file))
    for start, stop in rows:
        first, last = counts.searchsorted([start, stop - 1], "right") - 1
        for group in range(first, min(last + 1, len(counts) - 1)):
            offset = max(start - counts[group], 0)
            yield _row_group(location, stamp, group).slice(offset, stop - counts[group] - offset)


def _bounds(file: Any) -> Any:
    import numpy as np

    return np.cumsum([0] + [file.metadata.row_group(k).num_rows for k in range(file.num_row_groups)])


def _row_group(location: str, stamp: str, group: int) -> Any:
    import pyarrow as pa

    with _lock:
        if (table := _cache.get((location, stamp, group))) is not None:
            return table
        with _opened(location) as (file, columns):
            if file.metadata.row_group(group).total_byte_size > MAX_ROW_GROUP_BYTES:
                raise InputError(f"{location}: a row group is larger than the limit of {MAX_ROW_GROUP_BYTES:,} bytes")
            columns.pop("dataset", None)
            read = file.read_row_group(group, list(columns.values()), use_threads=False)
            kinds = {role: "int64" if role == "chrom_start" else "large_string" for role in columns}
            table = pa.table({role: read[name].cast(kinds[role]) for role, name in columns.items()})
        return _keep((location, stamp, group), table)


def _keep(key: tuple[str, str, int], value: Any) -> Any:
    size = value.nbytes + sum(kept.nbytes for kept in _cache.values())
    while _cache and size > _CACHE_BYTES:
        size -= _cache.pop(next(iter(_cache))).nbytes
    _cache[key] = value
    return value


@contextlib.contextmanager
def _opened(location: str) -> Iterator[tuple[Any, dict[str, str]]]:
    """Give the file and the name of its column for each role."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with open_raw(location) as handle:
        try:
            file = pq.ParquetFile(handle)
            yield file, column_roles(file.schema_arrow.names, location)
        except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise InputError(f"{location}: the Parquet table cannot be read ({cause})") from None


def column_roles(titles: list[str], location: str) -> dict[str, str]:
    """Give the title of the column that holds the bases, and of those for name, dataset and place if any."""
    columns = {column_name(title): title for title in titles}
    bases = next((name for name in _BASES if name in columns), None)
    if bases is None:
        raise InputError(
            f"{location}: the table needs a column 'bases' or 'sequence'; it has {excerpt(', '.join(titles), 200)}"
        )
    roles = {"bases": columns.pop(bases)} | {role: columns[role] for role in ("dataset", *_PLACE) if role in columns}
    name = next((columns[name] for name in _NAMES if name in columns), None)
    return roles | ({"name": name} if name else {})
