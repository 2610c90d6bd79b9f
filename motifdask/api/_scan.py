"""Scanning with given motifs."""

from typing import Unpack

import polars as pl

from motifdask.api._keywords import ScanKeywords
from motifdask.api._launch import launch
from motifdask.api._results import result
from motifdask.api._types import Sequences
from motifdask.files.locations import PathLike


def scan(inputs: Sequences, output: PathLike | None = None, **options: Unpack[ScanKeywords]) -> pl.DataFrame:
    """Find the sites of `motif` in `inputs`, and return the `sites` table.

    Args:
        inputs: A path or a list of paths; or sequences: a dict of names to bases, a list of bases or Biopython
            records, or a Polars, pandas or Arrow table with `sequence`, `bases` and perhaps `dataset`.
        output: The run folder. The same call again does only what is missing. Without one the run stays in
            memory, and `motifdask.open` of the result gives its other tables.
        **options: Those of the command, with underscores, and `client`. `motif` is a file, a consensus, a run,
            a `Motif`, a list of them, or rows of a `motifs` table.

    Examples:
        >>> sites = motifdask.scan({"lac": "CCGGTTGACGCATGGACC"}, motif="TTGACGCATGGA", background="uniform")
        >>> sites.select("sequence", "start", "stop", "strand").rows()
        [('lac', 4, 16, '+')]
    """
    return result(launch("scan", inputs, output, options), "sites")
