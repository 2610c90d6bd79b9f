"""Tasks on dask.distributed: a bounded number in flight, and a search for the item that kills workers."""

import functools
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

import distributed

from motifdask.cluster.connection import Connection
from motifdask.cluster.runner import KILLED, Lost, WorkerKilledError

T = TypeVar("T")

_IN_FLIGHT = 2
"""Tasks submitted for each worker thread."""
_PIECES = 8
"""A batch that was on a worker when it died is cut into this many."""


class DaskRunner:
    """Runs tasks through a connection to a scheduler."""

    def __init__(self, connection: Connection, expected: int, trials: int) -> None:
        """Plan for at least `expected` workers. An item is lost when it has failed `trials` times on its own."""
        self._connection, self._expected, self._trials = connection, expected, trials

    @property
    def workers(self) -> int:
        """How many tasks can run at once."""
        return max(self._connection.threads, self._expected)

    @property
    def backlog(self) -> bool:
        """Whether `run` has its next result ready."""
        return self._connection.backlog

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

        A dying worker takes all its tasks with it. So an item is blamed only once it has been tried
        with nothing else in flight.
        """
        suspects: list[Any] = []
        yield from self._drive(function, iter(batches), suspects)
        for item in suspects:
            for _ in range(self._trials):
                if results := list(self._drive(function, iter([[item]]), [])):
                    yield results[0]
                    break
            else:
                yield Lost(item, KILLED)

    def _drive(
        self, function: Callable[[list[Any]], T], fresh: Iterator[list[Any]], suspects: list[Any]
    ) -> Iterator[T]:
        pieces: deque[list[Any]] = deque()
        running: dict[str, list[Any]] = {}
        while True:
            while len(running) < _IN_FLIGHT * max(self._connection.threads, 1):
                if (batch := pieces.popleft() if pieces else next(fresh, None)) is None:
                    break
                running[self._connection.send(function, batch)] = batch
            if not running:
                return
            answer = self._connection.receive()
            if answer is None or answer[0] not in running:  # The latter is from a call that was given up.
                continue
            key, result, error = answer
            batch = running.pop(key)
            if error is None:
                yield result
            elif not isinstance(error, distributed.KilledWorker):
                raise error
            elif len(batch) == 1:
                suspects += batch
            else:
                size = -(-len(batch) // _PIECES)
                pieces += (batch[start : start + size] for start in range(0, len(batch), size))


def _numbered(function: Callable[[Any], T], batch: list[tuple[int, Any]]) -> tuple[int, T]:
    ((number, item),) = batch
    return number, function(item)
