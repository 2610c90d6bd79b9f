"""One writer at a time."""

import contextlib
import fcntl
from collections.abc import Iterator

from motifdask.core.errors import StoreError
from motifdask.store.folder import RunFolder

LOCK = ".lock"


@contextlib.contextmanager
def write_lock(folder: RunFolder) -> Iterator[None]:
    """Hold the run's lock. The operating system releases it however the process ends."""
    with open(f"{folder.location}/{LOCK}", "a") as handle:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StoreError(f"{folder.location}: another motifdask is writing to this run") from None
        yield


def is_locked(folder: RunFolder) -> bool:
    """Tell whether a process is writing to the run."""
    try:
        with open(f"{folder.location}/{LOCK}") as handle:
            fcntl.flock(handle, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False
