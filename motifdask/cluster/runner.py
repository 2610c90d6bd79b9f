"""The interface between a pipeline and whatever runs its tasks."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from motifdask.core.options.cluster import ClusterSettings

T = TypeVar("T")

_WORTH_A_CLUSTER = 12.0
"""Estimated seconds of work below which starting worker processes does not pay."""
_TASK_SECONDS = 2.0


class Lost(NamedTuple):
    """Stands for the result of one item that killed every worker that tried it."""

    item: Any
    cause: str


class WorkerKilledError(Exception):
    """A call of `Runner.map` killed every worker that tried it."""


class Runner(Protocol):
    """Runs functions. They and their arguments can be pickled, and they may run twice."""

    @property
    def workers(self) -> int:
        """How many tasks can run at once."""

    def map(self, function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
        """Call `function` on each item, and give the results in order."""

    def run(self, function: Callable[[list[Any]], T], batches: Iterable[list[Any]]) -> Iterator[T | Lost]:
        """Call `function` on each batch, and yield results as they come."""


class InProcess:
    """Runs the tasks one after another in the calling process."""

    workers = 1

    def map(self, function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
        """Call `function` on each item."""
        return [function(item) for item in items]

    def run(self, function: Callable[[list[Any]], T], batches: Iterable[list[Any]]) -> Iterator[T | Lost]:
        """Call `function` on each batch."""
        return (function(batch) for batch in batches)


@contextlib.contextmanager
def open_runner(settings: ClusterSettings, seconds: float) -> Iterator[Runner]:
    """Start or join the cluster that `settings` ask for, for about `seconds` of work on one core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = settings.workers or (min(cores, int(seconds / _TASK_SECONDS)) if seconds > _WORTH_A_CLUSTER else 1)
    if not seconds or (settings.scheduler is None and workers == 1):
        yield InProcess()
        return
    from motifdask.cluster.dask import open_dask  # Importing distributed takes half a second.

    with open_dask(settings, workers) as runner:
        yield runner


def pack(items: Sequence[T], seconds: Sequence[float], workers: int) -> Iterator[list[T]]:
    """Pack neighbouring `items` into batches of a few seconds, smaller towards the end of the job."""
    left, spent = sum(seconds), 0.0
    batch: list[T] = []
    for item, cost in zip(items, seconds, strict=True):
        batch.append(item)
        spent += cost
        if spent >= (_TASK_SECONDS if workers == 1 else min(_TASK_SECONDS, max(left / (3 * workers), 0.2))):
            yield batch
            batch, left, spent = [], left - spent, 0.0
    if batch:
        yield batch
