"""Planted datasets."""

from typing import Unpack

import polars as pl

from motifdask.api._keywords import SimulateKeywords
from motifdask.api._library import library_at
from motifdask.api._objects import packed
from motifdask.core.in_memory import mark_of
from motifdask.core.options.simulate import SimulateOptions, simulate_options
from motifdask.files.locations import PathLike, locate


def simulate(output: PathLike, **options: Unpack[SimulateKeywords]) -> pl.DataFrame:
    """Write planted datasets, `datasets.tsv` and `truth.tsv` into the folder `output`. Return the manifest.

    Args:
        output: A folder that is new or empty, or holds the same simulation.
        **options: Those of the command, with underscores. `motif` may be a `Motif` or a list of them.

    Examples:
        >>> len(motifdask.simulate("data", datasets=2, width=[8, 12], conservation=1.08))
        4
    """
    from motifdask.analyses.simulate import write_simulation

    given = packed(options, SimulateOptions.declarations())
    files = [name for name in ("background", "sites", "motif") if given.get(name) and not mark_of(given[name])]
    paths = {name: (library_at if name == "motif" else locate)(given[name]) for name in files}
    return write_simulation(locate(output), simulate_options(given | paths))
