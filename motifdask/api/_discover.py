"""Discovery and the choice of width."""

from typing import Any

import polars as pl

from motifdask.api._launch import Inputs, launch
from motifdask.api._report import refresh
from motifdask.engine.select import change_decisions
from motifdask.files.locations import PathLike, locate
from motifdask.store.folder import RunFolder
from motifdask.store.reader import Reader


def discover(inputs: Inputs, output: PathLike, **options: Any) -> pl.DataFrame:
    """Find motifs in `inputs`, store the run in the folder `output`, and return its `motifs` table.

    `options` are those of the command, with underscores: `min_width=8`, `workers=4`. The same
    call again does only what is missing. Datasets that fail are listed in the table `failures`.
    """
    return launch("discover", inputs, output, options).table("motifs").collect()


def select(run: PathLike, **options: Any) -> pl.DataFrame:
    """Decide again with other options, such as `select="mcoin"`, and return the new `motifs` table."""
    report = options.pop("report", None)
    change_decisions(RunFolder(locate(run)), options)
    reader = Reader(run)
    refresh(reader, report)
    return reader.table("motifs").collect()
