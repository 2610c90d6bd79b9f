"""The functions that workers run. Each may run twice, and changes nothing but staged files."""

import dataclasses
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import polars as pl

from motifdask.cluster.runner import Runner, WorkerKilledError
from motifdask.core.errors import ClusterError, MotifdaskError, StoreError
from motifdask.core.options.base import Options
from motifdask.pipelines import known
from motifdask.pipelines.plan import Unit, Variant, options_of
from motifdask.pipelines.step import Rows, Step, load_step
from motifdask.store import schemas
from motifdask.store.folder import RunFolder
from motifdask.store.manifest import Manifest, Part
from motifdask.store.rows import Row, from_columns, to_frame

Tables = dict[str, pl.DataFrame]


class Failure(NamedTuple):
    """A row of the `failures` table."""

    params: int
    dataset: str
    message: str


class Outcome(NamedTuple):
    """What came of one batch."""

    part: Part | None
    failures: list[Failure]


class _Fitted(NamedTuple):
    unit: Unit
    rows: Rows
    sequences: dict[str, Any]
    notes: list[str]
    digest: str


def failures_of(unit: Unit, message: str) -> list[Failure]:
    """Fail every variant of `unit`."""
    return [Failure(variant.params, unit.source.name, message) for variant in unit.variants]


def run_batch(folder: RunFolder, stage: int, units: list[Unit], runner: Runner | None = None) -> Outcome:
    """Fit and decide `units`, and stage their tables as one part. `runner` spreads each fit."""
    groups: dict[tuple[str, Variant], list[_Fitted]] = defaultdict(list)
    failures = []
    for unit in units:
        try:
            fitted = _fit(unit, runner)
        except (StoreError, ClusterError):
            raise
        except Exception as error:  # One dataset must not take the others with it.
            failures += failures_of(unit, _explain(error))
        else:
            for variant in unit.variants:
                groups[unit.step, variant].append(fitted)
    results = []
    pending = list(groups.items())
    while pending:
        (name, variant), group = pending.pop()
        try:
            results.append(_tables(load_step(name), variant, group))
        except (StoreError, ClusterError):
            raise
        except Exception as error:
            if len(group) == 1:
                failures.append(Failure(variant.params, group[0].unit.source.name, _explain(error)))
            else:
                pending += [((name, variant), [one]) for one in group]
    return Outcome(folder.write_part(stage, _concat(results)) if results else None, failures)


def _explain(error: Exception) -> str:
    if isinstance(error, WorkerKilledError):
        return "it killed every worker that tried it"
    return str(error) if isinstance(error, MotifdaskError) else f"{type(error).__name__}: {error}"


def _fit(unit: Unit, runner: Runner | None) -> _Fitted:
    step, work = load_step(unit.step), unit.work()
    work.runner = runner or work.runner
    step.check(work)
    return _Fitted(unit, step.fit(work), *step.describe(work), step.digest(work))


def _tables(step: Step[Any], variant: Variant, group: Sequence[_Fitted]) -> Tables:
    """Build all tables of the datasets that share one variant."""
    rows: dict[str, list[Row]] = {table: [] for table in (*step.fitted, "datasets", "_units")}
    frames: dict[str, list[pl.DataFrame]] = defaultdict(list)
    sequences: dict[str, list[Any]] = {name: [] for one in group for name in ("params", "dataset", *one.sequences)}
    for one in group:
        key = {"params": variant.params, "dataset": one.unit.source.name}
        for table, found in one.rows.items():
            if isinstance(found, pl.DataFrame):
                constants = (pl.lit(value, schemas.KEY[name]).alias(name) for name, value in key.items())
                frames[table].append(found.with_columns(constants))
            else:
                rows[table] += [{**row, **key} for row in found]
        lengths = one.sequences["length"]
        for name, column in sequences.items():
            column += one.sequences[name] if name in one.sequences else [key.get(name)] * len(lengths)
        summary = {"sequence_count": len(lengths), "base_count": sum(lengths), "notes": "; ".join(one.notes) or None}
        rows["datasets"].append({**key, **summary, "sequence_params": variant.sequence_params})
        rows["_units"].append({**key, "stamp": one.unit.stamp, "digest": one.digest, "overrides": variant.overrides})
    tables = {table: pl.concat([to_frame(table, found), *frames[table]]) for table, found in rows.items()}
    tables["sequences"] = from_columns("sequences", sequences)
    tables |= _decide(step, tables, variant.options)
    if variant.sequence_params != variant.params:
        del tables["sequences"]
    return tables


def _decide(step: Step[Any], tables: Mapping[str, pl.DataFrame], options: Options) -> Tables:
    decided = step.decide(tables, options)
    if (motifs := decided.get("motifs", tables.get("motifs"))) is not None:
        decided["matches"] = known.matches(schemas.conform("motifs", motifs.lazy()), options)
    return {table: schemas.conform(table, frame.lazy()).collect() for table, frame in decided.items()}


def _concat(results: Sequence[Tables]) -> Tables:
    names = dict.fromkeys(table for tables in results for table in tables)
    return {name: pl.concat([tables[name] for tables in results if name in tables]) for name in names}


def decide_again(folder: RunFolder, manifest: Manifest, changed: set[int], part: Part) -> Part:
    """Stage `part` anew with fresh decisions for the `changed` parameter sets of `manifest`."""

    def read(table: str) -> pl.LazyFrame:
        return folder.scan(table, [part.files[table]] if table in part.files else [])

    affected = pl.col("params").is_in(list(changed))
    units = read("_units").filter(affected).join(read("datasets"), on=["params", "dataset"]).collect()
    if units.is_empty():
        return part
    results = []
    groups = units.group_by("params", "overrides", "sequence_params")
    for (params, overrides, owner), members in groups:
        parameters = manifest.parameters[params]
        step, ours = load_step(parameters.step), pl.col("dataset").is_in(members["dataset"].implode())
        tables = {table: read(table).filter(ours, params=params).collect() for table in step.fitted}
        sequences = folder.scan("sequences", manifest.files("sequences"))
        tables["sequences"] = (
            sequences.filter(ours, params=owner).with_columns(params=pl.lit(params, pl.Int32)).collect()
        )
        results.append(_decide(step, tables, options_of(parameters, overrides)))
    names = dict(part.files)
    for table, frame in _concat(results).items():
        rows = pl.concat([read(table).filter(~affected).collect(), frame])
        names[table] = folder.write_table(table, rows, final=False)
    return dataclasses.replace(part, files=names)
