"""Changing a run: creating it, committing parts, compacting them."""

import contextlib
import dataclasses
import functools
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import polars as pl

from motifdask import __version__
from motifdask.core.errors import StoreError
from motifdask.files import locations
from motifdask.store import compaction, derived, migrations, schemas
from motifdask.store.folder import MANIFEST, RunFolder
from motifdask.store.lease import LEASE
from motifdask.store.lock import LOCK, write_lock
from motifdask.store.manifest import STAGING, Manifest, Part

Map = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]

_NO_CONTENT = {LOCK, LEASE, STAGING, ".DS_Store", "Thumbs.db", "lost+found"}
_GRACE = 20.0
"""Seconds for which a replaced file stays, for those who are reading the run as it was."""


def existing_manifest(folder: RunFolder) -> Manifest | None:
    """Give the manifest, or None if the place is free for a new run. Refuse a place that holds something else."""
    if not locations.is_remote(folder.location) and os.path.isfile(folder.location):
        raise StoreError(f"{folder.location}: is a file, and a run needs a folder")
    names = set(folder.names())
    if MANIFEST in names:
        return folder.manifest()
    if names - _NO_CONTENT:
        raise StoreError(f"{folder.location}: the folder holds other files and is not a run. Choose a new folder.")
    return None


class Writer:
    """The one process that may change the manifest. Get it from `open_writer`."""

    def __init__(self, folder: RunFolder, confirm_lock: Callable[[], None]) -> None:
        """Read the manifest, or start one. `confirm_lock` raises if the run has passed to another writer."""
        self.folder, self._confirm_lock = folder, confirm_lock
        self.manifest = existing_manifest(folder) or Manifest(__version__)
        self._listed = set(self.manifest.files())
        self._retired: deque[tuple[float, list[str]]] = deque()
        self._touched = False

    def commit(self, parts: Iterable[Part] = ()) -> None:
        """Make `parts`, and any change to the manifest, part of the run."""
        self._confirm_lock()
        if not self._touched:
            derived.discard(self.folder)
            self._touched = True
        self.manifest.parts.extend(parts)
        self.manifest.version = __version__
        self.folder.write(MANIFEST, self.manifest.to_json())
        listed, now = set(self.manifest.files()), time.monotonic()
        self._retired.append((now, list(self._listed - listed)))
        self._listed = listed
        while self._retired and now - self._retired[0][0] > _GRACE:
            self.folder.remove(*self._retired.popleft()[1])

    def read(self, table: str) -> pl.LazyFrame:
        """Read a table as it stands."""
        return self.folder.scan(table, self.manifest.files(table))

    def replace(self, table: str, frame: pl.DataFrame) -> None:
        """Set the whole of a table that is kept in one file. It counts from the next commit."""
        self.manifest.whole[table] = self.folder.write_table(table, frame)

    def exchange(self, old: Sequence[Part], new: Part) -> None:
        """Put a merged part in the place of those that it was made from. It counts from the next commit."""
        gone = {part.files["_units"] for part in old}
        self.manifest.parts = [*(part for part in self.manifest.parts if part.files["_units"] not in gone), new]

    def finish(self, tables: Iterable[str], spread: Map = map) -> None:
        """Move all rows into few, sorted files in the tables' own folders, and delete the rest.

        Each of `tables` gets a file even if it has no rows, so that other programs can open it.
        `spread` runs the merges.
        """
        manifest, folder = self.manifest, self.folder
        parts, merges = compaction.final_merges(folder, manifest.parts)
        parts += [done.part for done in spread(functools.partial(compaction.merge, folder), merges)]
        in_parts = {table for part in parts for table in part.files}
        for table in set(tables) - in_parts - manifest.whole.keys():
            self.replace(table, schemas.empty(table))
        for table in [table for table, name in manifest.whole.items() if migrations.is_outdated(name)]:
            self.replace(table, folder.scan(table, [manifest.whole[table]]).collect())
        self._confirm_lock()
        manifest.whole = self._published({k: name for k, name in manifest.whole.items() if k not in in_parts})
        manifest.parts = [dataclasses.replace(part, files=self._published(part.files)) for part in parts]
        self.commit()
        derived.discard(folder)
        self.sweep()

    def sweep(self) -> None:
        """Delete the table files that the stored manifest does not list. No task may be running."""
        self._confirm_lock()
        self._retired.clear()
        for subfolder in set(self.folder.names()) & {STAGING, *schemas.all_schemas()}:
            ours = (name for name in self.folder.names(subfolder) if name.startswith((STAGING, f"{subfolder}/part-")))
            self.folder.remove(*(name for name in ours if name not in self._listed))

    def _published(self, names: dict[str, str]) -> dict[str, str]:
        return {table: self.folder.publish(table, name) for table, name in names.items()}


@contextlib.contextmanager
def open_writer(folder: RunFolder) -> Iterator[Writer]:
    """Lock the run at `folder`, creating the folder if need be."""
    existing_manifest(folder)
    folder.create()
    with write_lock(folder) as confirm_lock:
        yield Writer(folder, confirm_lock)
