"""Scanning with given motifs."""

from typing import Any

import polars as pl

from motifdask.api._launch import Inputs, launch
from motifdask.files.locations import PathLike


def scan(inputs: Inputs, output: PathLike, **options: Any) -> pl.DataFrame:
    """Find the sites of `motif=FILE` in `inputs`, store the run in `output`, and return its `sites` table.

    `options` are those of the command, with underscores: `p_value=1e-5`, `background="uniform"`.
    """
    return launch("scan", inputs, output, options).table("sites").collect()
