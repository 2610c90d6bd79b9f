"""One writer at a time: by the operating system's lock where there is one, and else by a lease."""

import contextlib
import errno
import fcntl
import time
from collections.abc import Callable, Iterator
from typing import IO

from motifdask.core.errors import StoreError
from motifdask.files import locations
from motifdask.store import lease
from motifdask.store.folder import RunFolder

LOCK = ".lock"
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


@contextlib.contextmanager
def write_lock(folder: RunFolder) -> Iterator[Callable[[], None]]:
    """Hold the run. Yields a function that raises StoreError if the run has passed to another writer."""
    with contextlib.ExitStack() as stack:
        locked = False
        if not locations.is_remote(folder.location):
            with folder.reaching("write to"):
                locked = _lock(stack.enter_context(open(f"{folder.location}/{LOCK}", "a")), folder)
        # The operating system releases its lock however the process ends, and not before.
        yield (lambda: None) if locked else stack.enter_context(lease.hold(folder))


def is_locked(folder: RunFolder) -> bool:
    """Tell whether a process is writing to the run."""
    if not locations.is_remote(folder.location):
        try:
            with open(f"{folder.location}/{LOCK}") as handle:
                fcntl.flock(handle, fcntl.LOCK_SH | fcntl.LOCK_NB)
            return False
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                return isinstance(error, BlockingIOError)
    return lease.is_held(folder)


def _lock(handle: IO[str], folder: RunFolder) -> bool:
    """Take the lock. False if the file system has none, as some Lustre and NFS mounts do not."""
    for _ in range(10):  # `is_locked` holds it for an instant.
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        except BlockingIOError:
            time.sleep(0.02)
        except OSError as error:
            if error.errno in _NO_LOCKS:
                return False
            raise
    raise StoreError(f"{folder.location}: another motifdask is writing to this run")
