"""Whether a job runs in the calling process or on Dask, and on how many workers."""

import contextlib
from collections.abc import Callable, Iterator

from motifdask.cluster.runner import TASK_SECONDS, InProcess, Probe, Runner
from motifdask.core.options.cluster import ClusterSettings

_WORTH_A_CLUSTER = 12.0
"""Estimated seconds of work below which starting worker processes does not pay."""


@contextlib.contextmanager
def open_runner(settings: ClusterSettings, seconds: float, make_probe: Callable[[], Probe]) -> Iterator[Runner]:
    """Start or join the cluster that `settings` ask for, for about `seconds` of work on one core."""
    workers = settings.workers or (min(_cores(), int(seconds / TASK_SECONDS)) if seconds > _WORTH_A_CLUSTER else 1)
    if not seconds or (settings.is_local and workers == 1):
        yield InProcess()
        return
    from motifdask.cluster.launch import open_dask

    with open_dask(settings, workers, make_probe()) as runner:
        yield runner


def _cores() -> int:
    """Count the cores that we may use: a batch system or a container can grant fewer than the machine has."""
    from dask.system import CPU_COUNT

    return int(CPU_COUNT)
