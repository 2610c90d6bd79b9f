"""Lets one worker of a machine compile the kernels while the others wait, and then load what it compiled."""

import contextlib
import fcntl
import time
from collections.abc import Iterator
from typing import IO

from motifdask.kernels.cache import cache_folder, is_compiled

_LONGEST_WAIT = 180.0
_warm = {""}


@contextlib.contextmanager
def first_use(kernels: str) -> Iterator[None]:
    """Surround the fit of a dataset. Only the first with this module of `kernels` in a process can wait."""
    with contextlib.ExitStack() as stack:
        if kernels not in _warm:
            _warm.add(kernels)
            with contextlib.suppress(OSError):  # With no cache to share there is nothing to wait for.
                cache_folder(kernels).mkdir(parents=True, exist_ok=True)
                handle = stack.enter_context(open(cache_folder(kernels) / "compiling", "ab", buffering=0))
                _await_turn(handle)
                if handle.seek(0, 2) or is_compiled(kernels):
                    stack.close()
                else:
                    handle.write(b"1")  # Those who come later need not take turns, whatever this fit compiles.
        yield


def _await_turn(handle: IO[bytes]) -> None:
    deadline = time.monotonic() + _LONGEST_WAIT
    while time.monotonic() < deadline:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        except BlockingIOError:
            time.sleep(0.05)
