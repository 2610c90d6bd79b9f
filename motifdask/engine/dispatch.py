"""One stage of a job: its batches and merges go out, and what comes back is committed."""

import contextlib
import functools
import itertools
import time
from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import polars as pl

from motifdask.cluster.progress import progress
from motifdask.cluster.runner import InProcess, Lost, Runner, pack
from motifdask.core.errors import ClusterError
from motifdask.engine import tasks
from motifdask.engine.plan import Unit, in_reading_order
from motifdask.engine.spread import SpreadFits, worth_spreading
from motifdask.engine.tasks import Failure, Outcome, failures_of
from motifdask.steps.dataset import forget_table
from motifdask.steps.registry import load_step
from motifdask.store import derived, schemas
from motifdask.store.compaction import Merge, Merged, MergeQueue
from motifdask.store.manifest import Part
from motifdask.store.writer import Writer

_COMMIT_EVERY = 1.0
"""Seconds for which results wait while more keep coming: rewriting the manifest against work lost in a crash."""
_COLUMNS_AT_ONCE, _SECONDS_A_COLUMN = 250, 0.05
"""Columns in one task, whose results are in memory together, against doing their common work again."""


class Committer:
    """What this attempt has finished and failed, on its way into the manifest."""

    def __init__(self, writer: Writer) -> None:
        """Start with no failure."""
        self.writer = writer
        self.failures: list[Failure] = []
        self._committed, self._is_behind = 0.0, False
        self._written: int | None = None

    def commit(self, *, final: bool = False) -> None:
        """Commit. The table `failures` is one file: to keep that linear, a large one is rewritten only as it grows."""
        count, written = len(self.failures), self._written
        if count != written and (final or count > 1.1 * (written or 0)):
            frame = pl.DataFrame(self.failures, schemas.all_schemas()["failures"], orient="row")
            self.writer.replace("failures", frame.sort("dataset", "params"))
            self.writer.manifest.failed = self._written = count
        self.writer.commit()
        self._committed, self._is_behind = time.monotonic(), False

    def add(self, part: Part | None, failures: Sequence[Failure] = (), replaces: Sequence[Part] = ()) -> None:
        """Take the result of a task, or of the merge of the parts that it `replaces`. It may wait for `catch_up`."""
        self.failures += failures
        if part and replaces:
            self.writer.exchange(replaces, part)
        elif part:
            derived.drop_analyses(self.writer.manifest, redecided=False)
            self.writer.manifest.parts.append(part)
        self._is_behind = True
        if time.monotonic() - self._committed > _COMMIT_EVERY:
            self.commit()

    def catch_up(self) -> None:
        """Commit the results that wait."""
        if self._is_behind:
            self.commit()


def run_stage(committer: Committer, stage: int, units: list[Unit], runner: Runner) -> None:
    """Do `units`, all of which belong to `stage` of the job's chains."""
    if not units:
        return
    writer = committer.writer
    merges = MergeQueue(part for part in writer.manifest.parts if part.stage == stage)
    before = [part for part in writer.manifest.parts if part.stage == stage - 1]
    taken = {table for name in {unit.step for unit in units} for table in ("motifs", *load_step(name).takes_tables)}
    earlier = {
        table: [(part.first, part.last, part.files[table]) for part in before if table in part.files] for table in taken
    }
    fitting = tasks.Fitting(writer.folder, stage, earlier)
    units = _with_parents(units, committer.failures) if stage else units
    units = in_reading_order(units)
    label = ", ".join(dict.fromkeys(unit.step for unit in units))

    def record(result: Outcome | Merged) -> None:
        if isinstance(result, Merged):
            merges.add(result.part, result.merge.level)
            committer.add(result.part, replaces=result.merge.parts)
        else:
            if result.part:
                merges.add(result.part)
            committer.add(result.part, result.failures)

    with progress(label, sum(len(unit.variants) for unit in units)) as advance:
        try:
            _fit_all(fitting, units, merges, runner, _Callbacks(advance, record, committer.catch_up))
        except (KeyboardInterrupt, ClusterError):
            with contextlib.suppress(Exception):  # What stopped the run is the news.
                committer.commit(final=True)
            raise
        finally:
            forget_table()
    committer.commit(final=True)


class _Callbacks(NamedTuple):
    advance: Callable[[float], None]
    record: Callable[[Outcome | Merged], None]
    commit: Callable[[], None]


def _fit_all(
    fitting: tasks.Fitting, units: list[Unit], merges: MergeQueue, runner: Runner, callbacks: _Callbacks
) -> None:
    """Spread each dataset that would otherwise hold up the job over the workers, while the rest run side by side."""
    groups = list(_sharing_work(units))
    seconds = array("d", (group[0].seconds() + _SECONDS_A_COLUMN * (len(group) - 1) for group in groups))
    chosen = worth_spreading(seconds, runner.workers)
    serial = [k for k in chosen if load_step(groups[k][0].step).is_serial]
    chosen = [k for k in chosen if k not in serial[1:]]  # They gain too little to wait for room in the client.
    spread = SpreadFits([groups[k] for k in chosen], lambda group: fitting.run(group, runner, callbacks.advance))
    for k in sorted(chosen, reverse=True):
        del groups[k], seconds[k]

    def batches() -> Iterator[list[Any]]:
        for batch in pack(groups, seconds, runner):
            yield from ([merge] for merge in merges.due())
            yield [unit for group in batch for unit in group]

    def catch_up(*, wait: bool = False) -> None:
        for outcome in spread.outcomes(wait=wait):
            callbacks.record(outcome)
            callbacks.commit()

    def idle() -> None:
        catch_up()
        callbacks.commit()

    on_workers = not isinstance(runner, InProcess)
    task = functools.partial(tasks.perform, fitting, *((None, None) if on_workers else (runner, callbacks.advance)))
    for result in runner.run(task, batches(), idle):
        outcome = _of_lost(result) if isinstance(result, Lost) else result
        if on_workers and isinstance(outcome, Outcome):
            callbacks.advance(len(outcome.failures) + (outcome.part.units if outcome.part else 0))
        callbacks.record(outcome)
        catch_up()
    callbacks.commit()
    catch_up(wait=True)


def _sharing_work(units: list[Unit]) -> Iterator[list[Unit]]:
    """Give the units one by one, but together the columns of a table for which their step does most work once."""
    for (table, _), alike in itertools.groupby(units, lambda unit: (unit.source.table, unit.variants[0].params)):
        group = list(alike)
        size = _COLUMNS_AT_ONCE if table and load_step(group[0].step).shares_work else 1
        yield from (group[first : first + size] for first in range(0, len(group), size))


def _of_lost(lost: Lost) -> Outcome:
    """Fail the unit that killed its workers. The parts of such a merge stay as they are."""
    return Outcome(None, [] if isinstance(lost.item, Merge) else failures_of(lost.item, lost.cause))


def _with_parents(units: list[Unit], failures: list[Failure]) -> list[Unit]:
    """Give the `units` whose previous step succeeded, and add the others to `failures`."""
    failed: dict[tuple[int | None, str], str] = {(one.params, one.dataset): one.message for one in failures}
    for unit in units:
        if (cause := failed.get((unit.parent, unit.source.name))) is not None:
            failures += failures_of(unit, f"the previous step failed: {cause}")
    return [unit for unit in units if (unit.parent, unit.source.name) not in failed]
