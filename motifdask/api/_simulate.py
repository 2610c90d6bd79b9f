"""Planted datasets."""

import os
from typing import Any

import polars as pl

from motifdask.core.options.simulate import simulate_options
from motifdask.formats.files import PathLike, locate


def simulate(output: PathLike, **options: Any) -> pl.DataFrame:
    """Write planted datasets, `datasets.tsv` and `truth.tsv` into the folder `output`. Return the manifest.

    `options` are those of the command, with underscores: `width=[8, 12]`, `conservation=1.08`.
    The folder must be new or empty, or hold the same simulation.
    """
    from motifdask.pipelines.simulate import write_simulation

    return write_simulation(locate(output), simulate_options(_located(options)))


def _located(options: dict[str, Any]) -> dict[str, Any]:
    """Make paths absolute. A motif that names no file may be a consensus."""
    paths = [name for name in ("background", "sites", "motif") if isinstance(options.get(name), str | os.PathLike)]
    words = [name for name in paths if name == "motif" and not os.path.exists(locate(options[name]))]
    return options | {name: locate(options[name]) for name in paths if name not in words}
