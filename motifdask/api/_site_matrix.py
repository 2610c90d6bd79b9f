"""The sites of a run as a matrix of sequences by motifs, and its files."""

import io
import logging

import polars as pl

from motifdask.api._chosen import chosen
from motifdask.api._results import place_of
from motifdask.api._types import RunLike
from motifdask.core.errors import OptionError
from motifdask.core.wording import counted, first_few
from motifdask.queries.site_matrix import SiteMatrix
from motifdask.store.reader import Reader
from motifdask.store.watch import watched

_CELLS = 20_000_000
"""Cells of a Parquet file that are in memory at once."""


@watched()
def site_matrix(
    run: RunLike, *, dataset: str | None = None, params: int | None = None, significant: bool = False
) -> pl.DataFrame:
    """Count the sites of each motif in each sequence: `dataset`, `sequence`, and a column for each motif.

    A cell is null where the motif was not looked for in that dataset, or its sites were not stored.

    Args:
        run: A run's folder, a `Run`, or the table that a step returned.
        dataset: The name of a dataset to keep.
        params: The number of the parameter set, if the run has several. Of a plain chain the last step is taken.
        significant: Leave out the motifs that were tested and are not significant.

    Examples:
        >>> motifdask.site_matrix("run")["promoters_1"].sum()
        20
    """
    return sparse_matrix(run, dataset, params, significant=significant).wide()


def sparse_matrix(run: RunLike, dataset: str | None, params: int | None, *, significant: bool) -> SiteMatrix:
    """Give what `site_matrix` does, without the zeros."""
    reader = Reader(place_of(run))
    wanted, parameters = chosen(reader, dataset, params), reader.manifest.parameters
    if params is None:
        followed = {one.parent for one in parameters}
        if len(last := [k for k in range(len(parameters)) if k not in followed]) != 1:
            listed = first_few([f"{number} ({parameters[number].step})" for number in last], 20)
            raise OptionError(f"a matrix holds the sites of one parameter set: choose with --params from {listed}")
        params = last[0]
    motifs = pl.col("significant").fill_null(True) if significant else pl.col("rank").is_not_null()
    matrix = SiteMatrix.of(reader.stored, params, wanted, motifs)
    if matrix.motifs.is_empty():
        logging.getLogger("motifdask").warning("There is no motif to export.")
    return matrix


def as_parquet(matrix: SiteMatrix) -> bytes:
    """Give the file of the table that `site_matrix` returns."""
    import pyarrow.parquet as pq

    buffer, size = io.BytesIO(), _CELLS // (len(matrix.motifs) + 1) + 1
    with pq.ParquetWriter(buffer, matrix.wide(0, 0).to_arrow().schema, compression="zstd") as writer:
        for first in range(0, len(matrix.sequences), size):
            writer.write_table(matrix.wide(first, size).to_arrow())
    return buffer.getvalue()


def as_matrix_market(matrix: SiteMatrix) -> str:
    """Give the sparse text format, which has no names and no null."""
    if matrix.unknown:
        logging.getLogger("motifdask").warning(
            "The run has no sites for %s of a dataset and a motif: they were not looked for, or not stored. Matrix "
            "Market can only show them as zeros. For every motif in every sequence, export a run of `scan`.",
            counted(matrix.unknown, "pair"),
        )
    head = "%%MatrixMarket matrix coordinate integer general\n% sequences by motifs\n"
    cells = matrix.cells.with_columns(pl.col("row", "column") + 1).write_csv(separator=" ", include_header=False)
    return f"{head}{len(matrix.sequences)} {len(matrix.motifs)} {len(matrix.cells)}\n{cells}"
