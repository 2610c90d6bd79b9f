"""The families of a run as motifs."""

import numpy as np
import polars as pl

from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.store.reader import Reader


def family_motifs(reader: Reader, *, significant: bool = False) -> list[Motif]:
    """Give the average matrix of each stored family, or of those with a `significant` or untested member."""
    if not reader.manifest.files("families"):
        raise InputError(f"{reader.folder.location}: the run has no families. `motifdask families RUN` makes them.")
    return as_motifs(reader.stored("families").collect(), significant=significant)


def as_motifs(families: pl.DataFrame, *, significant: bool = False) -> list[Motif]:
    """Convert rows of the table `families`."""
    kept = families.filter(pl.col("significant").fill_null(True)) if significant else families
    rows = kept.select("name", "matrix", "site_count", "known_name", "strands", "rna").iter_rows()
    return [
        Motif(name, np.array(matrix), sites or None, known or "", strands=strands, rna=bool(rna))
        for name, matrix, sites, known, strands, rna in rows
    ]
