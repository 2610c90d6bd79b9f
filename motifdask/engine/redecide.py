"""Deciding again from the fitted tables of one part."""

import dataclasses
from typing import Any

import polars as pl

from motifdask.core.errors import StoreError
from motifdask.engine import tasks
from motifdask.engine.plan import options_of
from motifdask.steps.registry import load_step
from motifdask.store.folder import RunFolder
from motifdask.store.manifest import Manifest, Part

_KEY = ["params", "dataset"]


def redecide_part(folder: RunFolder, manifest: Manifest, changed: set[int], part: Part) -> Part:
    """Stage `part` anew with fresh decisions for the `changed` parameter sets of `manifest`."""

    def read(table: str) -> pl.LazyFrame:
        return folder.scan(table, [part.files[table]] if table in part.files else [])

    affected = pl.col("params").is_in(list(changed))
    units = read("_units").filter(affected).join(read("datasets"), on=_KEY, maintain_order="left").collect()
    if units.is_empty():
        return part
    steps = {params: load_step(manifest.parameters[params].step) for params in units["params"].unique()}
    needed = {table for step in steps.values() for table in step.fitted if table not in step.streamed}
    stored = {table: read(table).filter(affected).collect() for table in needed}
    stored["sequences"] = _sequences(folder, manifest, part, units)
    pieces = {table: _by_options(rows, units) for table, rows in stored.items()}
    results = []
    for key in units.select("params", "overrides").unique(maintain_order=True).iter_rows():
        step, options = steps[key[0]], options_of(manifest.parameters[key[0]], key[1])
        names = [name for name in (*step.fitted, "sequences") if name not in step.streamed]
        tables = {name: pieces[name].get(key, stored[name].clear()) for name in names}
        results.append(tasks.decide(step, tables, options))
    fresh = {
        table: pl.concat([read(table).filter(~affected).collect(), rows])
        for table, rows in tasks.concat(results).items()
    }
    kept = {table: name for table, name in part.files.items() if table not in fresh}
    return dataclasses.replace(part, files=kept | folder.write_rows(fresh))


def _by_options(rows: pl.DataFrame, units: pl.DataFrame) -> dict[tuple[Any, ...], pl.DataFrame]:
    """Split `rows` by parameter set and by what their manifest rows set."""
    joined = rows.join(units.select(*_KEY, "overrides"), on=_KEY, maintain_order="left")
    return {
        key: rows.drop("overrides") for key, rows in joined.partition_by("params", "overrides", as_dict=True).items()
    }


def _sequences(folder: RunFolder, manifest: Manifest, part: Part, units: pl.DataFrame) -> pl.DataFrame:
    """Give the sequences of `units` under their own params. They are stored once for a whole grid."""
    near = (one for one in manifest.parts if one.first <= part.last and part.first <= one.last)
    stored = folder.scan("sequences", [one.files["sequences"] for one in near if "sequences" in one.files])
    owners = units.lazy().select(*_KEY, "sequence_params")
    rows = stored.rename({"params": "sequence_params"}).join(
        owners, on=["sequence_params", "dataset"], maintain_order="left"
    )
    sequences = rows.select(stored.collect_schema().names()).collect()
    for name in units.join(sequences, on=_KEY, how="anti")["dataset"].head(1):
        raise StoreError(
            f"{folder.location} lacks the sequences of dataset {name!r}, because the parameter set that stores "
            "them has not finished it. Run the job again with its earlier options first."
        )
    return sequences
