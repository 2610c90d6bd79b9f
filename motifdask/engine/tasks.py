"""The functions that workers run. Each may run twice, and changes nothing but staged files."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from motifdask import __version__
from motifdask.cluster.runner import KILLED, Runner, WorkerKilledError
from motifdask.core.errors import ClusterError, MotifdaskError, WriteError
from motifdask.core.options.base import Options
from motifdask.engine import matches as known
from motifdask.engine import streams
from motifdask.engine.changes import Changes
from motifdask.engine.plan import Unit, Variant
from motifdask.files import locations
from motifdask.queries.motifs import with_molecule
from motifdask.steps.base import Step, Work
from motifdask.steps.dataset import ColumnDataset
from motifdask.steps.factor_words import consensus_notes
from motifdask.steps.provenance import input_rows
from motifdask.steps.registry import load_step
from motifdask.store import schemas
from motifdask.store.compaction import Merge, Merged, merge, with_files
from motifdask.store.folder import RunFolder
from motifdask.store.manifest import Part
from motifdask.store.rows import Row, from_columns, to_frame
from motifdask.store.watch import quietly

Tables = dict[str, pl.DataFrame]
_FAULTS = (Exception, SystemExit, pl.exceptions.PanicException)
_MAX_MESSAGE = 2000
_STEPS = 1024
"""Of progress within a dataset. A power of two, so that their sum is not rounded."""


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
    rows: dict[str, list[Row] | pl.DataFrame]
    staged: dict[str, streams.Staged]  # by table: what was too large to keep
    sequences: dict[str, Any]  # the columns, unless they came in pieces and are in `rows` or `staged`
    summary: Row  # of the table `datasets`
    digest: str


@dataclass
class _Share:
    """Turns the shares that a fit reports into steps forward, which add up to exactly `total`."""

    advance: Callable[[float], None]
    total: int
    done: float = 0.0

    def __call__(self, share: float) -> None:
        before, self.done = self.done, max(self.done, int(min(share, 1.0) * _STEPS) / _STEPS)
        self.advance((self.done - before) * self.total)


def failures_of(unit: Unit, message: str) -> list[Failure]:
    """Fail every variant of `unit`."""
    return [Failure(variant.params, unit.source.name, message) for variant in unit.variants]


@dataclass(frozen=True)
class Fitting:
    """Fits batches of units. It holds what all tasks of one stage of a job's chains have in common."""

    folder: RunFolder
    stage: int
    earlier: dict[
        str, list[tuple[str, str, str]]
    ]  # the tables of the stage before: first dataset, last dataset and file

    @quietly()
    def run(
        self, units: list[Unit], runner: Runner | None = None, advance: Callable[[float], None] | None = None
    ) -> Outcome:
        """Fit and decide `units`, and stage their tables as one part.

        `runner` spreads each fit, and `advance` is given the variants that are done, in fractions as a fit goes on.
        """
        groups, failures = self._fit_each(units, runner, advance)
        results = []
        staged: dict[str, list[streams.Staged]] = defaultdict(list)
        pending = list(groups.items())
        while pending:
            (name, variant), group = pending.pop()
            try:
                tables = _tables(load_step(name), variant, group)
                variant.files.require_unchanged()
            except _FAULTS as error:
                cause = _explain(error)
                if len(group) == 1:
                    failures.append(Failure(variant.params, group[0].unit.source.name, cause))
                else:
                    pending += [((name, variant), [one]) for one in group]
            else:
                results.append(tables)
                for table, file in (item for one in group for item in one.staged.items()):
                    if table != "sequences" or variant.sequence_params == variant.params:
                        staged[table].append(streams.under(self.folder, table, file, variant.params))
        return Outcome(self._part(concat(results), staged) if results else None, failures)

    def _fit_each(
        self, units: list[Unit], runner: Runner | None, advance: Callable[[float], None] | None
    ) -> tuple[dict[tuple[str, Variant], list[_Fitted]], list[Failure]]:
        """Give the fits by step and variant, and the failures. A fit whose files have changed meanwhile is one."""
        outcomes: list[tuple[_Fitted, list[Variant]] | str] = []
        earlier = {table: self._earlier(table, units) for table in self.earlier if self.stage}
        for unit in units:
            key = unit.parent, unit.source.name
            work = unit.work({table: rows[key] for table, rows in earlier.items() if key in rows})
            work.runner = runner or work.runner
            work.progress = _Share(advance, len(unit.variants)) if advance else work.progress
            try:
                outcomes.append((_fit(self.folder, unit, work), unit.stored_variants(work)))
            except _FAULTS as error:  # One dataset must not take the others with it.
                outcomes.append(_explain(error))
            work.progress(1.0)
        groups: dict[tuple[str, Variant], list[_Fitted]] = defaultdict(list)
        failures, changes = [], Changes()
        for unit, given in zip(units, outcomes, strict=True):
            if isinstance(outcome := changes.of_fit(unit) or given, str):
                failures += failures_of(unit, outcome)
            else:
                for variant in outcome[1]:
                    groups[unit.step, variant].append(outcome[0])
        return groups, failures

    def _part(self, tables: Tables, staged: Mapping[str, list[streams.Staged]]) -> Part:
        """Stage `tables`, and join to them the rows that are `staged` already."""
        part = self.folder.write_part(self.stage, tables)
        for table, files in staged.items():
            names = [file.name for file in files] + ([part.files[table]] if table in part.files else [])
            if len(names) == 1:
                part = dataclasses.replace(part, files=part.files | {table: names[0]}, size=part.size + files[0].size)
            else:
                part = with_files(self.folder, part, {table: names}, pl.lit(True))
        return part

    def _earlier(self, table: str, units: list[Unit]) -> dict[tuple[Any, ...], pl.DataFrame]:
        """Read the previous step's rows of `table`, by parameter set and dataset."""
        names = sorted({unit.source.name for unit in units})
        near = [file for first, last, file in self.earlier[table] if first <= names[-1] and names[0] <= last]
        wanted = pl.col("dataset").is_in(names) & pl.col("params").is_in(list({unit.parent for unit in units}))
        return self.folder.scan(table, near).filter(wanted).collect().partition_by("params", "dataset", as_dict=True)


