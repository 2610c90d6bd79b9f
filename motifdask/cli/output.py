"""Data on its way to standard output or a file."""

import io
import json
from typing import Any

import click
import polars as pl

from motifdask.core.errors import StoreError


def emit(data: str | bytes, output: str | None) -> None:
    """Write `data` to the file `output`, or to standard output."""
    raw = data.encode() if isinstance(data, str) else data
    if output in (None, "-"):
        click.echo(raw, nl=False)
        return
    try:
        with open(str(output), "wb") as handle:
            handle.write(raw)
    except OSError as error:
        raise StoreError(f"cannot write {output}: {error.strerror}") from None


def render(frame: pl.DataFrame, form: str) -> str | bytes:
    """Give `frame` as a table for people, or as tsv, csv, json or parquet."""
    if form == "parquet":
        buffer = io.BytesIO()
        frame.write_parquet(buffer)
        return buffer.getvalue()
    if form == "json":
        return frame.write_json() + "\n"
    if form == "table":
        return aligned(frame)
    flat = [_as_json(column) if column.dtype.is_nested() else column for column in frame.iter_columns()]
    return pl.DataFrame(flat).write_csv(separator="\t" if form == "tsv" else ",")


def aligned(frame: pl.DataFrame) -> str:
    """Lay out every row in columns: numbers to the right, text to the left."""
    columns = []
    for column in frame.iter_columns():
        cells = [printable(column.name), *map(_cell, column.to_list())]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        columns.append([cell.rjust(width) if column.dtype.is_numeric() else cell.ljust(width) for cell in cells])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _cell(value: Any) -> str:
    if isinstance(value, list):
        items = ", ".join(map(_cell, value[:6]))
        return f"[{items}]" if len(value) <= 6 and len(items) < 60 else f"[{len(value)} items]"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else f"{value:.5g}" if isinstance(value, float) else printable(str(value))


def _as_json(column: pl.Series) -> pl.Series:
    return pl.Series(
        column.name, [None if v is None else json.dumps(v, default=str) for v in column.to_list()], pl.String
    )
