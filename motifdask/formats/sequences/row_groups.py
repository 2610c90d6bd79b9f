"""Decoding one row group of a user's Parquet table, unless that would pass the limit.

The sizes in the file are of the encoded columns. Two encodings of text can expand without bound, and are measured.
"""

from typing import IO, Any

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_ROW_GROUP_BYTES

_BYTES_A_CELL = 8
"""For a number, or for the place of a text."""
_AS_THEY_ARE = {"PLAIN", "RLE", "BIT_PACKED", "DELTA_LENGTH_BYTE_ARRAY"}
"""Encodings under which a text takes its full length."""


def decode(handle: IO[bytes], metadata: Any, group: int, titles: list[str], location: str) -> Any:
    """Give the columns `titles` as an Arrow table. Those that the file has as dictionaries stay so."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    def require(size: int) -> None:
        if size > MAX_ROW_GROUP_BYTES:
            raise InputError(f"{location}: a row group is larger than the limit of {MAX_ROW_GROUP_BYTES:,} bytes")

    described = metadata.row_group(group)
    chunks = [described.column(k) for k in range(described.num_columns)]
    chunks = [chunk for chunk in chunks if chunk.path_in_schema in titles]
    require(described.total_byte_size)
    require(size := _BYTES_A_CELL * described.num_rows * len(titles))
    texts = [chunk for chunk in chunks if chunk.physical_type.endswith("BYTE_ARRAY")]
    indexed = [chunk.path_in_schema for chunk in texts if _is_indexed(chunk)]
    file = pq.ParquetFile(handle, metadata=metadata, read_dictionary=indexed)
    for title in titles:
        if pa.types.is_nested(file.schema_arrow.field(title).type):
            raise InputError(f"{location}: the Parquet table cannot be read (the column {title!r} holds lists)")
    for chunk in (chunk for chunk in texts if not _is_indexed(chunk) and set(chunk.encodings) - _AS_THEY_ARE):
        # No text is longer than the encoded column, so this many are within the limit.
        rows = max(MAX_ROW_GROUP_BYTES // 10 // max(chunk.total_uncompressed_size, 1), 1)
        for batch in file.iter_batches(rows, [group], [chunk.path_in_schema], use_threads=False):
            require(size := size + batch.nbytes)
    table = file.read_row_group(group, titles, use_threads=False)
    require(_BYTES_A_CELL * described.num_rows * len(titles) + sum(map(_text_bytes, table.columns)))
    return table


def _is_indexed(chunk: Any) -> bool:
    """Tell whether a column of text can be read as a dictionary, and was written as one."""
    encodings = " ".join(chunk.encodings)
    return chunk.physical_type == "BYTE_ARRAY" and "DICTIONARY" in encodings and "DELTA" not in encodings


def _text_bytes(column: Any) -> int:
    """Count the bytes that a column has once its dictionary is written out."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    lengths = (pc.binary_length(one.dictionary.cast("large_string")).take(one.indices) for one in column.chunks)
    return sum(pc.sum(one).as_py() or 0 for one in lengths)
