"""Planted datasets."""

from typing import Any

import polars as pl

from motifdask.core.options.simulate import simulate_options
from motifdask.files.locations import PathLike, locate


def simulate(output: PathLike, **options: Any) -> pl.DataFrame:
    """Write planted datasets, `datasets.tsv` and `truth.tsv` into the folder `output`. Return the manifest.

    `options` are those of the command, with underscores: `width=[8, 12]`, `conservation=1.08`.
    The folder must be new or empty, or hold the same simulation.
    """
    from motifdask.analyses.simulate import write_simulation

    paths = {name: locate(options[name]) for name in ("background", "sites", "motif") if options.get(name)}
    return write_simulation(locate(output), simulate_options(options | paths))
