"""A lease on a run, for storage without locks: a file that its holder renews, and that lapses when it does not."""

import contextlib
import json
import os
import socket
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from typing import NamedTuple

from motifdask.core.errors import StoreError
from motifdask.files import locations
from motifdask.store.folder import RunFolder

LEASE = ".lease"
TERM = 60.0
"""Seconds after its last renewal at which a lease lapses."""


class _Lease(NamedTuple):
    token: str
    host: str
    namespace: str  # of process ids: containers can share a host name and differ in this
    pid: int
    renewed: float

    def is_live(self) -> bool:
        """Tell whether the holder may still be at work. On its own machine we need not wait for the term."""
        if time.time() - self.renewed > TERM:
            return False
        if (self.host, self.namespace) != _here():
            return True
        import psutil

        try:
            return bool(psutil.Process(self.pid).status() != psutil.STATUS_ZOMBIE)
        except psutil.Error as error:
            return not isinstance(error, psutil.NoSuchProcess)


@contextlib.contextmanager
def hold(folder: RunFolder) -> Iterator[Callable[[], None]]:
    """Take the lease and keep renewing it. Yields a function that raises StoreError if it has been lost."""
    ours, ended = _Lease(uuid.uuid4().hex, *_here(), os.getpid(), time.time()), threading.Event()

    def confirm() -> None:
        if (holder := _read(folder)) is None or holder.token != ours.token:
            raise StoreError(f"{folder.location}: another motifdask has taken over this run, so this one stops")

    def renew() -> None:
        while not ended.wait(TERM / 6):
            with contextlib.suppress(StoreError):  # The writer finds out when it next confirms.
                confirm()
                folder.write(LEASE, json.dumps(ours._replace(renewed=time.time())).encode())

    _take(folder, ours)
    thread = threading.Thread(target=renew, name="motifdask-lease", daemon=True)
    thread.start()
    try:
        yield confirm
    finally:
        ended.set()
        thread.join()
        with contextlib.suppress(StoreError):
            confirm()
            folder.remove(LEASE)


def is_held(folder: RunFolder) -> bool:
    """Tell whether someone has the lease."""
    holder = _read(folder)
    return holder is not None and holder.is_live()


def _take(folder: RunFolder, ours: _Lease) -> None:
    holder = _read(folder)
    if holder is not None and holder.is_live():
        raise StoreError(
            f"{folder.location}: another motifdask is writing to this run (process {holder.pid} on {holder.host}). "
            f"If that has died, its lease lapses within {TERM:.0f} seconds."
        )
    if holder is not None:
        folder.remove(LEASE)
    system, root = locations.filesystem(folder.location)
    with folder.reaching("write to"):
        try:
            system.pipe_file(f"{root}/{LEASE}", json.dumps(ours).encode(), mode="create")
        except FileExistsError:
            raise StoreError(f"{folder.location}: another motifdask is writing to this run") from None


def _read(folder: RunFolder) -> _Lease | None:
    with folder.reaching("read"):
        try:
            return _Lease(*json.loads(folder.read(LEASE)))
        except FileNotFoundError:
            return None
        except (ValueError, TypeError):
            return _Lease("", "", "", 0, 0.0)  # Its writer died half-way.


def _here() -> tuple[str, str]:
    link = "/proc/self/ns/pid"
    return socket.gethostname(), os.readlink(link) if os.path.islink(link) else ""