def perform(
    fitting: Fitting, runner: Runner | None, advance: Callable[[float], None] | None, batch: list[Any]
) -> Outcome | Merged:
    """Do a batch of units, or one merge. A worker has no `runner`, and no bar to `advance`."""
    return merge(fitting.folder, batch[0]) if isinstance(batch[0], Merge) else fitting.run(batch, runner, advance)


def probe(folder: RunFolder, mark: str, source: str | None) -> str | None:
    """Say what keeps this worker from the run at `folder`, which holds the file `mark`, or from an input."""
    advice = "Every worker needs it at the same path, on a shared file system or an object store."
    try:
        folder.read(mark)
    except (OSError, MotifdaskError) as error:
        cause = "" if isinstance(error, FileNotFoundError) else f" ({error})"
        return f"cannot see the run folder {folder.location}{cause}. {advice}"
    if source and not locations.exists(source):
        return f"cannot see the input {source}. {advice}"
    return None


def _explain(error: BaseException) -> str:
    """Word a dataset's failure. Raise again what is the fault of the run and not of the dataset."""
    if isinstance(error, WriteError | ClusterError):
        raise error
    if isinstance(error, WorkerKilledError):
        return KILLED
    message = str(error) if isinstance(error, MotifdaskError) else f"{type(error).__name__}: {error}"
    return message[:_MAX_MESSAGE].encode(errors="replace").decode()


