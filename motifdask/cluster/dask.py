"""Tasks on dask.distributed."""

import contextlib
import itertools
import logging
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import dask
import distributed

from motifdask.cluster.runner import Lost, WorkerKilledError
from motifdask.core.errors import ClusterError
from motifdask.core.options.cluster import ClusterSettings

T = TypeVar("T")

_LOOPBACK = "127.0.0.1"
_IN_FLIGHT = 2
"""Tasks submitted for each worker thread."""
# Dask caps the threads of BLAS, but not those of Polars or numba.
_ONE_THREAD = dict.fromkeys(("POLARS_MAX_THREADS", "NUMBA_NUM_THREADS"), "1")


class DaskRunner:
    """Runs tasks through a client."""

    def __init__(self, client: Any) -> None:
        """Use `client`, which already has workers."""
        self.client = client

    @property
    def workers(self) -> int:
        """How many tasks can run at once."""
        return max(int(sum(self.client.nthreads().values())), 1)

    def map(self, function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
        """Call `function` on each item, and give the results in order."""
        try:
            return list(self.client.gather([self._submit(function, item) for item in items]))
        except distributed.KilledWorker:
            raise WorkerKilledError from None

    def run(self, function: Callable[[list[Any]], T], batches: Iterable[list[Any]]) -> Iterator[T | Lost]:
        """Keep a bounded number of batches in flight. Halve one that kills workers, to find the item."""
        halves: deque[list[Any]] = deque()
        running: dict[Any, list[Any]] = {}
        waiting = iter(batches)
        while True:
            room = _IN_FLIGHT * self.workers - len(running)
            retried = [halves.popleft() for _ in range(min(len(halves), max(room, 0)))]
            for batch in [*retried, *itertools.islice(waiting, max(room - len(retried), 0))]:
                running[self._submit(function, batch)] = batch
            if not running:
                return
            with self.client.as_current():
                done = distributed.wait(list(running), return_when="FIRST_COMPLETED").done
            for future in done:
                batch = running.pop(future)
                try:
                    yield future.result()
                except distributed.KilledWorker:
                    if len(batch) == 1:
                        yield Lost(batch[0], "it killed every worker that tried it")
                    else:
                        halves += [batch[: len(batch) // 2], batch[len(batch) // 2 :]]

    def _submit(self, function: Callable[[Any], Any], item: Any) -> Any:
        return self.client.submit(_Call(function, item), key=f"motifdask-{uuid.uuid4().hex}")


class _Call:
    """Hides an argument from Dask, which would search it for keys and rebuild its dataclasses."""

    def __init__(self, function: Callable[[Any], Any], item: Any) -> None:
        self.function, self.item = function, item

    def __call__(self) -> Any:
        return self.function(self.item)


@contextlib.contextmanager
def open_dask(settings: ClusterSettings, workers: int) -> Iterator[DaskRunner]:
    """Join the scheduler that `settings` name, or start `workers` processes on loopback."""
    with contextlib.ExitStack() as stack:
        address: Any = settings.scheduler
        if address is None:
            environment = dask.config.get("distributed.nanny.pre-spawn-environ") | _ONE_THREAD
            config = {
                "distributed.nanny.pre-spawn-environ": environment,
                "distributed.worker.multiprocessing-method": "spawn",
                "distributed.worker.profile.enabled": False,
            }
            stack.enter_context(dask.config.set(config))
            address = stack.enter_context(_local_cluster(workers))
        try:
            client = stack.enter_context(distributed.Client(address, set_as_default=False, timeout=20))
            client.wait_for_workers(1, timeout=60)
        except (OSError, ValueError) as error:
            raise ClusterError(f"cannot use the Dask scheduler at {address}: {error}") from None
        yield DaskRunner(client)


def _local_cluster(workers: int) -> Any:
    # Without these addresses the HTTP servers of scheduler and workers listen on every interface.
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=_LOOPBACK,
        dashboard_address=f"{_LOOPBACK}:0",
        worker_dashboard_address=f"{_LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    )
