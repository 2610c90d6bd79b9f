"""Refinement of given matrices."""

from typing import Unpack

import polars as pl

from motifdask.api._keywords import RefineKeywords
from motifdask.api._launch import launch
from motifdask.api._results import result
from motifdask.api._types import Sequences
from motifdask.files.locations import PathLike


def refine(inputs: Sequences, output: PathLike | None = None, **options: Unpack[RefineKeywords]) -> pl.DataFrame:
    """Improve the matrices of `motif` on `inputs`, and return the `motifs` table.

    The table `refine_matrices` has every stage's matrix with its ROC curve and AUC on held-out sequences.

    Args:
        inputs: A path or a list of paths; or sequences: a dict of names to bases, a list of bases or Biopython
            records, or a Polars, pandas or Arrow table with `sequence`, `bases` and perhaps `dataset`.
        output: The run folder. The same call again does only what is missing. Without one the run stays in
            memory, and `motifdask.open` of the result gives its other tables.
        **options: Those of the command, with underscores, and `client`. `motif` is a file, a consensus, a run,
            a `Motif`, a list of them, or rows of a `motifs` table.

    Examples:
        >>> motifdask.refine(sequences, motif="TTGACGCATGGA")["rank"].to_list()
        [1]
    """
    return result(launch("refine", inputs, output, options), "motifs")
