"""The sites of one parameter set as a matrix of sequences by motifs."""

from typing import NamedTuple, Self

import numpy as np
import polars as pl

from motifdask.formats.motifs import distinct_words
from motifdask.queries.predictions import Tables

_NAMES = ("dataset", "sequence")
_MOTIF = ["dataset", "rank"]


class SiteMatrix(NamedTuple):
    """Rows and columns count from 0. Datasets share a column where they have the same matrix under the same name."""

    sequences: pl.DataFrame  # for each row: dataset, sequence, chrom, chrom_start, chrom_stop
    motifs: pl.DataFrame  # for each column: motif, description, consensus
    cells: pl.DataFrame  # row, column and count, in that order and sorted; no zeros
    known: pl.DataFrame  # dataset and column: where a missing cell means no site, and not that none was looked for

    @classmethod
    def of(cls, tables: Tables, params: int, datasets: pl.Expr, motifs: pl.Expr) -> Self:
        """Count the sites of the `motifs` of the `datasets`, which are filters on the tables of those names."""
        units = tables("datasets").filter(datasets, params=params).select("dataset", params="sequence_params")
        sequences = (
            tables("sequences")
            .join(units, on=["params", "dataset"], how="semi")
            .select(*_NAMES, "position", "chrom", "chrom_start", chrom_stop=pl.col("chrom_start") + pl.col("length"))
            .sort("dataset", "position")
            .drop("position")
            .collect()
        )
        found = tables("motifs").filter(datasets, motifs, params=params).sort(_MOTIF)
        same = pl.struct("name", pl.col("matrix").hash())
        numbered = (
            found.select(*_MOTIF, "name", "description", "consensus", "site_count", same=same)
            .with_row_index()
            .with_columns(column=pl.col("index").min().over("same").rank("dense") - 1)
            .collect()
        )
        columns = numbered.unique("column", keep="first", maintain_order=True)
        names = pl.Series("motif", distinct_words([*_NAMES, *columns["name"]])[len(_NAMES) :], pl.String)
        counts = (
            tables("sites")
            .filter(datasets, params=params)
            .select(*_MOTIF, "sequence")
            .join(numbered.lazy().select(*_MOTIF, "column"), on=_MOTIF)
            .join(sequences.lazy().select(_NAMES).with_row_index("row"), on=_NAMES)
            .group_by("row", "column")
            .len("count")
            .sort("row", "column")
            .collect(engine="streaming")
        )
        stored = counts.group_by(sequences["dataset"].gather(counts["row"]), "column").agg(pl.col("count").sum())
        whole = numbered.join(stored, on=["dataset", "column"], how="left")
        known = whole.filter(pl.col("count").fill_null(0) >= pl.col("site_count")).select("dataset", "column")
        return cls(
            sequences, columns.select(names, pl.col("description").replace("", None), "consensus"), counts, known
        )

    @property
    def unknown(self) -> int:
        """Pairs of a dataset and a motif whose sites were not looked for, or not stored."""
        return self.sequences["dataset"].n_unique() * len(self.motifs) - len(self.known)

    def wide(self, first: int = 0, count: int | None = None) -> pl.DataFrame:
        """Give `count` rows from the `first`: dataset, sequence and a column for each motif, null where unknown."""
        rows = self.sequences.select(_NAMES).slice(first, count)
        datasets = rows["dataset"].unique(maintain_order=True)
        known = self.known.join(datasets.to_frame().with_row_index("number"), on="dataset")
        blank = np.full((len(self.motifs), len(datasets)), -1, np.int32)
        blank[known["column"], known["number"]] = 0
        counts = blank.take(rows["dataset"].rle_id(), 1)
        low, high = self.cells["row"].search_sorted(pl.Series([first, first + len(rows)]))
        cells = self.cells[low:high]
        counts[cells["column"], cells["row"] - first] = cells["count"]
        columns = pl.DataFrame(dict(zip(self.motifs["motif"], counts, strict=True)))
        # A motif's name may look like a pattern, which an expression would expand.
        return rows.hstack([one.set(one < 0, None) if self.unknown else one for one in columns.iter_columns()])
