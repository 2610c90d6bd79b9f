"""Changing a run: creating it, committing parts, compacting them."""

import contextlib
import os
from collections.abc import Iterable, Iterator

import polars as pl

from motifdask import __version__
from motifdask.core.errors import StoreError
from motifdask.formats import files
from motifdask.store import schemas
from motifdask.store.folder import MANIFEST, STAGING, RunFolder
from motifdask.store.lock import LOCK, write_lock
from motifdask.store.manifest import Manifest, Part

_PART_SIZE = 96 << 20
"""Compaction merges parts until they take about this much memory."""


def existing_manifest(folder: RunFolder) -> Manifest | None:
    """Give the manifest, or None if the place is free for a new run. Refuse a place that holds something else."""
    if not files.is_remote(folder.location) and os.path.isfile(folder.location):
        raise StoreError(f"{folder.location}: is a file, and a run needs a folder")
    try:
        names = set(folder.names())
    except OSError as error:
        raise StoreError(f"{folder.location}: {error.strerror or error}") from None
    if MANIFEST in names:
        return folder.manifest()
    if names - {LOCK, STAGING}:
        raise StoreError(f"{folder.location}: the folder holds other files and is not a run. Choose a new folder.")
    return None


class Writer:
    """The one process that may change the manifest. Get it from `open_writer`."""

    def __init__(self, folder: RunFolder) -> None:
        """Read the manifest, or start one."""
        self.folder = folder
        self.manifest = existing_manifest(folder) or Manifest(__version__)

    def commit(self, parts: Iterable[Part] = ()) -> None:
        """Make `parts`, and any change to the manifest, part of the run."""
        self.manifest.parts.extend(parts)
        self.manifest.version = __version__
        self.folder.write(MANIFEST, self.manifest.to_json())

    def read(self, table: str) -> pl.LazyFrame:
        """Read a table as it stands."""
        return self.folder.scan(table, self.manifest.files(table))

    def replace(self, table: str, frame: pl.DataFrame) -> None:
        """Set the whole of a table that is kept in one file. It counts from the next commit."""
        self.manifest.whole[table] = self.folder.write_table(table, frame, final=False)

    def finish(self, tables: Iterable[str]) -> None:
        """Move all rows into few, sorted files in the tables' own folders, and delete the rest.

        Each of `tables` gets a file even if it has no rows, so that other programs can open it.
        """
        manifest = self.manifest
        manifest.parts = [self._merge(group) for group in _groups(manifest.parts)]
        in_parts = {table for part in manifest.parts for table in part.files}
        manifest.whole = {table: name for table, name in manifest.whole.items() if table not in in_parts}
        for table in {*tables, *manifest.whole} - in_parts:
            if manifest.whole.get(table, STAGING).startswith(STAGING):
                manifest.whole[table] = self.folder.write_table(table, self.read(table).collect(), final=True)
        self.commit()
        self.sweep()

    def sweep(self) -> None:
        """Delete the table files that the manifest does not list."""
        listed, present = set(self.manifest.files()), set(self.folder.names())
        for subfolder in present & {STAGING, *schemas.all_schemas()}:
            for name in self.folder.names(subfolder):
                if name not in listed and name.startswith((STAGING, f"{subfolder}/part-")):
                    self.folder.remove(name)

    def _merge(self, group: list[Part]) -> Part:
        merged = {}
        for table in dict.fromkeys(table for part in group for table in part.files):
            names = [part.files[table] for part in group if table in part.files]
            if len(group) == 1 and not names[0].startswith(STAGING):
                merged[table] = names[0]
            else:
                rows = self.folder.scan(table, names).sort("dataset", "params", maintain_order=True)
                merged[table] = self.folder.write_table(table, rows.collect(), final=True)
        units, size = sum(part.units for part in group), sum(part.size for part in group)
        return Part(group[0].stage, group[0].first, max(part.last for part in group), units, size, merged)


def _groups(parts: list[Part]) -> list[list[Part]]:
    """Group neighbouring parts. Overlapping ones always merge, so rows end up in one fixed order."""
    groups: list[list[Part]] = []
    size, last = 0, ""
    for part in sorted(parts, key=lambda part: (part.stage, part.first)):
        if groups and part.stage == groups[-1][0].stage and (part.first <= last or size + part.size <= _PART_SIZE):
            groups[-1].append(part)
            size, last = size + part.size, max(last, part.last)
        else:
            groups.append([part])
            size, last = part.size, part.last
    return groups


@contextlib.contextmanager
def open_writer(folder: RunFolder) -> Iterator[Writer]:
    """Lock the run at `folder`, creating the folder if need be."""
    existing_manifest(folder)
    with contextlib.ExitStack() as stack:
        try:
            if not files.is_remote(folder.location):
                os.makedirs(folder.location, exist_ok=True)
            stack.enter_context(write_lock(folder))
        except OSError as error:
            raise StoreError(f"cannot write to {folder.location}: {error.strerror or error}") from None
        yield Writer(folder)
