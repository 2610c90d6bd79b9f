"""A client's connection to its scheduler. Every wait on it ends, with a result or with a ClusterError."""

import asyncio
import functools
import logging
import pickle
import queue
import time
import uuid
from collections.abc import Callable, Coroutine
from typing import Any

from motifdask import __version__
from motifdask.cluster.runner import Probe
from motifdask.core.errors import ClusterError

_log = logging.getLogger("motifdask")
_TICK = 0.25
_NOTICE_AFTER = 10.0
_RESUME = "Finished work is kept, and the same command resumes it."


class Connection:
    """Sends calls to the cluster and collects their answers.

    All talk with the scheduler happens on the client's event loop. The calling thread waits only on a queue.
    """

    def __init__(self, client: Any, probe: Probe, patience: float, tend: Callable[[], None]) -> None:
        """Use a connected `client`. `tend` is called now and then, to replace workers that have died."""
        self._client, self._patience, self._tend = client, patience, tend
        self._address = client.scheduler.address
        self._call = functools.partial(_entry_point(), __version__, uuid.uuid4().hex)
        self._probe = pickle.dumps(probe)
        self._answers: queue.SimpleQueue[tuple[str, Any, BaseException | None]] = queue.SimpleQueue()
        self.threads = 0  # of the workers that are taking tasks
        self._most_threads = 0
        self._silent = self._idle = 0.0  # seconds waited since the scheduler last answered, and last had a worker
        self._waiting: set[asyncio.Task[None]] = set()
        client.loop.add_callback(self._start, self._watch)

    @property
    def backlog(self) -> bool:
        """Whether an answer is waiting."""
        return not self._answers.empty()

    def send(self, function: Callable[[Any], Any], item: Any) -> str:
        """Have a worker call `function` on `item`. Gives the key of the answer."""
        key = f"motifdask-{uuid.uuid4().hex}"
        # As bytes, the call means nothing to the scheduler, which therefore needs no motifdask.
        payload = pickle.dumps((function, item))
        self._client.loop.add_callback(
            self._start, self._await, key, functools.partial(self._call, self._probe, payload)
        )
        return key

    def receive(self) -> tuple[str, Any, BaseException | None] | None:
        """Give the key of an answer, its value and its error; or None after a moment without one."""
        self._tend()
        try:
            key, value, error = self._answers.get(timeout=_TICK)
        except queue.Empty:
            self._waited(_TICK)
            return None
        if isinstance(error, ClusterError):
            raise error
        if isinstance(value, str):
            raise ClusterError(value)
        return key, None if error else pickle.loads(value), error

    def await_worker(self) -> None:
        """Return once the cluster has a worker."""
        while not self.threads:
            self._tend()
            time.sleep(_TICK / 10)
            self._waited(_TICK / 10)

    def withdraw(self) -> None:
        """Stop watching and give up unanswered calls, so that a client that stays open keeps nothing of ours."""
        if self._client.status == "running":
            self._client.loop.add_callback(self._cancel)

    def _cancel(self) -> None:
        for task in self._waiting:
            task.cancel()

    def _start(self, function: Callable[..., Coroutine[Any, Any, None]], *arguments: Any) -> None:
        task = asyncio.create_task(function(*arguments))
        self._waiting.add(task)
        task.add_done_callback(self._waiting.discard)

    def _waited(self, seconds: float) -> None:
        """Count time by waits and not by the clock, so that a suspended client blames no one."""
        self._silent += seconds
        before, self._idle = self._idle, 0.0 if self.threads else self._idle + seconds
        if self._client.status != "running":
            raise self._lost()
        if self._silent > max(self._patience, 2.0):
            raise ClusterError(f"the scheduler at {self._address} has not answered for {self._patience:g} s. {_RESUME}")
        if before <= _NOTICE_AFTER < self._idle < self._patience:
            _log.info("Waiting up to %g s for a worker to join %s.", self._patience, self._address)
        if self._idle > self._patience:
            what = "all workers were lost, and none came back to" if self._most_threads else "no worker joined"
            raise ClusterError(
                f"{what} the scheduler at {self._address} within {self._patience:g} s (--wait sets this). {_RESUME}"
            )

    def _lost(self) -> ClusterError:
        return ClusterError(f"the connection to the scheduler at {self._address} was lost. {_RESUME}")

    async def _await(self, key: str, call: Callable[[], Any]) -> None:
        try:
            self._answers.put((key, await self._client.submit(call, key=key), None))
        except BaseException as error:
            cancelled = type(error).__name__.endswith("CancelledError") or self._client.status != "running"
            self._answers.put((key, None, self._lost() if cancelled else error))

    async def _watch(self) -> None:
        while self._client.status == "running":
            try:
                self.threads = await self._count_threads()
            except OSError:
                pass  # `_waited` notices if this lasts.
            else:
                self._silent, self._most_threads = 0.0, max(self._most_threads, self.threads)
            await asyncio.sleep(2 * _TICK if self.threads else _TICK / 5)

    async def _count_threads(self) -> int:
        """A worker that has paused for want of memory counts only while it still works on a task."""
        scheduler = self._client.scheduler
        if threads := sum((await scheduler.ncores_running()).values()):
            return int(threads)
        workers = (await scheduler.identity(n_workers=-1))["workers"].values()
        return sum(worker["metrics"].get("task_counts", {}).get("executing", 0) for worker in workers)


def _entry_point() -> Callable[..., bytes | str]:
    """Make the function that workers run. It is local so that it travels as code, even to one without motifdask."""

    def call(version: str, session: str, probe: bytes, payload: bytes) -> bytes | str:
        """Give the pickled result, or else the reason why this worker is of no use."""
        import pickle
        import socket
        import sys

        worker = f"a worker on {socket.gethostname()} ({sys.executable})"
        try:
            import motifdask
        except ImportError as error:
            return f"{worker} cannot import motifdask: {error}. Install motifdask {version} for every worker."
        if (theirs := getattr(motifdask, "__version__", "of an unknown version")) != version:
            return f"{worker} has motifdask {theirs}, and this is {version}. Install the same version everywhere."
        try:
            from motifdask.cluster.worker import fit_for

            if session not in fit_for and (problem := pickle.loads(probe)()):
                return f"{worker} {problem}"
            fit_for.add(session)
            function, item = pickle.loads(payload)
        except (ImportError, AttributeError) as error:
            return f"{worker} has an incomplete or different motifdask: {error}"
        return pickle.dumps(function(item))

    return call
