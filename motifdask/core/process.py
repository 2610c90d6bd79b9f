"""Settings for a process that is ours alone: the command, or a local worker. A library must not make them."""

import ctypes
import gc
import sys

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3


def tune_memory() -> None:
    """Set the garbage collector and the allocator."""
    # Importing numba makes some 100,000 lasting objects, which the collector would walk many times.
    gc.set_threshold(100_000, 20, 20)
    # glibc would hold on to freed arrays of many megabytes, which adds a third to a large run's memory.
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_MMAP_THRESHOLD, 4 << 20)
        mallopt(_TRIM_THRESHOLD, 32 << 20)
