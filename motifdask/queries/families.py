"""The families of a run as motifs."""

import numpy as np
import polars as pl

from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.store.reader import Reader

KNOWN_AS = pl.coalesce(pl.col("description").replace("", None), "name")
"""What a library's motif is called: its factor, or else its identifier."""
NAMES = 5
"""Matches that a motif keeps, and names that a family does."""


def family_names(best_first: pl.Expr) -> list[pl.Expr]:
    """Aggregate the names of one family's like motifs into `known_name` and `other_names`."""
    names = best_first.drop_nulls().unique(maintain_order=True)
    others = names.slice(1, NAMES - 1).str.join(", ").replace("", None)
    return [names.first().alias("known_name"), others.alias("other_names")]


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
