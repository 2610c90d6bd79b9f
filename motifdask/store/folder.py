"""The files of a run folder, on any fsspec URL. Workers and readers need no more than this."""

import contextlib
import io
import os
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from motifdask.core.errors import StoreError
from motifdask.formats import files
from motifdask.store import schemas
from motifdask.store.manifest import Manifest, Part

MANIFEST = "manifest.json"
STAGING = "_staging"
"""Where tasks write. Only compaction writes to the tables' own folders, so a task that outlives
its client cannot put rows before someone who reads those folders directly."""


@dataclass(frozen=True)
class RunFolder:
    """A run folder at an absolute path or URL."""

    location: str

    def read(self, name: str) -> bytes:
        """Read a file. Raises OSError."""
        system, root = files.filesystem(self.location)
        data: bytes = system.cat_file(f"{root}/{name}")
        return data

    def write(self, name: str, data: bytes) -> None:
        """Write a file so that it appears whole or not at all."""
        system, root = files.filesystem(self.location)
        path = f"{root}/{name}"
        try:
            if files.is_remote(self.location):
                system.pipe_file(path, data)
            else:
                _write_local(root, path, data)
        except OSError as error:
            raise StoreError(
                f"cannot write to {self.location}: {error.strerror or error}. "
                "Finished work is kept: when that is put right, the same command resumes the run."
            ) from None

    def remove(self, name: str) -> None:
        """Delete a file, if it is there."""
        system, root = files.filesystem(self.location)
        with contextlib.suppress(FileNotFoundError):
            system.rm_file(f"{root}/{name}")

    def names(self, subfolder: str = "") -> list[str]:
        """List the folder or one of its subfolders, relative to the folder. A missing one is empty."""
        system, root = files.filesystem(self.location)
        path = f"{root}/{subfolder}".rstrip("/")
        try:
            found = [name.rstrip("/") for name in system.ls(path, detail=False)]
        except FileNotFoundError:
            return []
        return [name[len(root) + 1 :] for name in found if name != path]

    def manifest(self) -> Manifest:
        """Read the manifest."""
        try:
            return Manifest.from_json(self.read(MANIFEST), f"{self.location}/{MANIFEST}")
        except (FileNotFoundError, NotADirectoryError):
            raise StoreError(f"{self.location}: not a run folder: there is no {MANIFEST} in it") from None
        except OSError as error:
            raise StoreError(f"{self.location}/{MANIFEST}: {error.strerror or error}") from None

    def scan(self, table: str, names: Sequence[str]) -> pl.LazyFrame:
        """Read the files `names` of `table`, in order."""
        if not names:
            return schemas.empty(table).lazy()
        if files.is_remote(self.location):
            return pl.concat([pl.scan_parquet(io.BytesIO(self.read(name))) for name in names])
        paths = [f"{self.location}/{name}" for name in names]
        return pl.scan_parquet(paths, glob=False, hive_partitioning=False, schema=schemas.all_schemas()[table])

    def write_table(self, table: str, frame: pl.DataFrame, *, final: bool) -> str:
        """Write one file under a new name, and return the name."""
        if frame.schema != schemas.all_schemas()[table]:
            raise TypeError(f"{table} has the schema {frame.schema}")
        token, buffer = uuid.uuid4().hex[:16], io.BytesIO()
        name = f"{table}/part-{token}.parquet" if final else f"{STAGING}/{table}-{token}.parquet"
        frame.write_parquet(buffer, compression="zstd" if final else "lz4", compression_level=1 if final else None)
        self.write(name, buffer.getvalue())
        return name

    def write_part(self, stage: int, tables: Mapping[str, pl.DataFrame]) -> Part:
        """Stage the tables of some finished units. They count once the manifest lists the part."""
        datasets = tables["_units"]["dataset"].sort()
        written = {name: self.write_table(name, frame, final=False) for name, frame in tables.items() if len(frame)}
        size = sum(int(frame.estimated_size()) for frame in tables.values())
        return Part(stage, datasets[0], datasets[-1], len(datasets), size, written)


def _write_local(root: str, path: str, data: bytes) -> None:
    temporary = f"{root}/{STAGING}/{uuid.uuid4().hex}.tmp"
    for folder in (f"{root}/{STAGING}", os.path.dirname(path)):
        with contextlib.suppress(FileExistsError):
            os.mkdir(folder)
    try:
        with open(temporary, "xb") as handle:
            handle.write(data)
        os.replace(temporary, path)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)
