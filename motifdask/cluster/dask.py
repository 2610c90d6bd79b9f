"""Tasks on dask.distributed: a bounded number in flight, and a search for the item that kills workers."""

import functools
import math
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import distributed

from motifdask.cluster.connection import Answers, Connection
from motifdask.cluster.runner import KILLED, Lost, WorkerKilledError

T = TypeVar("T")

_IN_FLIGHT = 2
"""Tasks that one call submits for each worker thread."""
_PIECES = 8
"""A batch that was on a worker when it died is cut into this many."""
_DEATHS = 3
"""Deaths of workers that make an item a suspect. Fewer would let two time limits stop the cluster for its trial."""


class _Batch(NamedTuple):
    items: list[Any]
    deaths: int = 0


class DaskRunner:
    """Runs tasks through a connection to a scheduler. Several threads may use it at once."""

    def __init__(self, connection: Connection, expected: int, trials: int) -> None:
        """Plan for at least `expected` workers. An item is lost when it has failed `trials` times on its own."""
        self._connection, self._expected, self._trials = connection, expected, trials
        self._sending = threading.RLock()  # held for the whole trial of a suspect
        self._thread = threading.local()
        self._demands: dict[Answers, float] = {}

    @property
    def workers(self) -> int:
        """How many tasks can run at once."""
        return max(self._connection.threads, self._expected)

    @property
    def backlog(self) -> bool:
        """Whether this thread's `run` has its next result ready."""
        return hasattr(self._thread, "answers") and not self._thread.answers.empty()

    def demand(self) -> float:
        """Count the tasks that are left. That is infinity until the last of them is known."""
        return sum(self._demands.copy().values())

    def map(self, function: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
        """Call `function` on each item, and give the results in order."""
        results: dict[int, T] = {}
        for result in self.run(functools.partial(_numbered, function), ([pair] for pair in enumerate(items))):
            if isinstance(result, Lost):
                raise WorkerKilledError
            results[result[0]] = result[1]
        return [results[number] for number in range(len(items))]

    def run(self, function: Callable[[list[Any]], T], batches: Iterable[list[Any]]) -> Iterator[T | Lost]:
        """Call `function` on each batch, and yield results as they come.

        A dying worker takes all its tasks with it, and most deaths are no item's fault. So its tasks go back among
        the others, and an item is blamed only once it has also been tried with nothing else in flight.
        """
        suspects: list[Any] = []
        yield from self._drive(function, map(_Batch, batches), suspects)
        for item in suspects:
            yield self._try_alone(function, item)

    def _try_alone(self, function: Callable[[list[Any]], T], item: Any) -> T | Lost:
        with self._sending:
            while self._connection.unanswered:
                self._connection.receive(Answers())
            for _ in range(self._trials):
                if results := list(self._drive(function, iter([_Batch([item], _DEATHS)]), [])):
                    return results[0]
        return Lost(item, KILLED)

    def _drive(self, function: Callable[[list[Any]], T], fresh: Iterator[_Batch], suspects: list[Any]) -> Iterator[T]:
        answers, unsent = Answers(), math.inf
        pieces: deque[_Batch] = deque()
        running: dict[str, _Batch] = {}
        try:
            while True:
                while len(running) < _IN_FLIGHT * max(self._connection.threads, 1):
                    if (batch := pieces.popleft() if pieces else next(fresh, None)) is None:
                        unsent = 0
                        break
                    with self._sending:
                        running[self._connection.send(function, batch.items, answers)] = batch
                if not running:
                    return
                self._demands[answers] = len(running) + len(pieces) + unsent
                if (answer := self._connection.receive(answers)) is None:
                    continue
                key, result, error = answer
                items, deaths = running.pop(key)
                if error is None:
                    self._thread.answers = answers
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


def _numbered(function: Callable[[Any], T], batch: list[tuple[int, Any]]) -> tuple[int, T]:
    ((number, item),) = batch
    return number, function(item)
