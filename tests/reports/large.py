"""Runs of any size without the work: a small run's rows, repeated under new names."""

import dataclasses
import os
import shutil

import polars as pl

from motifdask.store.folder import RunFolder
from motifdask.store.writer import open_writer

OVERVIEW = ("datasets", "motifs", "labels", "metrics", "_units")


def repeated(small, large, copies, tables=None, detailed=150):
    """Copy the finished run `small`, with each dataset NAME there as NAME-0, NAME-1 and so on.

    Only the first `detailed` copies get the tables that are not in `tables`, if that is given.
    """
    shutil.copytree(small, large)
    with open_writer(RunFolder(os.path.abspath(large))) as writer:
        manifest = writer.manifest

        def grown(table, name):
            rows = writer.folder.scan(table, [name]).collect()
            if "dataset" in rows.columns:
                numbers = pl.select(copy=pl.int_range(copies if tables is None or table in tables else detailed))
                digits = pl.col("copy").cast(pl.String).str.zfill(len(str(copies - 1)))
                named = numbers.join(rows, how="cross").with_columns(dataset=pl.format("{}-{}", "dataset", digits))
                rows = named.drop("copy").sort("dataset", maintain_order=True)
            return writer.folder.write_table(table, rows, final=True)

        manifest.whole = {table: grown(table, name) for table, name in manifest.whole.items()}
        manifest.parts = [
            dataclasses.replace(
                part, units=part.units * copies, files={table: grown(table, name) for table, name in part.files.items()}
            )
            for part in manifest.parts
        ]
        manifest.datasets, manifest.failed = [n * copies for n in manifest.datasets], manifest.failed * copies
        writer.commit()
        writer.sweep()
    return large
