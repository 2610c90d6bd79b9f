"""Finding the local worker to kill when memory runs out.

The workers share one limit. With a share for each, a dataset that fits the machine could not run at all.
"""

import contextlib
import os
import time
from collections import defaultdict
from collections.abc import Sequence

import psutil

_FULL = 0.9
"""The share of the limit that may be used. The rest is for what is allocated between two looks."""
_MACHINE_FULL = 0.03
"""With less than this share of the machine's memory free, other programs have taken part of our limit."""
_LIST_EVERY = 2.0


class MemoryWatch:
    """Measures this process and its workers, each with the programs that its tasks have started."""

    def __init__(self, limit: int) -> None:
        """Watch for `limit` bytes."""
        self.limit = limit
        self._programs: dict[int, list[int]] = {}
        self._listed = time.monotonic()

    def culprit(self, workers: Sequence[int]) -> tuple[int, int] | None:
        """Give the process id and the bytes of the largest of `workers`, if memory is running out."""
        if time.monotonic() - self._listed > _LIST_EVERY:
            self._programs, self._listed = _descendants(workers), time.monotonic()
        sizes = {pid: sum(map(_private_bytes, [pid, *self._programs.get(pid, [])])) for pid in workers}
        if not sizes:
            return None
        largest, machine = max(sizes, key=sizes.__getitem__), psutil.virtual_memory()
        over = sum(sizes.values()) + _private_bytes(os.getpid()) > _FULL * self.limit
        crowded = machine.available < _MACHINE_FULL * machine.total < sizes[largest]
        return (largest, sizes[largest]) if over or crowded else None


def _descendants(pids: Sequence[int]) -> dict[int, list[int]]:
    children = defaultdict(list)
    for pid in psutil.pids():
        with contextlib.suppress(psutil.Error):
            children[psutil.Process(pid).ppid()].append(pid)

    def below(pid: int) -> list[int]:
        return [one for child in children.pop(pid, []) for one in (child, *below(child))]

    return {pid: below(pid) for pid in pids}


def _private_bytes(pid: int) -> int:
    """Libraries and mapped files do not count: they are shared, and the system can drop them."""
    try:
        sizes = psutil.Process(pid).memory_info()
    except psutil.Error:
        return 0
    return int(sizes.rss - getattr(sizes, "shared", 0))
