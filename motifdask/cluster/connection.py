"""A client's connection to its scheduler. Every wait on it ends, with a result or with a ClusterError."""

import asyncio
import contextlib
import functools
import inspect
import itertools
import logging
import pickle
import queue
import sys
import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable, Coroutine, Iterator, Sequence
from typing import Any

from motifdask import __version__
from motifdask.cluster import entry, messages
from motifdask.cluster.runner import Probe
from motifdask.core.errors import ClusterError

Answer = tuple[str, Any, BaseException | None]
"""The key of a call, its value and its error."""
Answers = queue.SimpleQueue[Answer]

PYTHON = "{}.{}".format(*sys.version_info)

_log = logging.getLogger("motifdask")
_TICK = 0.25
_NOTICE_AFTER = 10.0
_FETCH_SECONDS = 60.0
"""The longest that a finished result may stay out of reach: a busy network against a silent hang."""
SILENT_SECONDS = 45.0
"""A worker with no heartbeat for so long is given up: a stalled run against a node that only swaps for a while."""
_LOOKS = 9
"""At the workers, in that time."""
_RESUME = "Finished work is kept, and the same command resumes it."


class Connection:
    """Sends calls to the cluster and collects their answers, for any number of threads.

    All talk with the scheduler happens on the client's event loop. A calling thread waits only on its own queue.
    """

    def __init__(
        self,
        client: Any,
        probe: Probe,
        patience: float,
        check_workers: Callable[[], None],
        end_worker: Callable[[str], None] = lambda name: None,
    ) -> None:
        """Use a connected `client`.

        `check_workers` is called now and then, to replace workers that have died. `end_worker` gets the name of a
        worker that was given up.
        """
        self._end_worker = end_worker
        self._client, self._patience, self._check_workers = client, patience, check_workers
        self._address = client.scheduler.address
        self._entry = inspect.getsource(entry)
        self._session = uuid.uuid4().hex
        self._numbers = itertools.count(10**12 - 1, -1)  # Of tasks sent together, Dask starts the greatest key first.
        self._arguments = (PYTHON, __version__, self._session, pickle.dumps(probe))
        self.threads = 0  # of the workers that are taking tasks
        self.unanswered: set[str] = set()
        self._most_threads = 0
        self._silent = self._idle = 0.0  # seconds waited since the scheduler last answered, and last had a worker
        self._checked, self._checking = time.monotonic(), threading.Lock()
        self._failure = ""
        self._waiting: set[asyncio.Task[None]] = set()
        client.loop.add_callback(self._start, self._watch)
        client.loop.add_callback(self._start, self._watch_results)
        client.loop.add_callback(self._start, self._watch_heartbeats)

    def send(self, function: bytes, items: Sequence[Any], answers: Answers, *, urgent: bool) -> list[str]:
        """Have workers call the pickled `function` on each of `items`, before all other calls if it is `urgent`.

        Gives the keys of the answers, which go to `answers`.
        """
        if self._failure:
            raise ClusterError(self._failure)
        tasks = {}
        for item in items:
            key = f"motifdask-{next(self._numbers):012}{self._session}"
            # As text and bytes, the call means nothing to the scheduler, which therefore needs no motifdask.
            names = {"entry": self._entry, "arguments": (*self._arguments, function, pickle.dumps(item))}
            tasks[key] = _queued_task(key, functools.partial(eval, "exec(entry) or call(*arguments)", names))
        self.unanswered.update(tasks)
        self._client.loop.add_callback(self._submit, tasks, answers, urgent)
        return list(tasks)

    def receive(self, answers: Answers) -> Answer | None:
        """Give the next of `answers`, or None after a moment without one."""
        self._check()
        try:
            key, value, error = answers.get(timeout=_TICK)
        except queue.Empty:
            return None
        self._silent = 0.0
        if isinstance(error, ClusterError):
            raise error
        if isinstance(value, str):
            raise ClusterError(value)
        return key, None if error else pickle.loads(value), error

    @contextlib.contextmanager
    def listening(self, answers: Answers) -> Iterator[str]:
        """Give the name of a queue for `messages.send`. What is pickled into it goes to `answers`, under that name."""
        name, opened, client = f"motifdask-{uuid.uuid4().hex}", threading.Event(), self._client

        async def listen() -> None:
            try:
                await messages.receive(client, name, opened.set, lambda message: answers.put((name, message, None)))
            except OSError:
                self._failure = self._failure or str(self._lost())

        client.loop.add_callback(listen)
        try:
            while not opened.wait(_TICK):
                self._check()
            yield name
        finally:
            client.loop.add_callback(messages.close, client, name)

    def await_worker(self) -> None:
        """Return once the cluster has a worker."""
        while not self.threads:
            self._check()
            time.sleep(_TICK / 10)

    def withdraw(self) -> None:
        """End every thread's wait and give up unanswered calls, so that a client that stays open keeps none."""
        with self._checking:
            self._failure = self._failure or "the run has stopped"
        if self._client.status == "running":
            self._client.loop.add_callback(self._cancel)

    def _cancel(self) -> None:
        for task in self._waiting:
            task.cancel()

    def _start(self, function: Callable[..., Coroutine[Any, Any, None]], *arguments: Any) -> None:
        task = asyncio.create_task(function(*arguments))
        self._waiting.add(task)
        task.add_done_callback(self._waiting.discard)

    def _check(self) -> None:
        """Raise ClusterError, in every thread, once the cluster is past hope."""
        with self._checking:
            if self._failure:
                raise ClusterError(self._failure)
            before, self._checked = self._checked, time.monotonic()
            try:
                self._check_workers()
                self._waited(min(self._checked - before, 2 * _TICK))  # A suspended client blames no one.
            except ClusterError as error:
                self._failure = str(error)
                raise

    def _waited(self, seconds: float) -> None:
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

    def _submit(self, tasks: dict[str, Any], answers: Answers, urgent: bool) -> None:
        try:
            futures = self._client.get(tasks, list(tasks), sync=False, priority=int(urgent), fifo_timeout=0)
        except Exception as error:
            for key in tasks:
                self._fail(key, error, answers)
        else:
            for future in futures:
                self._start(self._await, future, answers)

    async def _await(self, future: Any, answers: Answers) -> None:
        try:
            value = await self._client.gather(future, direct=False)
        except BaseException as error:
            self._fail(future.key, error, answers)
        else:
            self.unanswered.discard(future.key)
            answers.put((future.key, value, None))

    def _fail(self, key: str, error: BaseException, answers: Answers) -> None:
        cancelled = type(error).__name__.endswith("CancelledError") or self._client.status != "running"
        self.unanswered.discard(key)
        answers.put((key, None, self._lost() if cancelled else error))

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
        """A worker that has paused for want of memory, or is retiring, counts only while it still works on a task."""
        if threads := sum((await self._client.scheduler.ncores_running()).values()):
            return int(threads)
        workers = (await self._workers()).values()
        return sum(worker["metrics"].get("task_counts", {}).get("executing", 0) for worker in workers)

    async def _workers(self) -> dict[str, Any]:
        return dict((await self._client.scheduler.identity(n_workers=-1))["workers"])

    async def _watch_heartbeats(self) -> None:
        """Notice a worker that is frozen, or whose node is. Dask would wait for five to ten minutes.

        Looks are counted and not seconds, so that the time in which the client or the scheduler was suspended is not.
        """
        silent = Counter[tuple[str, float]]()  # by address and last heartbeat
        while self._client.status == "running":
            await asyncio.sleep(SILENT_SECONDS / _LOOKS)
            with contextlib.suppress(OSError):
                workers = await self._workers()
                beats = [(address, worker["last_seen"]) for address, worker in workers.items()]
                silent = Counter({beat: silent[beat] + 1 for beat in beats})
                for (address, _), looks in silent.items():
                    if looks > _LOOKS and await self._holds_calls(address):
                        await self._give_up(address, str(workers[address]["name"]))

    async def _holds_calls(self, address: str) -> bool:
        """Tell whether the worker has a task or a result of ours. If not, it is the affair of the cluster's owner."""
        scheduler = self._client.scheduler
        with contextlib.suppress(KeyError):  # It has just left.
            held = [await ask(workers=[address]) for ask in (scheduler.processing, scheduler.has_what)]
            return any(key in self.unanswered for keys in held for key in keys[address])
        return False

    async def _give_up(self, address: str, name: str) -> None:
        worker = address if name == address else f"{name} at {address}"
        _log.warning("The worker %s has been silent for %g s. Its tasks go to the others.", worker, SILENT_SECONDS)
        await self._client.scheduler.unregister(address=address, stimulus_id=f"motifdask-silent-{time.time()}")
        self._end_worker(name)

    async def _watch_results(self) -> None:
        """Notice a worker that takes tasks and cannot be called back for their results. Dask would try for ever."""
        seconds = max(min(self._patience, _FETCH_SECONDS), 4.0)
        before: set[tuple[str, str]] = set()
        while self._client.status == "running":
            await asyncio.sleep(seconds / 4)
            with contextlib.suppress(OSError):
                holders = await self._client.scheduler.who_has(keys=list(self.unanswered))
                held = {(key, worker) for key, workers in holders.items() for worker in workers}
                late = {worker for _, worker in held & before}
                for problem in filter(None, await asyncio.gather(*(self._unreachable(one, seconds) for one in late))):
                    self._failure = problem
                before = held

    async def _unreachable(self, address: str, seconds: float) -> str | None:
        """Describe a worker that keeps calling and does not answer. `_watch_heartbeats` sees to one that is frozen."""
        with contextlib.suppress(TimeoutError):
            call = self._client.scheduler.broadcast(msg={"op": "identity"}, workers=[address], on_error="ignore")
            if await asyncio.wait_for(call, seconds / 4):
                return None
        first = (await self._workers()).get(address)
        await asyncio.sleep(seconds / 4)
        last = (await self._workers()).get(address)
        if not first or not last or first["last_seen"] == last["last_seen"]:
            return None
        return (
            f"results cannot be fetched from the worker {last['name']}: the scheduler at {self._address} cannot "
            f"reach it at {address}. Give the workers an interface that it can reach, and check the firewall. {_RESUME}"
        )


def _queued_task(key: str, call: Callable[[], Any]) -> Any:
    """Make a task that waits on the scheduler until a worker is free.

    Dask does that for those that it takes to load data. It deals out others at once, and beyond 20 workers blindly.
    """
    from dask.task_spec import Task

    task = Task(key, call)
    with contextlib.suppress(AttributeError):  # Without these private marks, a large cluster is only slower.
        task._data_producer = True
        task._token = key  # Or Dask would hash all that the task carries.
    return task
