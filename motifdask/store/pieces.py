"""Tables too large for memory, which are read and written a piece at a time."""

import io
import itertools
from collections.abc import Iterable, Iterator, Sequence

import polars as pl

from motifdask.store import schemas

ROWS = 131_072
"""In a piece and in a row group. Larger ones compress better, and smaller ones let a query skip more."""
_UNSORTED = ("text", "strand")
"""Columns whose range in a row group would let no query skip it, and takes long to find."""


def evened(frames: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Give the rows of `frames` in pieces of ROWS, and then the rest."""
    held: list[pl.DataFrame] = []
    count = 0
    for frame in frames:
        while count + len(frame) >= ROWS:
            yield pl.concat([*held, frame.head(ROWS - count)])
            held, count, frame = [], 0, frame.slice(ROWS - count)
        if len(frame):
            held.append(frame)
            count += len(frame)
    if held:
        yield pl.concat(held)


def write(handle: io.RawIOBase, table: str, frames: Iterable[pl.DataFrame]) -> int:
    """Write `frames` as one Parquet file. Gives the bytes that they took in memory."""
    import pyarrow.parquet as pq

    empty, even, size = schemas.empty(table), evened(frames), 0
    firsts = list(itertools.islice(even, 1))
    # A dictionary pays for text and fractions that repeat, and differences do for whole numbers, which mostly rise.
    repeating = [name for name, kind in empty.schema.items() if kind == pl.String]
    repeating += [
        one.name for piece in firsts for one in piece if one.dtype.is_float() and 4 * one.n_unique() < len(one)
    ]
    with pq.ParquetWriter(
        handle,
        empty.to_arrow().schema,
        compression="zstd",
        compression_level=1,
        use_dictionary=repeating,
        column_encoding={name: "DELTA_BINARY_PACKED" for name, kind in empty.schema.items() if kind.is_integer()},
        write_statistics=[name for name in empty.columns if name not in _UNSORTED],
        write_batch_size=ROWS // 8,
    ) as writer:
        for piece in itertools.chain(firsts, even):
            writer.write_table(piece.to_arrow())
            size += int(piece.estimated_size())
    return size


def in_order(files: Sequence[pl.LazyFrame], wanted: pl.Expr) -> Iterator[pl.DataFrame]:
    """Merge the `wanted` datasets of `files`. The rows of a pair of dataset and params stand together, in one file."""
    runs = pl.concat(_runs(rows).with_columns(file=number) for number, rows in enumerate(files))
    runs = runs.filter(wanted).sort("dataset", "params")
    large = pl.col("len") > ROWS
    # Small runs are gathered until they fill a piece. A large one is a group of its own.
    groups = runs.with_columns(
        group=(pl.col("len").cum_sum() // ROWS) + (large | large.shift(fill_value=False)).cum_sum()
    )
    for _, group in groups.group_by("group", maintain_order=True):
        spans = _spans(group)
        if len(spans) == 1 and group["offset"].is_sorted():
            ((file, offset, count),) = spans
            for start in range(0, count, ROWS):
                yield files[file].slice(offset + start, min(ROWS, count - start)).collect()
        else:
            slices = [files[file].slice(offset, count).collect() for file, offset, count in spans]
            yield pl.concat(slices).sort("dataset", "params", maintain_order=True)


def _runs(rows: pl.LazyFrame) -> pl.DataFrame:
    """Give the `offset` and `len` of the rows of each dataset and parameter set in a file."""
    pairs = rows.select("dataset", "params").with_row_index("offset").group_by("dataset", "params")
    return pairs.agg(pl.col("offset").min().cast(pl.Int64), pl.len().cast(pl.Int64)).collect(engine="streaming")


def _spans(runs: pl.DataFrame) -> list[tuple[int, ...]]:
    """Join the `runs` that follow each other in a file. Gives the file, the offset and the length of each span."""
    start = pl.struct("file", gap=pl.col("offset") - pl.col("len").cum_sum() + pl.col("len")).rle_id()
    spans = runs.sort("file", "offset").group_by(span=start, maintain_order=True)
    return spans.agg(pl.col("file", "offset").first(), pl.col("len").sum()).drop("span").rows()
