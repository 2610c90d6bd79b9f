"""A Parquet table of sequences: one row a sequence, for one dataset or many."""

import bisect
import contextlib
import itertools
import logging
import struct
import threading
from collections import Counter
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from motifdask.core.errors import ChangedInputError, InputError
from motifdask.core.limits import MAX_LINES, MAX_TEXT_BYTES
from motifdask.files.stamps import require_stamp
from motifdask.files.streams import open_raw
from motifdask.files.text import excerpt
from motifdask.formats.sequences import row_groups
from motifdask.formats.sequences.letters import NotDnaError, clean
from motifdask.formats.sequences.records import Records, make_records
from motifdask.formats.tabular import column_name

Ranges = bytes
"""Half-open ranges of rows, each packed as `_RANGE`. A million take little room so, and sort by their first row."""
_RANGE = struct.Struct(">QQ")

# Our own table has the name in `sequence` and the letters in `bases`; most others have the letters in `sequence`.
BASES = ("bases", "seq", "dna", "sequence", "sequences")
_NAMES = ("sequence", "name", "id", "sequence_id", "seq_id", "header")
_PLACE = ("chrom", "chrom_start", "chrom_strand")
_CACHE_BYTES = 250_000_000
_cache: dict[tuple[str, str, int], Any] = {}  # row groups, so that the datasets in one share its decoding
_TABLES = 100
_known_bounds: dict[tuple[str, str], list[int]] = {}  # of the last so many tables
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
    import numpy as np
    import polars as pl

    with _opened(location) as (handle, metadata, columns):
        if not (total := metadata.num_rows):
            raise InputError(f"{location}: the table is empty")
        groups = range(metadata.num_row_groups)
        size = sum(metadata.row_group(k).total_byte_size for k in groups)
        if "dataset" not in columns:
            return {"": DatasetRows(_RANGE.pack(0, total), size)}
        names = (row_groups.decode(handle, metadata, k, [columns["dataset"]], location).column(0) for k in groups)
        runs = pl.concat(pl.Series(one.cast("large_string")).str.strip_chars().rle().struct.unnest() for one in names)
    lengths = runs["len"].to_numpy().astype(np.int64)
    stops = lengths.cumsum()
    if (nameless := (runs["value"].fill_null("") == "").arg_true()).len():
        raise InputError(f"{location}, row {stops[nameless[0]] - lengths[nameless[0]] + 1}: the dataset has no name")
    runs = runs.with_row_index().with_columns(first=pl.col("index").min().over("value")).sort("first", "index")
    packed = np.column_stack([stops - lengths, stops])[runs["index"].to_numpy()].astype(">u8").tobytes()
    datasets = runs.group_by("first", maintain_order=True).agg(pl.first("value"), pl.sum("len"), count=pl.len())
    if size > _CACHE_BYTES and len(runs) > 2 * (len(datasets) + len(groups)):
        message = "%s: the rows of each dataset are scattered, so reading them is slow. Sort the table by dataset."
        logging.getLogger("motifdask").warning(message, location)
    found, start = {}, 0
    for _, name, rows, count in datasets.iter_rows():
        found[name] = DatasetRows(packed[start : (start := start + count * _RANGE.size)], size * rows // total)
    return found


def read_table(location: str, stamp: str, rows: Ranges | None = None) -> Records:
    """Read `rows`, or the whole of a table that holds one dataset. `stamp` changes with the file."""
    if rows is None:
        (part, *others) = find_datasets(location).values()
        if others:
            raise InputError(f"{location}: the table holds {len(others) + 1:,} datasets, and one is needed here")
        rows = part.rows
    ranges = list(_RANGE.iter_unpack(rows))
    if sum(stop - start for start, stop in ranges) > MAX_LINES:
        raise InputError(f"{location}: a dataset has more rows than the limit of {MAX_LINES:,}")
    found: dict[str, list[Any]] = {}
    size = 0
    for piece in _pieces(location, stamp, ranges):
        if (size := size + piece.nbytes) > MAX_TEXT_BYTES:
            raise InputError(f"{location}: a dataset is larger than the limit of {MAX_TEXT_BYTES:,} bytes")
        for role, values in piece.to_pydict().items():
            found.setdefault(role, []).extend(values)
    numbers = [number for start, stop in ranges for number in range(start + 1, stop + 1)]
    if len(found.get("bases", ())) != len(numbers):
        raise ChangedInputError(location)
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


def _pieces(location: str, stamp: str, ranges: list[tuple[int, int]]) -> Iterator[Any]:
    """Yield `ranges` of rows as Arrow tables, touching only the row groups that hold them."""
    bounds = _bounds(location, stamp)
    for start, stop in ranges:
        for group in range(bisect.bisect(bounds, start) - 1, min(bisect.bisect(bounds, stop - 1), len(bounds) - 1)):
            offset = max(start - bounds[group], 0)
            yield _row_group(location, stamp, group).slice(offset, stop - bounds[group] - offset)


def _bounds(location: str, stamp: str) -> list[int]:
    """Give the first row of each row group, and the number of rows."""
    if (bounds := _known_bounds.get((location, stamp))) is None:
        with _opened(location, stamp) as (_, metadata, _):
            counts = (metadata.row_group(k).num_rows for k in range(metadata.num_row_groups))
            bounds = [0, *itertools.accumulate(counts)]
        if len(_known_bounds) >= _TABLES:
            _known_bounds.clear()
        _known_bounds[str(location), stamp] = bounds
    return bounds


def _row_group(location: str, stamp: str, group: int) -> Any:
    import pyarrow as pa

    with _lock:
        if (table := _cache.get((location, stamp, group))) is not None:
            return table
        with _opened(location, stamp) as (handle, metadata, columns):
            columns.pop("dataset", None)
            read = row_groups.decode(handle, metadata, group, list(columns.values()), location)
            table = pa.table({role: _plain(read[name], role) for role, name in columns.items()})
        return _keep((location, stamp, group), table)


def _plain(column: Any, role: str) -> Any:
    """Write out a column's dictionary, if it has one, and give it the type of its `role`."""
    import pyarrow as pa

    kind = pa.int64() if role == "chrom_start" else pa.large_string()
    return (column.cast(pa.dictionary(pa.int32(), kind)) if pa.types.is_dictionary(column.type) else column).cast(kind)


def _keep(key: tuple[str, str, int], value: Any) -> Any:
    size = value.nbytes + sum(kept.nbytes for kept in _cache.values())
    while _cache and size > _CACHE_BYTES:
        size -= _cache.pop(next(iter(_cache))).nbytes
    _cache[key] = value
    return value


@contextlib.contextmanager
def _opened(location: str, stamp: str = "") -> Iterator[tuple[IO[bytes], Any, dict[str, str]]]:
    """Give the open file, its metadata, and the name of its column for each role. Afterwards, require `stamp`."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with open_raw(location) as handle:
        try:
            file = pq.ParquetFile(handle)
            yield handle, file.metadata, column_roles(file.schema_arrow.names, location)
        except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise InputError(f"{location}: the Parquet table cannot be read ({cause})") from None
    require_stamp(location, stamp)


def column_roles(titles: list[str], location: str) -> dict[str, str]:
    """Give the title of the column that holds the bases, and of those for name, dataset and place if any."""
    columns = {column_name(title): title for title in titles}
    bases = next((name for name in BASES if name in columns), None)
    if bases is None:
        raise InputError(
            f"{location}: the table needs a column 'bases' or 'sequence'; it has {excerpt(', '.join(titles), 200)}"
        )
    roles = {"bases": columns.pop(bases)} | {role: columns[role] for role in ("dataset", *_PLACE) if role in columns}
    name = next((columns[name] for name in _NAMES if name in columns), None)
    return roles | ({"name": name} if name else {})
