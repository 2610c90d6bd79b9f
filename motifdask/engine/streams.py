"""The tables that a fit hands over in pieces. Once they are more than a piece, they go straight to Parquet."""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import polars as pl

from motifdask.store import pieces, schemas
from motifdask.store.folder import RunFolder


class Staged(NamedTuple):
    """A staged file with the rows of one dataset, under the parameter set `params`."""

    name: str
    params: int
    size: int  # bytes in memory


def keyed(frame: pl.DataFrame, params: int, dataset: str) -> pl.DataFrame:
    """Fill the columns that say whose rows these are."""
    key = {"params": params, "dataset": dataset}
    return frame.with_columns(pl.lit(value, schemas.KEY[name]).alias(name) for name, value in key.items())


def drain(
    folder: RunFolder, table: str, frames: Iterable[pl.DataFrame], params: int, dataset: str
) -> pl.DataFrame | Staged:
    """Take all of `frames`. A few rows stay in memory, so that small datasets share their files."""
    even = pieces.evened(frames)
    first = next(even, schemas.empty(table))
    if len(first) < pieces.ROWS:
        return first
    rows = (keyed(piece, params, dataset) for piece in itertools.chain([first], even))
    name, size = folder.write_pieces(table, rows)
    return Staged(name, params, size)


def under(folder: RunFolder, table: str, staged: Staged, params: int) -> Staged:
    """Give the same rows under `params`, for a parameter set that shares the fit."""
    if params == staged.params:
        return staged

    def copied() -> Iterator[pl.DataFrame]:
        for piece in pieces.in_order([folder.scan(table, [staged.name], whole=True)], pl.lit(True)):
            yield piece.with_columns(params=pl.lit(params, schemas.KEY["params"]))

    return Staged(folder.write_pieces(table, copied())[0], params, staged.size)
