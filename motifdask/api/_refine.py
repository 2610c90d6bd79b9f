"""Refinement of given matrices."""

from typing import Any

import polars as pl

from motifdask.api._launch import Inputs, launch
from motifdask.files.locations import PathLike


def refine(inputs: Inputs, output: PathLike, **options: Any) -> pl.DataFrame:
    """Improve the matrices of `motif` on `inputs`, store the run in `output`, and return its `motifs` table.

    `motif` is a file of motifs, a consensus or the folder of an earlier run. The other `options`
    are those of the command, with underscores. The table `refine_matrices` has every stage's matrix
    with its ROC curve and AUC on held-out sequences.
    """
    return launch("refine", inputs, output, options).table("motifs").collect()
