"""Run a job: plan it, skip what the run holds, and commit each batch as it finishes."""

import functools
import json
import logging
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import polars as pl

from motifdask.cluster.progress import progress
from motifdask.cluster.runner import Lost, Runner, open_runner, pack
from motifdask.core.errors import InputError
from motifdask.core.options.cluster import ClusterSettings
from motifdask.formats.sources import Source
from motifdask.kernels.cache import is_compiled
from motifdask.pipelines import resume, tasks
from motifdask.pipelines.plan import Unit, labels_of, plan_units, stage_of
from motifdask.pipelines.step import load_step
from motifdask.queries.motifs import to_motif
from motifdask.store import schemas
from motifdask.store.folder import RunFolder
from motifdask.store.manifest import Manifest, ParameterSet
from motifdask.store.rows import to_frame
from motifdask.store.writer import Writer, existing_manifest, open_writer

_log = logging.getLogger("motifdask")
_COMMON = ("parameters", "labels", "datasets", "sequences", "matches", "failures")


class Plan(NamedTuple):
    """What a job has left to do in a run folder."""

    parameters: list[ParameterSet]
    units: list[Unit]
    redecided: set[int]
    finished: int  # pairs of a dataset and a parameter set that the run holds


def make_plan(
    sources: Sequence[Source], wanted: Sequence[ParameterSet], folder: RunFolder, manifest: Manifest | None
) -> Plan:
    """Compare a job with its run folder, whose `manifest` is None if it is new. Changes nothing."""
    stored = manifest.parameters if manifest else []
    parameters = resume.reconcile(stored, wanted, folder.location)
    changed = resume.redecided(stored, parameters, folder.location)
    finished = folder.scan("_units", manifest.files("_units") if manifest else []).collect()
    units = resume.remaining(plan_units(sources, parameters), finished, folder.location)
    return Plan(parameters, units, changed, len(finished))


def execute(
    sources: Sequence[Source], wanted: Sequence[ParameterSet], folder: RunFolder, cluster: ClusterSettings
) -> None:
    """Bring the run at `folder` up to date with the job. Datasets that fail go to `failures`."""
    before = existing_manifest(folder)
    plan = make_plan(sources, wanted, folder, before)
    if not plan.finished:
        _require_usable([unit for unit in plan.units if unit.parent is None])
    with open_writer(folder) as writer:
        if writer.manifest != (before or Manifest(writer.manifest.version)):
            plan = make_plan(sources, wanted, folder, writer.manifest)  # Another writer came between.
        _announce(plan, writer)
        if not writer.manifest.parameters:
            writer.commit()  # Workers can be asked whether they see the run only once it exists.
        with open_runner(cluster, sum(unit.seconds() for unit in plan.units)) as runner:
            failures = _begin(writer, sources, plan, runner)
            for stage in range(1 + max(stage_of(plan.parameters, n) for n in range(len(plan.parameters)))):
                units = [unit for unit in plan.units if stage_of(plan.parameters, unit.variants[0].params) == stage]
                _run_stage(writer, stage, units, runner, failures)
        finish(writer)


def finish(writer: Writer) -> None:
    """Compact the run."""
    steps = [load_step(name) for name in {one.step for one in writer.manifest.parameters}]
    writer.finish([*_COMMON, *(table for step in steps for table in (*step.fitted, *step.decided))])


def set_parameters(writer: Writer, parameters: list[ParameterSet], changed: set[int], runner: Runner) -> None:
    """Adopt `parameters`, deciding again for the `changed` ones. All of it counts from the next commit."""
    manifest = writer.manifest
    manifest.parameters = parameters
    if changed:
        decide = functools.partial(tasks.decide_again, writer.folder, manifest, changed)
        manifest.parts = runner.map(decide, manifest.parts)
        if "metrics" in manifest.whole:
            _log.info("The metrics described the earlier decisions and were dropped. Run evaluate again.")
            del manifest.whole["metrics"]
    rows = [{**vars(one), "params": n, "options": json.dumps(one.options)} for n, one in enumerate(parameters)]
    writer.replace("parameters", to_frame("parameters", rows))


