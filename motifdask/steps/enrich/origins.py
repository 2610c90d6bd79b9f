"""Which motifs of a library were found in the very dataset that they are tested in, and so fit it too well."""

import functools
import re
from collections.abc import Sequence

import polars as pl

from motifdask.core.motif import Motif
from motifdask.core.options.enrich import EnrichOptions
from motifdask.files import locations
from motifdask.queries.motifs import MOTIF
from motifdask.steps.base import Work
from motifdask.store.folder import MANIFEST
from motifdask.store.reader import Reader


def found_here(work: Work[EnrichOptions], motifs: Sequence[Motif]) -> list[bool]:
    """Tell it of each of `motifs`, by the name of the dataset."""
    location, dataset = work.options.motif, work.dataset.source.name
    if location is None:
        return [True] * len(motifs)
    run, _, last = location.rstrip("/").rpartition("/")
    if last == "families" and locations.exists(manifest := f"{run}/{MANIFEST}"):
        members = _searched_members(run, locations.entry(manifest).stamp)
        return [(motif.name, dataset) in members for motif in motifs]
    # A run and its exports name motifs after the dataset that they were found in.
    own = re.compile(rf"{re.escape('_'.join(dataset.split()))}_\d+(_|$)")
    return [bool(own.match("_".join(motif.name.split()))) for motif in motifs]


@functools.lru_cache(2)
def _searched_members(run: str, _stamp: str) -> set[tuple[str, ...]]:
    """Give each family's name with each dataset in which a search found one of its members."""
    tables = Reader(run).stored
    searched = tables("motifs").filter(~pl.col("method").is_in(["scan", "enrich"]))
    members = tables("family_members").join(searched, on=MOTIF, how="semi").select("family", "dataset")
    return set(tables("families").join(members, on="family").select("name", "dataset").collect().rows())
