"""Run a job: plan it, skip what the run holds, and commit each batch as it finishes."""

import functools
import logging
import uuid
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from motifdask import __version__
from motifdask.cluster.choice import open_runner
from motifdask.cluster.runner import Probe, Runner, WorkerKilledError
from motifdask.core.errors import InputError
from motifdask.core.options.cluster import ClusterSettings
from motifdask.core.process import release_memory
from motifdask.engine import genomes, provenance, resume, tasks
from motifdask.engine.dispatch import Committer, run_stage
from motifdask.engine.plan import Unit, labels_of, plan_units, stage_of, without_columns
from motifdask.engine.redecide import Redecision
from motifdask.engine.target import Target
from motifdask.engine.warmup import compiling
from motifdask.files import locations
from motifdask.formats.inputs.source import Source
from motifdask.kernels.cache import is_compiled
from motifdask.steps.registry import load_step
from motifdask.store import derived
from motifdask.store.folder import RunFolder
from motifdask.store.manifest import STAGING, Manifest, ParameterSet
from motifdask.store.rows import to_frame
from motifdask.store.writer import Writer, open_writer

_log = logging.getLogger("motifdask")
_COMMON = ("parameters", "labels", "datasets", "sequences", "numbers", "matches", "failures", "input_files")


class Plan(NamedTuple):
    """What a job has left to do in a run folder."""

    parameters: list[ParameterSet]
    units: list[Unit]
    redecided: set[int]
    finished: Counter[int]  # by parameter set: the datasets that the run holds
    others: list[str]  # those of them that the job does not name


def make_plan(
    sources: Sequence[Source], wanted: Sequence[ParameterSet], folder: RunFolder, manifest: Manifest | None
) -> Plan:
    """Compare a job with its run folder, whose `manifest` is None if it is new. Changes nothing."""
    wanted = list(map(without_columns, wanted))
    if manifest is None or not manifest.parts:  # With no result to mix with, any job may have the folder.
        units = plan_units(sources, wanted)
        return Plan(list(map(provenance.described, wanted)), units, set(), Counter(), [])
    parameters = resume.reconcile(manifest.parameters, wanted, folder.location)
    changed = resume.redecided(manifest.parameters, parameters, folder.location)
    changed |= provenance.of_other_release(manifest.parameters)
    parameters = resume.versioned(manifest.parameters, parameters, changed)
    finished = folder.scan("_units", manifest.files("_units")).collect()
    units = resume.remaining(plan_units(sources, parameters), finished, folder.location)
    resume.follow_sequences(units, folder.scan("datasets", manifest.files("datasets")))
    resume.require_same_methods(parameters, units, folder.location)
    counts = Counter(dict(finished["params"].value_counts().iter_rows()))
    named = pl.Series([source.name for source in sources], dtype=pl.String)
    others = finished["dataset"].filter(~finished["dataset"].is_in(named.implode())).unique().sort()
    fitted = {variant.params for unit in units for variant in unit.variants}
    parameters = provenance.continued(manifest.parameters, parameters, fitted, changed)
    provenance.require_same_files(manifest.parameters, parameters, folder.location, compared=others.is_empty())
    return Plan(parameters, units, changed, counts, others.to_list())


@genomes.kept()
def execute(
    sources: Sequence[Source], wanted: Sequence[ParameterSet], target: Target, cluster: ClusterSettings
) -> None:
    """Bring the run at `target` up to date with the job. Datasets that fail go to `failures`."""
    folder, plan = target.folder, None
    if target.continued(sources, wanted) is None:  # A job that is refused leaves no folder behind.
        plan = _usable(make_plan(sources, wanted, folder, None))
    with open_writer(folder) as writer:
        replaces = target.overwrite and bool(writer.manifest.parts)
        if target.overwrite:
            writer.start_afresh()
        resume.drop_damaged(folder, writer.manifest)
        if plan is None or writer.manifest.parts:
            plan = _usable(make_plan(sources, wanted, folder, writer.manifest))
        release_memory()  # Of a large table of datasets, the client reads no more.
        writer.sweep()  # Before any write, since the disk may be full of what an earlier attempt left.
        steps = [load_step(name) for name in {unit.step for unit in plan.units}]
        _announce(plan, writer, kernels := {step.kernels for step in steps if step.kernels and cluster.is_local})
        labels = _labels(writer, sources, plan)
        if _is_complete(writer, plan, labels):
            return
        redecision = Redecision(folder, writer.manifest, plan.parameters, plan.redecided)
        committer = Committer(writer)
        # `status` should know of the job while it waits for its workers, unless results would be lost if none came.
        if not (plan.redecided or replaces):
            _begin(committer, plan, labels)
        seconds = redecision.seconds + sum(unit.seconds() for unit in plan.units)
        probe = functools.partial(make_probe, folder, plan.units, cluster)
        # On two workers a lone search gains a little if it finds many motifs, and otherwise loses their start.
        is_serial = len(plan.units) == 1 and steps[0].is_serial and not plan.redecided
        with compiling(kernels), open_runner(cluster, seconds, probe, is_serial) as runner:
            if plan.redecided:
                decide_again(writer, redecision, runner)
            if plan.redecided or replaces:
                _begin(committer, plan, labels)
            stages = [stage_of(plan.parameters, params) for params in range(len(plan.parameters))]
            with genomes.shared(plan.units, folder, runner):
                for stage in range(1 + max(stages)):
                    units = [unit for unit in plan.units if stages[unit.variants[0].params] == stage]
                    run_stage(committer, stage, units, runner)
            release_memory()
            finish(writer, runner)