def _require_usable(units: Sequence[Unit]) -> None:
    """Refuse a job none of whose datasets can be used."""
    errors = []
    for unit in units:
        try:
            step, work = load_step(unit.step), unit.work()
            step.check(work)
            step.digest(work)
            return
        except InputError as error:
            errors.append(error)
    count = len({unit.source.name for unit in units})
    raise errors[0] if count == 1 else InputError(f"none of the {count} datasets can be used. The first: {errors[0]}")


def _announce(plan: Plan, writer: Writer) -> None:
    if plan.finished:
        left = sum(len(unit.variants) for unit in plan.units)
        _log.info("Resuming %s: %d done, %d to do.", writer.folder.location, plan.finished, left)
    if plan.redecided:
        _log.info("Options of the decision changed: deciding again from the stored results, with no new fit.")
    if not all(map(is_compiled, {load_step(unit.step).kernels for unit in plan.units} - {""})):
        _log.info("First run on this machine: compiling the kernels for its processor. This happens once.")


def _begin(writer: Writer, sources: Sequence[Source], plan: Plan, runner: Runner) -> list[tasks.Failure]:
    """Record the job in the manifest. Gives the earlier failures that this job will not try again."""
    set_parameters(writer, plan.parameters, plan.redecided, runner)
    ours = pl.col("dataset").is_in([source.name for source in sources])
    labels = [
        {"dataset": source.name, "label": label, "value": value}
        for source in sources
        if source.columns
        for label, value in labels_of(source, plan.parameters).items()
    ]
    others = writer.read("labels").filter(~ours).collect()
    writer.replace("labels", pl.concat([others, to_frame("labels", labels)]).sort("dataset", "label"))
    failures = [tasks.Failure(*row) for row in writer.read("failures").filter(~ours).collect().iter_rows()]
    _record(writer, failures)
    writer.manifest.planned = plan.finished + len(failures) + sum(len(unit.variants) for unit in plan.units)
    writer.commit()
    writer.sweep()
    return failures


def _record(writer: Writer, failures: list[tasks.Failure]) -> None:
    frame = pl.DataFrame(failures, schemas.all_schemas()["failures"], orient="row")
    writer.replace("failures", frame.sort("dataset", "params"))
    writer.manifest.failed = len(failures)


def _run_stage(writer: Writer, stage: int, units: list[Unit], runner: Runner, failures: list[tasks.Failure]) -> None:
    if not units:
        return
    with progress(units[0].step, sum(len(unit.variants) for unit in units)) as advance:
        orphans = _hand_on_motifs(writer, units, failures) if stage else []
        run = functools.partial(tasks.run_batch, writer.folder, stage)
        for outcome in _outcomes(run, units, orphans, runner):
            if outcome.failures:
                failures += outcome.failures
                _record(writer, failures)
            writer.commit([outcome.part] if outcome.part else [])
            advance(len(outcome.failures) + (outcome.part.units if outcome.part else 0))


def _outcomes(
    run: Callable[..., tasks.Outcome], units: list[Unit], orphans: list[tasks.Failure], runner: Runner
) -> Iterator[tasks.Outcome]:
    """Run many datasets side by side, or a few one after another, each spread over the workers."""
    if orphans:
        yield tasks.Outcome(None, orphans)
    workers = runner.workers
    if len(units) < workers:
        yield from (run([unit], runner) for unit in units)
        return
    for result in runner.run(run, pack(units, [unit.seconds() for unit in units], workers)):
        yield tasks.Outcome(None, tasks.failures_of(result.item, result.cause)) if isinstance(result, Lost) else result


def _hand_on_motifs(writer: Writer, units: list[Unit], failures: list[tasks.Failure]) -> list[tasks.Failure]:
    """Give each of `units` the motifs of its previous step. Take out and fail those where that failed."""
    found = defaultdict(list)
    rows = writer.read("motifs").filter(pl.col("params").is_in(list({unit.parent for unit in units})))
    for row in rows.collect().iter_rows(named=True):
        found[row["params"], row["dataset"]].append(to_motif(row))
    failed: dict[tuple[int | None, str], str] = {(one.params, one.dataset): one.message for one in failures}
    orphans = []
    for unit in units:
        key = (unit.parent, unit.source.name)
        unit.motifs = found[key]
        if key in failed:
            orphans += tasks.failures_of(unit, f"the previous step failed: {failed[key]}")
    units[:] = [unit for unit in units if (unit.parent, unit.source.name) not in failed]
    return orphans
