"""A lease on a run, for storage without locks: a file that its holder renews, and that lapses when it does not."""

import contextlib
import hashlib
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
from motifdask.store.manifest import STAGING

LEASE = ".lease"
TERM = 60.0
"""Seconds after its last renewal at which a lease lapses."""
_WRITE_SECONDS = 1.0
"""A lease that stays unreadable for this long was left half written."""
_CONFLICTS = ("PreconditionFailed", "ConditionalRequestConflict")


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
        held()

    def held() -> _Lease:
        if (holder := _read(folder)) is None or holder.token != ours.token:
            raise StoreError(f"{folder.location}: another motifdask has taken over this run, so this one stops")
        return holder

    def renew() -> None:
        while not ended.wait(TERM / 6):
            with contextlib.suppress(StoreError):  # The writer finds out when it next confirms.
                old, new = held(), ours._replace(renewed=time.time())
                if new.renewed - old.renewed < TERM / 2:
                    folder.write(LEASE, json.dumps(new).encode())
                else:  # After a pause, another writer may be taking it just now.
                    _replace(folder, LEASE, old, new)

    _take(folder, LEASE, ours)
    confirm()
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


def _take(folder: RunFolder, name: str, ours: _Lease) -> None:
    holder = _read(folder, name)
    if holder is None:
        _create(folder, name, ours)
    elif not holder.is_live():
        _replace(folder, name, holder, ours)
    else:
        raise StoreError(
            f"{_busy(folder)} (process {holder.pid} on {holder.host}). "
            f"If that has died, its lease lapses within {TERM:.0f} seconds."
        )


def _replace(folder: RunFolder, name: str, old: _Lease, ours: _Lease) -> None:
    """Put `ours` in the place of `old`. Of several who try, one succeeds.

    Storage can create a file for only one of them, but cannot so replace one. So each first takes a claim, named
    after the old lease. That is a lease too, and lapses if its holder dies here.
    """
    claim = f"{STAGING}/lease-{hashlib.sha256(json.dumps([name, old]).encode()).hexdigest()[:16]}"
    _take(folder, claim, ours)
    try:
        if _read(folder, name) != old:
            raise _busy(folder)
        folder.write(name, json.dumps(ours).encode())
    finally:
        folder.remove(claim)


def _create(folder: RunFolder, name: str, ours: _Lease) -> None:
    system, root = locations.filesystem(folder.location)
    path, data = f"{root}/{name}", json.dumps(ours).encode()
    with folder.reaching("write to"):
        try:
            if locations.is_remote(folder.location):
                if not locations.is_object_store(folder.location):
                    system.makedirs(f"{root}/{STAGING}", exist_ok=True)
                system.pipe_file(path, data, mode="create")
            else:  # Here fsspec would look first and write afterwards.
                os.makedirs(os.path.dirname(path), exist_ok=True)
                with open(path, "xb") as handle:
                    handle.write(data)
        except OSError as error:
            # Stores other than Amazon's word the refusal so that s3fs does not know it.
            code = getattr(error.__cause__, "response", {}).get("Error", {}).get("Code")
            if not isinstance(error, FileExistsError) and code not in _CONFLICTS:
                raise
            if _read(folder, name) != ours:  # A request that was repeated finds its own file.
                raise _busy(folder) from None


def _busy(folder: RunFolder) -> StoreError:
    return StoreError(f"{folder.location}: another motifdask is writing to this run")


def _read(folder: RunFolder, name: str = LEASE) -> _Lease | None:
    with folder.reaching("read"):
        for pause in (0, _WRITE_SECONDS / 10, _WRITE_SECONDS):
            time.sleep(pause)
            try:
                return _Lease(*json.loads(folder.read(name)))
            except FileNotFoundError:
                return None
            except (ValueError, TypeError):
                continue
    return _Lease("", "", "", 0, 0.0)


def _here() -> tuple[str, str]:
    link = "/proc/self/ns/pid"
    return socket.gethostname(), os.readlink(link) if os.path.islink(link) else ""
