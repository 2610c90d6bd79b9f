"""Many finders, one answer."""

from typing import Any

import polars as pl

from motifdask.api._launch import Inputs, launch
from motifdask.files.locations import PathLike


def vote(inputs: Inputs, output: PathLike, **options: Any) -> pl.DataFrame:
    """Run several finders on `inputs`, combine their motifs, store the run in `output`, and return its `motifs` table.

    `options` are those of the command, with underscores: `finders=["em", "gibbs"]`, `method="published"`.
    The same call with other settings of the vote reuses what the finders said.
    """
    return launch("vote", inputs, output, options).table("motifs").collect()
