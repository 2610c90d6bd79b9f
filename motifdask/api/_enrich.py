"""Enrichment of known motifs."""

from typing import Unpack

import polars as pl

from motifdask.api._keywords import EnrichKeywords
from motifdask.api._launch import launch
from motifdask.api._results import result
from motifdask.api._types import Sequences
from motifdask.files.locations import PathLike


def enrich(inputs: Sequences, output: PathLike | None = None, **options: Unpack[EnrichKeywords]) -> pl.DataFrame:
    """Test each motif of the library `motif` in `inputs`, and return the `enrichment` table, the best first.

    The tables `motifs` and `sites` have the significant ones, and always the best.

    Args:
        inputs: A path or a list of paths; or sequences: a dict of names to bases, a list of bases or Biopython
            records, or a Polars, pandas or Arrow table with `sequence`, `bases` and perhaps `dataset`.
        output: The run folder. The same call again does only what is missing. Without one the run stays in
            memory, and `motifdask.open` of the result gives its other tables.
        **options: Those of the command, with underscores, and `client`. `motif` is a file, "jaspar", a consensus,
            a run, a `Motif`, a list of them, or rows of a `motifs` table.

    Examples:
        >>> motifdask.enrich(sequences, motif="TTGACGCATGGA")["significant"].to_list()
        [True]
    """
    return result(launch("enrich", inputs, output, options), "enrichment")
