"""One stage of a job: its batches and merges go out, and what comes back is committed."""

import contextlib
import functools
import time
from array import array
from collections.abc import Callable, Iterator
from typing import Any, cast

import polars as pl

from motifdask.cluster.progress import progress
from motifdask.cluster.runner import InProcess, Lost, Runner, pack
from motifdask.core.errors import ClusterError
from motifdask.engine import tasks
from motifdask.engine.plan import Unit, in_reading_order
from motifdask.engine.spread import Drivers, worth_spreading
from motifdask.engine.tasks import Failure, Outcome, failures_of
from motifdask.store import derived, schemas
from motifdask.store.compaction import Merge, Merged, Tiers
from motifdask.store.writer import Writer

_COMMIT_EVERY = 1.0
"""When results arrive faster than they can be committed one by one, they wait at most this many seconds."""


class Committer:
    """What this attempt has finished and failed, on its way into the manifest."""

    def __init__(self, writer: Writer) -> None:
        """Start with no failure."""
        self.writer = writer
        self.failures: list[Failure] = []
        self.committed = 0.0
        self._written: int | None = None

    def commit(self, *, final: bool = False) -> None:
        """Commit. The table `failures` is one file: to keep that linear, a large one is rewritten only as it grows."""
        count, written = len(self.failures), self._written
        if count != written and (final or count > 1.1 * (written or 0)):
            frame = pl.DataFrame(self.failures, schemas.all_schemas()["failures"], orient="row")
            self.writer.replace("failures", frame.sort("dataset", "params"))
            self.writer.manifest.failed = self._written = count
        self.writer.commit()
        self.committed = time.monotonic()


def run_stage(committer: Committer, stage: int, units: list[Unit], runner: Runner) -> None:
    """Do `units`, all of which belong to `stage` of the job's chains."""
    if not units:
        return
    writer = committer.writer
    tiers = Tiers(part for part in writer.manifest.parts if part.stage == stage)
    before = (part for part in writer.manifest.parts if part.stage == stage - 1 and "motifs" in part.files)
    motif_files = [(part.first, part.last, part.files["motifs"]) for part in before]
    fitting = tasks.Fitting(writer.folder, stage, motif_files, on_workers=not isinstance(runner, InProcess))
    units = _with_parents(units, committer.failures) if stage else units
    units = in_reading_order(units)
    label = ", ".join(dict.fromkeys(unit.step for unit in units))
    with progress(label, sum(len(unit.variants) for unit in units)) as advance:
        try:
            for result in _results(fitting, units, tiers, runner, cast(Callable[[float], None], advance)):
                if isinstance(result, Merged):
                    writer.exchange(result.merge.parts, result.part)
                    tiers.add(result.part, result.merge.level)
                else:
                    committer.failures += result.failures
                    if result.part:
                        derived.drop_analyses(writer.manifest, redecided=False)
                        writer.manifest.parts.append(result.part)
                        tiers.add(result.part)
                if not runner.backlog or time.monotonic() - committer.committed > _COMMIT_EVERY:
                    committer.commit()
        except (KeyboardInterrupt, ClusterError):
            with contextlib.suppress(Exception):  # What stopped the run is the news.
                committer.commit(final=True)
            raise
    committer.commit(final=True)


def _results(
    fitting: tasks.Fitting, units: list[Unit], tiers: Tiers, runner: Runner, advance: Callable[[float], None]
) -> Iterator[Outcome | Merged]:
    """Spread each dataset that would otherwise hold up the job over the workers, while the rest run side by side."""
    seconds = array("d", (unit.seconds() for unit in units))
    chosen = worth_spreading(seconds, runner.workers)
    drivers = Drivers([units[k] for k in chosen], lambda unit: fitting.run([unit], runner, advance))
    rest = list(units)
    for k in sorted(chosen, reverse=True):
        del rest[k], seconds[k]

    def batches() -> Iterator[list[Any]]:
        for batch in pack(rest, seconds, runner):
            yield from ([merge] for merge in tiers.due())
            yield batch

    task = functools.partial(tasks.perform, fitting, None if fitting.on_workers else advance)
    for result in runner.run(task, batches()):
        outcome = _of_lost(result) if isinstance(result, Lost) else result
        if fitting.on_workers and isinstance(outcome, Outcome):
            advance(len(outcome.failures) + (outcome.part.units if outcome.part else 0))
        yield outcome
        yield from drivers.outcomes(wait=False)
    yield from drivers.outcomes(wait=True)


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
