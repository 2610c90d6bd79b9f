"""Rows of a table with a `matrix` column, as motifs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from motifdask.core.matrices import Motif


def to_motif(row: Mapping[str, Any]) -> Motif:
    """Convert one row of the `motifs` table."""
    background = None if row["background"] is None else np.array(row["background"])
    return Motif(row["name"], np.array(row["matrix"]), row["site_count"], "", row["log10_evalue"], background)
