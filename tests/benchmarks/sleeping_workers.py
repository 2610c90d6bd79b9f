"""Stands for Python in a batch job's script: runs all workers of the job in one process, and their tasks only sleep."""

import argparse
import asyncio
import logging
import time
import uuid

import dask
import distributed

from motifdask.engine import tasks
from motifdask.store.compaction import Merge, Merged
from motifdask.store.manifest import Part

DATASET_SECONDS, MERGE_SECONDS = 0.5, 0.2
TABLES = ("candidates", "decisions", "selections", "motifs", "sites", "sequences", "datasets", "_units")


def part(first, last, units):
    """Describe files as a task of `discover` does. None is written."""
    files = {table: f"_staging/{table}-v2-{uuid.uuid4().hex[:16]}.parquet" for table in TABLES}
    return Part(0, first, last, units, 20_000 * units, files)


def perform(fitting, runner, advance, batch):
    if isinstance(merge := batch[0], Merge):
        time.sleep(MERGE_SECONDS)
        return Merged(merge, part(merge.first, merge.last, sum(one.units for one in merge.parts)))
    time.sleep(sum(unit.source.size for unit in batch) / 1000)
    return tasks.Outcome(part(batch[0].source.name, batch[-1].source.name, len(batch)), [])


async def serve(given):
    keys = {"tls_ca_file": given.tls_ca_file, "tls_worker_cert": given.tls_cert, "tls_worker_key": given.tls_key}
    options = {"nthreads": 1, "memory_limit": 0, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    options |= {"protocol": "tls", "security": distributed.Security(require_encryption=True, **keys)}
    for number in range(given.nworkers):
        worker = await distributed.Worker(given.scheduler, name=f"{given.name}-{number}", **options)
    await worker.finished()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(allow_abbrev=False)
    for name in ("-m", "scheduler", "--name", "--tls-ca-file", "--tls-cert", "--tls-key"):
        parser.add_argument(name)
    parser.add_argument("--nworkers", type=int, default=1)
    tasks.perform = perform
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    # A worker's watch on itself would use up this machine, and costs the scheduler nothing. Heartbeats stay.
    rare = {f"distributed.admin.{name}.interval": "1h" for name in ("tick", "system-monitor")}
    dask.config.set(rare | {"distributed.worker.profile.enabled": False})
    asyncio.run(serve(parser.parse_known_args()[0]))
