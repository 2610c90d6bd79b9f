"""Whether a job runs in the calling process or on Dask, and on how many workers."""

import contextlib
from collections.abc import Callable, Iterator

from motifdask.cluster.runner import TASK_SECONDS, InProcess, Probe, Runner
from motifdask.core.options.cluster import ClusterSettings

_WORTH_A_CLUSTER = 12.0
"""Estimated seconds of work below which starting worker processes does not pay."""


@contextlib.contextmanager
def open_runner(
    settings: ClusterSettings, seconds: float, make_probe: Callable[[], Probe], is_serial: bool = False
) -> Iterator[Runner]:
    """Start or join the cluster that `settings` ask for, for about `seconds` of work on one core.

    Work that `is_serial` gets workers only if they ask for some.
    """
    workers = settings.workers or (1 if is_serial else _workers_for(seconds))
    if not seconds or (settings.is_local and workers == 1):
        yield InProcess()
        return
    from motifdask.cluster.launch import open_dask

    with open_dask(settings, workers, make_probe()) as runner:
        yield runner


def _workers_for(seconds: float) -> int:
    if seconds <= _WORTH_A_CLUSTER:
        return 1
    from motifdask.cluster.resources import most_workers

    return min(most_workers(), int(seconds / TASK_SECONDS))
