"""The memory of this process."""

import ctypes
import gc
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3


def tune_memory() -> None:
    """Set the garbage collector and the allocator, in a process that is ours alone: the command, or a local worker."""
    # Importing numba makes some 100,000 lasting objects, which the collector would walk many times.
    gc.set_threshold(100_000, 20, 20)
    # glibc would hold on to freed arrays of many megabytes, which adds a third to a large run's memory.
    _call_glibc("mallopt", _MMAP_THRESHOLD, 4 << 20)
    _call_glibc("mallopt", _TRIM_THRESHOLD, 32 << 20)


def release_memory() -> None:
    """Give the system what Arrow and numpy have freed. Polars has an allocator of its own, and cannot use it."""
    if pyarrow := sys.modules.get("pyarrow"):
        pyarrow.default_memory_pool().release_unused()
    _call_glibc("malloc_trim", 0)


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
