"""Job files, and how far a run has come."""

from typing import Any

import polars as pl

from motifdask.api._launch import complete, sources_for
from motifdask.core.errors import InputError, OptionError
from motifdask.engine import jobs, overview
from motifdask.files import locations
from motifdask.formats.inputs.jobs import Job, read_job
from motifdask.formats.inputs.sources import Source
from motifdask.steps.registry import STEPS
from motifdask.store.folder import RunFolder
from motifdask.store.manifest import ParameterSet


def run(
    job: locations.PathLike,
    output: locations.PathLike | None = None,
    *,
    dry_run: bool = False,
    report: bool | None = None,
    **cluster: Any,
) -> pl.DataFrame:
    """Carry out the job file `job`, store the run in the folder `output`, and return its `motifs` table.

    `output` and the `cluster` settings, such as `workers=4`, replace those in the file. With
    `dry_run` nothing is run or written, and the result has one row for each parameter set: params,
    step, parent, options, datasets, done, remaining, and seconds, a guess of the work on one core.
    """
    parsed = read_job(job, STEPS)
    parameters, settings = jobs.parameter_sets(parsed), jobs.cluster_settings(parsed).updated(cluster)
    settings.check()
    folder = run_location(parsed, output)
    if dry_run:
        return overview.preview(_sources(parsed, parameters), parameters, RunFolder(folder))
    return complete(_sources(parsed, parameters), parameters, folder, settings, report).table("motifs").collect()


def status(run: locations.PathLike) -> pl.DataFrame:
    """Count the datasets of `run` that are done, failed and remaining, also while it is being written.

    There is one row for each parameter set. `running` says whether a process is writing to the run.
    """
    return overview.status(RunFolder(locations.locate(run)))


def run_location(job: Job, output: locations.PathLike | None) -> str:
    """Give the place of the job's run folder."""
    if output is not None:
        return locations.locate(output)
    if job.output is None:
        raise OptionError(f'{job.location} names no run folder. Add a line output = "run" at its top, or give -o RUN.')
    return job.output


def _sources(job: Job, parameters: list[ParameterSet]) -> list[Source]:
    if not job.inputs:
        raise InputError(f'{job.location} names no input. Add a line such as inputs = ["datasets/"] at its top.')
    return sources_for([location for pattern in job.inputs for location in locations.matching(pattern)], parameters)