def finish(writer: Writer, runner: Runner) -> None:
    """Compact the run."""
    steps = [load_step(name) for name in {one.step for one in writer.manifest.parameters}]
    tables = [*_COMMON, *(table for step in steps for table in (*step.fitted, *step.decided))]
    try:
        writer.finish(tables, runner.map)
    except WorkerKilledError:
        _log.info("The workers died while merging the results, perhaps for want of memory. Merging here.")
        writer.finish(tables)


def decide_again(writer: Writer, redecision: Redecision, runner: Runner) -> None:
    """Put fresh decisions in the place of the stored ones. They count from the next commit."""
    writer.manifest.parts = redecision.parts(runner)
    derived.drop_analyses(writer.manifest, redecided=True)


def _usable(plan: Plan) -> Plan:
    """Refuse a job that has no result yet and none of whose datasets can be used."""
    if plan.finished:
        return plan
    first = None
    for unit in (unit for unit in plan.units if unit.parent is None):
        try:
            work = unit.work()
            load_step(unit.step).check(work)
            unit.digest(work)
        except InputError as error:
            first = first or error
        except Exception:  # The task will meet it again, and record it.
            return plan
        else:
            return plan
    count = len({unit.source.name for unit in plan.units})
    raise InputError(str(first) if count == 1 else f"none of the {count} datasets can be used. The first: {first}")


def _announce(plan: Plan, writer: Writer, kernels: set[str]) -> None:
    if plan.finished:
        left = sum(len(unit.variants) for unit in plan.units)
        _log.info("Resuming %s: %d done, %d to do.", writer.folder.location, plan.finished.total(), left)
        if left and writer.manifest.version != __version__:
            _log.warning(
                "motifdask %s began this run, and %s continues it. The column datasets.fitted_by tells them apart.",
                writer.manifest.version,
                __version__,
            )
    if plan.others:
        _log.info(
            "The run keeps %d dataset(s) that this job does not name, such as %r.", len(plan.others), plan.others[0]
        )
    if plan.redecided:
        _log.info("Options of the decision changed: deciding again from the stored results, with no new fit.")
    if not all(map(is_compiled, kernels)):
        _log.info("First run on this machine: compiling the kernels for its processor. This takes some seconds, once.")


def _labels(writer: Writer, sources: Sequence[Source], plan: Plan) -> pl.DataFrame:
    labels = to_frame("labels", list(labels_of(sources, plan.parameters)))
    if plan.others:
        labels = pl.concat([labels, writer.read("labels").filter(pl.col("dataset").is_in(plan.others)).collect()])
    return labels.sort("dataset", "label")


def _is_complete(writer: Writer, plan: Plan, labels: pl.DataFrame) -> bool:
    """Tell whether the run is just what the job would make it, so that its files and its report can stay."""
    manifest = writer.manifest
    return (
        not (plan.units or plan.redecided)
        and manifest.is_finished
        and manifest.planned == plan.finished.total()
        and manifest == writer.folder.manifest()
        and labels.equals(writer.read("labels").collect())
    )


def _begin(committer: Committer, plan: Plan, labels: pl.DataFrame) -> None:
    """Record the job in the manifest. Earlier failures are forgotten: those that the job names are tried again."""
    writer = committer.writer
    writer.set_parameters(plan.parameters)
    writer.replace("labels", labels)
    planned = plan.finished + Counter(variant.params for unit in plan.units for variant in unit.variants)
    writer.manifest.datasets = [planned[params] for params in range(len(plan.parameters))]
    committer.commit(final=True)


def leave_mark(folder: RunFolder) -> str:
    """Write a file by which a worker can tell this run folder from another at the same path, and give its name."""
    mark = f"{STAGING}/session-{uuid.uuid4().hex}"
    folder.write(mark, b"")
    return mark


def make_probe(folder: RunFolder, units: Sequence[Unit], cluster: ClusterSettings) -> Probe:
    """Have each worker look for the run folder and for one input."""
    inputs = (unit.source.location for unit in units if not cluster.is_local)
    # What came through a pipe has no size, and travels with its task.
    sample = next(
        (location for location in inputs if locations.exists(location) and locations.entry(location).size), None
    )
    return functools.partial(tasks.probe, folder, leave_mark(folder), sample)