def _fit(folder: RunFolder, unit: Unit, work: Work[Any]) -> _Fitted:
    step = load_step(unit.step)
    step.check(work)
    rows: dict[str, list[Row] | pl.DataFrame] = {}
    rows["input_files"] = input_rows(unit.source, work.options, unit.variants[0].overrides)
    staged = {}

    def drain(table: str, frames: Iterator[pl.DataFrame]) -> None:
        kept = streams.drain(folder, table, frames, unit.variants[0].params, unit.source.name)
        if isinstance(kept, streams.Staged):
            staged[table] = kept
        else:
            rows[table] = kept

    for table, given in step.fit(work).items():
        if not isinstance(given, Iterator):
            rows[table] = given
        elif table in step.streamed:
            drain(table, given)
        else:
            rows[table] = pl.concat([schemas.empty(table), *given])
    about: dict[str, Any] = {}
    if isinstance(dataset := work.dataset, ColumnDataset):
        rows["numbers"] = dataset.number_rows()
        about = {"value_column": unit.source.column, "sequence_dataset": unit.sequence_dataset}
    sequences, notes = step.describe(work)
    notes = [*consensus_notes(work.options), *notes]
    if isinstance(sequences, Iterator):
        sizes = Counter[str]()
        drain("sequences", _counting(sequences, sizes))
        sequences = {}
    else:
        sizes = Counter(sequence_count=len(sequences["length"]), base_count=sum(sequences["length"]))
        if unit.sequence_dataset and not step.decided:
            sequences = {}
    summary = {**sizes, **about, "notes": "; ".join(notes) or None}
    return _Fitted(unit, rows, staged, sequences, summary, unit.digest(work))


def _counting(sequences: Iterator[pl.DataFrame], sizes: Counter[str]) -> Iterator[pl.DataFrame]:
    for piece in sequences:
        sizes.update(sequence_count=len(piece), base_count=int(piece["length"].sum()))
        yield piece


def _tables(step: Step[Any], variant: Variant, group: Sequence[_Fitted]) -> Tables:
    """Build all tables of the datasets that share one variant."""
    rows: dict[str, list[Row]] = {table: [] for table in (*step.fitted, "numbers", "datasets", "input_files", "_units")}
    frames: dict[str, list[pl.DataFrame]] = defaultdict(list)
    sequences: dict[str, list[Any]] = {name: [] for one in group for name in ("params", "dataset", *one.sequences)}
    for one in group:
        key = {"params": variant.params, "dataset": one.unit.source.name}
        for table, found in one.rows.items():
            if isinstance(found, pl.DataFrame):
                frames[table].append(streams.keyed(found, variant.params, one.unit.source.name))
            else:
                rows[table] += [{**row, **key} for row in found]
        lengths = one.sequences.get("length", ())
        for name, column in sequences.items():
            column += one.sequences[name] if name in one.sequences else [key.get(name)] * len(lengths)
        rows["datasets"].append(
            {**key, **one.summary, "sequence_params": variant.sequence_params, "fitted_by": __version__}
        )
        rows["_units"].append({**key, "stamp": one.unit.stamp, "digest": one.digest, "overrides": variant.overrides})
    tables = {table: pl.concat([to_frame(table, found), *frames[table]]) for table, found in rows.items()}
    tables["sequences"] = pl.concat([from_columns("sequences", sequences), *frames["sequences"]])
    tables |= decide(step, {name: tables[name] for name in tables if name not in step.streamed}, variant.options)
    if variant.sequence_params != variant.params:
        del tables["sequences"]
    elif sharing := [one.unit.source.name for one in group if one.unit.sequence_dataset]:
        tables["sequences"] = tables["sequences"].filter(~pl.col("dataset").is_in(sharing))
    return tables


def decide(step: Step[Any], tables: Mapping[str, pl.DataFrame], options: Options) -> Tables:
    """Derive the tables that follow from the fitted ones."""
    decided = step.decide(tables, options)
    if (motifs := decided.get("motifs", tables.get("motifs"))) is not None:
        rows = with_molecule(schemas.conform("motifs", motifs.lazy()), tables["sequences"], options.strand_count)
        decided["motifs"] = rows.collect()
        decided["matches"] = known.matches(decided["motifs"].lazy(), options)
    return {table: schemas.conform(table, frame.lazy()).collect() for table, frame in decided.items()}


def concat(results: Sequence[Tables]) -> Tables:
    """Join the rows of each table."""
    names = dict.fromkeys(table for tables in results for table in tables)
    return {name: pl.concat([tables[name] for tables in results if name in tables]) for name in names}
