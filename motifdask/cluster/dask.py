"""Tasks on dask.distributed: a bounded number in flight, and a search for the item that kills workers."""

import functools
import itertools
import math
import pickle
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

import distributed

from motifdask.cluster import messages
from motifdask.cluster.connection import Answers, Connection
from motifdask.cluster.runner import KILLED, Delegate, Lost, WorkerKilledError, do_nothing

T = TypeVar("T")

_IN_FLIGHT = 2
"""Tasks that one call submits for each worker thread."""
_SENT_AT_ONCE = 32
"""Tasks in a message to the scheduler, which costs as much as several tasks: that against a quick start."""
_PIECES = 8
"""A batch that was on a worker when it died is cut into this many."""
_DEATHS = 3
"""Deaths of workers that make an item a suspect. Fewer would let two time limits stop the cluster for its trial."""


class _Batch(NamedTuple):
    items: list[Any]
    deaths: int = 0


class _Call(NamedTuple):
    function: bytes
    urgent: bool = False
    idle: Callable[[], None] = do_nothing


class DaskRunner:
    """Runs tasks through a connection to a scheduler. Several threads may use it at once."""

    def __init__(self, connection: Connection, expected: int, trials: int) -> None:
        """Plan for at least `expected` workers. An item is lost when it has failed `trials` times on its own."""
        self._connection, self._expected, self._trials = connection, expected, trials
        self._sending = threading.RLock()  # held for the whole trial of a suspect
        self._demands: dict[Answers, float] = {}

    @property
    def workers(self) -> int:
        """How many tasks can run at once."""
        return max(self._connection.threads, self._expected)

    def demand(self) -> float:
        """Count the tasks that are left. That is infinity until the last of them is known."""
        return sum(self._demands.copy().values())

    def map(self, function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
        """Call `function` on each item, and give the results in order."""
        results: dict[int, T] = {}
        call = _Call(pickle.dumps(functools.partial(_numbered, function)), urgent=True)  # A whole fit may wait for it.
        for result in self._run(call, ([pair] for pair in enumerate(items))):
            if isinstance(result, Lost):
                raise WorkerKilledError
            results[result[0]] = result[1]
        return [results[number] for number in range(len(items))]

    def run(
        self, function: Callable[[list[Any]], T], batches: Iterable[list[Any]], idle: Callable[[], None] = do_nothing
    ) -> Iterator[T | Lost]:
        """Call `function` on each batch, and yield results as they come.

        A dying worker takes all its tasks with it, and most deaths are no item's fault. So its tasks go back among
        the others, and an item is blamed only once it has also been tried with nothing else in flight.
        """
        return self._run(_Call(pickle.dumps(function), idle=idle), batches)

    def delegating(self, function: Callable[[Delegate], T], counted: Callable[[int], None]) -> tuple[T, list[Any]]:
        """Call `function` on a worker, and meanwhile the calls that it delegates.

        These go out one at a time. Dask then keeps to one worker, and only that one loads what they need.
        """
        calls, results, thread = Answers(), list[Any](), ThreadPoolExecutor(1)
        with self._connection.listening(calls) as queue:
            task = thread.submit(self.map, functools.partial(_delegating, function), [queue])
            task.add_done_callback(lambda _: calls.put((queue, pickle.dumps(None), None)))
            thread.shutdown(wait=False)
            while not task.done() or len(results) < task.result()[0][1]:
                _, message, _ = self._connection.receive(calls) or (queue, None, None)
                if message and message[0] == len(results):  # A task that is tried again starts from 0.
                    results += self.map(_called, [message[1]])
                    counted(len(results))
        return task.result()[0][0], results

    def _run(self, call: _Call, batches: Iterable[list[Any]]) -> Iterator[Any]:
        suspects: list[Any] = []
        yield from self._drive(call, map(_Batch, batches), suspects)
        for item in suspects:
            yield self._try_alone(call, item)

    def _try_alone(self, call: _Call, item: Any) -> Any:
        with self._sending:
            while self._connection.unanswered:
                self._connection.receive(Answers())
            for _ in range(self._trials):
                if results := list(self._drive(call, iter([_Batch([item], _DEATHS)]), [])):
                    return results[0]
        return Lost(item, KILLED)

    def _drive(self, call: _Call, fresh: Iterator[_Batch], suspects: list[Any]) -> Iterator[Any]:
        answers, unsent = Answers(), math.inf
        pieces: deque[_Batch] = deque()
        running: dict[str, _Batch] = {}
        try:
            while True:
                threads = max(self._connection.threads, 1)
                count = min(-(-threads // 4), _SENT_AT_ONCE)  # So most of the scheduler's queue always stays.
                while len(running) + count <= _IN_FLIGHT * threads:
                    some = [pieces.popleft() for _ in range(min(count, len(pieces)))]
                    some += itertools.islice(fresh, count - len(some))
                    running |= self._send(call, some, answers)
                    if len(some) < count:
                        unsent = 0
                        break
                if not running:
                    return
                self._demands[answers] = len(running) + len(pieces) + unsent
                if (answer := self._connection.receive(answers)) is None:
                    call.idle()
                    continue
                key, result, error = answer
                items, deaths = running.pop(key)
                if error is None:
                    yield result
                elif not isinstance(error, distributed.KilledWorker):
                    raise error
                elif len(items) == 1 and deaths + 1 >= _DEATHS:
                    suspects += items
                else:
                    size = -(-len(items) // _PIECES)
                    pieces += (_Batch(items[start : start + size], deaths + 1) for start in range(0, len(items), size))
        finally:
            self._demands.pop(answers, None)

    def _send(self, call: _Call, batches: list[_Batch], answers: Answers) -> dict[str, _Batch]:
        if not batches:
            return {}
        with self._sending:
            keys = self._connection.send(call.function, [one.items for one in batches], answers, urgent=call.urgent)
        return dict(zip(keys, batches, strict=True))


def _delegating(function: Callable[[Delegate], T], queue: str) -> tuple[T, int]:
    """Give also how many calls were delegated. They stay pickled in the client, which must not load their data."""
    numbers = itertools.count()

    def delegate(call: Callable[[], Any]) -> int:
        messages.send(queue, pickle.dumps((number := next(numbers), pickle.dumps(call))))
        return number

    return function(delegate), next(numbers)


def _called(call: bytes) -> Any:
    return pickle.loads(call)()


def _numbered(function: Callable[[Any], T], batch: list[tuple[int, Any]]) -> tuple[int, T]:
    ((number, item),) = batch
    return number, function(item)
