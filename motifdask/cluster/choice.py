"""Whether a job runs in the calling process or on Dask, and on how many workers."""

import contextlib
from collections.abc import Callable, Iterator

from motifdask.cluster import resources
from motifdask.cluster.runner import TASK_SECONDS, InProcess, Probe, Runner, WithThread
from motifdask.core.options.cluster import ClusterSettings

_WORTH_A_CLUSTER = 12.0
"""Estimated seconds of work below which starting worker processes does not pay."""
_WORTH_A_THREAD = 1.0
"""And below which two threads mostly wait for Python's lock."""


@contextlib.contextmanager
def open_runner(
    settings: ClusterSettings, seconds: float, make_probe: Callable[[], Probe], is_serial: bool = False
) -> Iterator[Runner]:
    """Start or join the cluster that `settings` ask for, for about `seconds` of work on one core.

    Work that `is_serial` gets workers only if they ask for some, and otherwise a second thread if that pays.
    """
    workers = settings.workers or (1 if is_serial else _workers_for(seconds))
    if not seconds or (settings.is_local and workers == 1):
        has_thread = is_serial and not settings.workers and seconds > _WORTH_A_THREAD and resources.cores() > 1
        yield WithThread() if has_thread else InProcess()
        return
    from motifdask.cluster.launch import open_dask

    with open_dask(settings, workers, make_probe()) as runner:
        yield runner


def _workers_for(seconds: float) -> int:
    return 1 if seconds <= _WORTH_A_CLUSTER else min(resources.most_workers(), int(seconds / TASK_SECONDS))
