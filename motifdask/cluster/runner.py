"""The interface between a pipeline and whatever runs its tasks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, NamedTuple, Protocol, TypeVar

T = TypeVar("T")

TASK_SECONDS = 2.0
_TASKS_A_SECOND, _LAST_TASKS_A_SECOND = 25, 75
"""On a large cluster tasks grow, so that no more than this many finish in a second, and at the end of a job.
The scheduler needs some 5 ms for each: its load, against workers that wait for the last tasks of others."""
_WAITING_CALLS = 2
"""That a second thread may be behind: the memory that they hold, against the first thread's time."""

KILLED = "it killed every worker that tried it (out of memory or time, or a crash)"

Probe = Callable[[], str | None]
"""Runs once in each worker process, and says what keeps it from doing the job, if anything."""

Delegate = Callable[[Callable[[], Any]], int]
"""Has a call made elsewhere or at once, and gives its number, which counts from 0."""


class Lost(NamedTuple):
    """Stands for the result of one item that killed every worker that tried it."""

    item: Any
    cause: str


class WorkerKilledError(Exception):
    """A call of `Runner.map` killed every worker that tried it."""


def do_nothing() -> None:
    """Stand in for a callback."""


class Runner(Protocol):
    """Runs functions. They and their arguments can be pickled, and they may run twice. Threads may share a runner."""

    @property
    def workers(self) -> int:
        """How many tasks can run at once."""

    def map(self, function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
        """Call `function` on each item, and give the results in order."""

    def run(
        self, function: Callable[[list[Any]], T], batches: Iterable[list[Any]], idle: Callable[[], None] = do_nothing
    ) -> Iterator[T | Lost]:
        """Call `function` on each batch, and yield results as they come. `idle` is called when none is coming soon."""

    def delegating(self, function: Callable[[Delegate], T], counted: Callable[[int], None]) -> tuple[T, list[Any]]:
        """Call `function` on a worker, while another makes the calls that it delegates. Gives its result, and theirs.

        If it runs twice, it must delegate the same calls. `counted` is told how many are done.
        """


class InProcess:
    """Runs the tasks one after another in the calling process."""

    workers = 1

    def map(self, function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
        """Call `function` on each item."""
        return [function(item) for item in items]

    def run(
        self, function: Callable[[list[Any]], T], batches: Iterable[list[Any]], idle: Callable[[], None] = do_nothing
    ) -> Iterator[T | Lost]:
        """Call `function` on each batch."""
        for batch in batches:
            idle()
            yield function(batch)

    def delegating(self, function: Callable[[Delegate], T], counted: Callable[[int], None]) -> tuple[T, list[Any]]:
        """Call `function`, and at once each call that it delegates."""
        results = []

        def delegate(call: Callable[[], Any]) -> int:
            results.append(call())
            counted(len(results))
            return len(results) - 1

        return function(delegate), results


class WithThread(InProcess):
    """Makes delegated calls in a second thread. The kernels leave Python's lock to the other meanwhile."""

    def delegating(self, function: Callable[[Delegate], T], counted: Callable[[int], None]) -> tuple[T, list[Any]]:
        """Call `function`, which waits while too many of its calls do."""
        calls, thread = list[Future[Any]](), ThreadPoolExecutor(1)

        def delegate(call: Callable[[], Any]) -> int:
            if len(calls) >= _WAITING_CALLS:
                calls[-_WAITING_CALLS].result()
            calls.append(thread.submit(call))
            counted(len(calls))
            return len(calls) - 1

        try:
            return function(delegate), [one.result() for one in calls]
        finally:
            thread.shutdown(cancel_futures=True)


def pack(items: Sequence[T], seconds: Sequence[float], runner: Runner) -> Iterator[list[T]]:
    """Pack neighbouring `items` into batches of a few seconds, smaller towards the end of the job."""
    left, spent = sum(seconds), 0.0
    batch: list[T] = []
    for item, cost in zip(items, seconds, strict=True):
        batch.append(item)
        spent += cost
        workers = runner.workers  # It changes as workers come and go.
        full = max(TASK_SECONDS, workers / _TASKS_A_SECOND)
        least = max(TASK_SECONDS / 10, workers / _LAST_TASKS_A_SECOND)
        if spent >= (full if isinstance(runner, InProcess) else min(full, max(left / (3 * workers), least))):
            yield batch
            batch, left, spent = [], left - spent, 0.0
    if batch:
        yield batch
