"""Many finders, one answer."""

from typing import Unpack

import polars as pl

from motifdask.api._keywords import VoteKeywords
from motifdask.api._launch import launch
from motifdask.api._results import result
from motifdask.api._types import Sequences
from motifdask.files.locations import PathLike


def vote(inputs: Sequences, output: PathLike | None = None, **options: Unpack[VoteKeywords]) -> pl.DataFrame:
    """Run several finders on `inputs`, combine their motifs, and return the `motifs` table.

    With other settings of the vote and the same `output`, what the finders said is used again.

    Args:
        inputs: A path or a list of paths; or sequences: a dict of names to bases, a list of bases or Biopython
            records, or a Polars, pandas or Arrow table with `sequence`, `bases` and perhaps `dataset`.
        output: The run folder. The same call again does only what is missing. Without one the run stays in
            memory, and `motifdask.open` of the result gives its other tables.
        **options: Those of the command, with underscores, and `client`. `control` may be sequences too.

    Examples:
        >>> voted = motifdask.vote(sequences, finders=["em", "consensus"], min_width=10, max_width=14)
        >>> voted["significant"][0]
        True
    """
    return result(launch("vote", inputs, output, options), "motifs")
