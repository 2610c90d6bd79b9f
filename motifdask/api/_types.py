"""What the arguments of the public functions may be."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import polars as pl

from motifdask.core.motif import Motif
from motifdask.files.locations import PathLike


class Table(Protocol):
    """A table of Polars, pandas or Arrow."""

    @property
    def columns(self) -> Any:
        """Its columns."""


Sequences = PathLike | Mapping[Any, Any] | Iterable[Any] | Table
Motifs = PathLike | Motif | Iterable[Motif] | pl.DataFrame | pl.LazyFrame
RunLike = PathLike | pl.DataFrame
"""A run folder, a `Run`, or the table that a step returned."""
Names = str | Iterable[str] | None
