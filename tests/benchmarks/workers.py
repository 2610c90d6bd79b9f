"""Measure how busy we keep simulated workers: python -m tests.benchmarks.workers [--workers 1000]

The client and the scheduler are real, and share one process, with TLS, as they do with a batch system. So are Dask's
workers, but a hundred share a process, and their tasks sleep and write nothing. A dataset sleeps between half and
one and a half times its guess of 0.5 s.

Efficiency is the datasets' time over the workers' time, from packing the first task to the last commit. Waiting for
the workers to join, planning and the last merge are left out: tests.benchmarks.million has the last two.
The milliseconds are processor time, and Dask's include the workers' heartbeats.
"""

import contextlib
import os
import resource
import shlex
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import click
import numpy as np

from motifdask.cluster.launch import open_dask
from motifdask.core.options.cluster import ClusterSettings
from motifdask.engine.dispatch import Committer, run_stage
from motifdask.engine.plan import Unit, parameter_set, plan_units
from motifdask.formats.inputs.source import Source
from motifdask.store.folder import RunFolder
from motifdask.store.writer import open_writer
from tests.benchmarks.sleeping_workers import DATASET_SECONDS
from tests.cluster.lab import ROOT, until

IN_A_JOB = 100
STAND_INS = {
    "sbatch": 'sed "s/^.* -m distributed/exec &/" "$1" > "$1.run"\nbash "$1.run" >/dev/null 2>&1 &\necho $!',
    "scancel": 'kill -9 "$1"',
    "squeue": "exit 1",
}


class CountingCommitter(Committer):
    tasks = 0

    def add(self, *given, **named):
        self.tasks += 1
        super().add(*given, **named)


@contextlib.contextmanager
def simulated_cluster(folder, workers):
    """Give a runner once all its workers have joined."""
    for name, text in STAND_INS.items():
        (folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / name).chmod(0o755)
    os.environ.update(PATH=f"{folder}:{os.environ['PATH']}", PYTHONPATH=str(ROOT), DASK_TEMPORARY_DIRECTORY=str(folder))
    python = f"{shlex.quote(sys.executable)} -m tests.benchmarks.sleeping_workers"
    options = {"cores": min(workers, IN_A_JOB), "python": python, "shared_temp_directory": str(folder)}
    settings = ClusterSettings(workers=workers, jobqueue="slurm", listen="127.0.0.1", jobqueue_options=options)
    with open_dask(settings, workers, str) as runner:
        with mock.patch.dict(runner._demands, {None: workers}):  # Or the jobs would be released for want of work.
            until(lambda: runner._connection.threads == workers, 900)
        yield runner


@click.command(help=__doc__)
@click.option("--workers", default=100, show_default=True, help=f"Beyond {IN_A_JOB}, a multiple of that.")
@click.option("--seconds", default=120.0, show_default=True, help="Of work for each worker.")
def main(workers, seconds):
    count = round(workers * seconds / DATASET_SECONDS)
    milliseconds = np.random.default_rng(0).integers(500 * DATASET_SECONDS, 1500 * DATASET_SECONDS, count).tolist()
    sources = [Source(f"set{k:07}", f"/datasets/set{k:07}.fa", size) for k, size in enumerate(milliseconds)]
    units = plan_units(sources, [parameter_set("discover", {})])
    Unit.seconds = lambda _: DATASET_SECONDS
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        writer = stack.enter_context(open_writer(RunFolder(str(folder / "run"))))
        runner = stack.enter_context(simulated_cluster(folder, workers))
        committer = CountingCommitter(writer)
        before = np.array([time.perf_counter(), time.process_time(), time.thread_time()])
        run_stage(committer, 0, units, runner)
        wall, processor, engine = [time.perf_counter(), time.process_time(), time.thread_time()] - before
    if sum(part.units for part in writer.manifest.parts) != count:
        raise click.ClickException("datasets were lost")
    tasks, memory = committer.tasks, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print("| workers | datasets | tasks | s | efficiency | ms a task: engine | Dask's client and scheduler | MB |")
    print("|---|---|---|---|---|---|---|---|")
    print(
        f"| {workers:,} | {count:,} | {tasks:,} | {wall:.1f} | {sum(milliseconds) / 1000 / workers / wall:.1%} "
        f"| {1000 * engine / tasks:.1f} | {1000 * (processor - engine) / tasks:.1f} | {memory:.0f} |"
    )


if __name__ == "__main__":
    main()
