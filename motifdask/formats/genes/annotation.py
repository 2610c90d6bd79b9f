"""An annotation of genes. A process reads each once, and workers read a copy of its tables."""

import functools
import io
from collections.abc import Callable

import polars as pl

from motifdask.files import locations
from motifdask.files.stamps import require_stamp
from motifdask.formats.genes.assembly import assemble
from motifdask.formats.genes.features import read_features

TABLES = ("genes", "names", "transcripts", "exons")
_KEPT = 3
"""Annotations that a process keeps: memory against reading them again in a sweep over several species."""


class Annotation:
    """Coordinates are 0-based and half-open."""

    def __init__(self, location: str, table: Callable[[str], pl.DataFrame]) -> None:
        """`table` gives each of TABLES."""
        self.location, self._table = location, functools.cache(table)

    @property
    def genes(self) -> pl.DataFrame:
        """Has gene (the row's number), id, symbol, kind, contig, strand, start, stop, origin and is_copy.

        `origin` is where the gene starts on its strand: the start of its canonical transcript if one is marked, and
        else its outer edge. A copy has the symbol of a gene elsewhere, and lies on an alternative contig or on Y.
        """
        return self._table("genes")

    @property
    def names(self) -> pl.DataFrame:
        """Has name, folded (in lower case, and for an identifier without a version), level, gene and key."""
        return self._table("names")

    @property
    def transcripts(self) -> pl.DataFrame:
        """Has key, gene, start, stop, cds_start, cds_stop and canonical."""
        return self._table("transcripts")

    @property
    def exons(self) -> pl.DataFrame:
        """Has the transcript's key, start, stop and is_exon. The others are UTRs."""
        return self._table("exons")

    def has_contig(self, name: str) -> bool:
        """Tell whether a gene lies on a contig of this name. Entrez's numbers are like those of chromosomes."""
        return name in self.genes["contig"] or f"chr{name}" in self.genes["contig"]

    def packed(self, table: str) -> bytes:
        """Give one of TABLES as a copy holds it."""
        self._table(table).write_parquet(buffer := io.BytesIO(), compression="lz4", statistics=False)
        return buffer.getvalue()


def load_annotation(location: str, copy: str = "", *, utrs: bool = False) -> Annotation:
    """Read the file at `location`, or the files `copy`.TABLE that were made of it.

    Without `utrs`, its exons and coding parts are incomplete.
    """
    return _copied(location, copy) if copy else _read(location, locations.entry(location).stamp, utrs)


@functools.lru_cache(_KEPT)
def _read(location: str, stamp: str, utrs: bool) -> Annotation:
    tables = assemble(read_features(location, utrs=utrs), location)
    require_stamp(location, stamp)
    return Annotation(location, tables.__getitem__)


@functools.lru_cache(_KEPT)
def _copied(location: str, copy: str) -> Annotation:
    def table(name: str) -> pl.DataFrame:
        with locations.open_binary(f"{copy}.{name}") as handle, locations.reading(copy):
            return pl.read_parquet(handle.read())

    return Annotation(location, table)
