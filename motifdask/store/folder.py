"""The files of a run folder, on any fsspec URL. Workers and readers need no more than this."""

import contextlib
import functools
import io
import itertools
import os
import posixpath
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import IO, Any

import polars as pl

from motifdask.core.errors import MotifdaskError, StoreError, WriteError
from motifdask.files import locations
from motifdask.files.credentials import without_credentials
from motifdask.store import migrations, pieces, remote, schemas
from motifdask.store.manifest import STAGING, Manifest, Part

MANIFEST = "manifest.json"
_ROW_GROUP_BYTES = 8 << 20
"""In memory. A query for one dataset reads a whole row group, and a query for all pays a request for each."""
_MAY_QUOTE_URLS = {"parameters": "options", "_units": "overrides", "datasets": "notes", "failures": "message"}


@dataclass(frozen=True)
class RunFolder:
    """A run folder at an absolute path or URL."""

    location: str

    def create(self) -> None:
        """Make the folder, where folders exist."""
        system, root = locations.filesystem(self.location)
        if not locations.is_object_store(self.location):
            with self.reaching("create"):
                system.makedirs(root, exist_ok=True)

    def read(self, name: str) -> bytes:
        """Read a file. Raises OSError."""
        system, root = locations.filesystem(self.location)
        with locations.os_errors(self.location):
            data: bytes = system.cat_file(f"{root}/{name}")
        return data

    def write(self, name: str, data: bytes) -> None:
        """Write a file so that it appears whole or not at all."""
        system, root = locations.filesystem(self.location)
        with self._writing(STAGING, posixpath.dirname(name)):
            if locations.is_object_store(self.location):
                system.pipe_file(f"{root}/{name}", data)
                return
            temporary = f"{root}/{STAGING}/{uuid.uuid4().hex}.tmp"
            try:
                system.pipe_file(temporary, data)
                (system.mv if locations.is_remote(self.location) else os.replace)(temporary, f"{root}/{name}")
            except BaseException:
                with contextlib.suppress(OSError):
                    system.rm_file(temporary)
                raise

    def publish(self, table: str, name: str) -> str:
        """Give a staged file a second name in its table's folder. The first stays good until it is swept."""
        if not name.startswith(STAGING):
            return name
        system, root = locations.filesystem(self.location)
        final = f"{table}/part-v{migrations.version_of(name)}-{_token()}.parquet"
        with self._writing(table):
            if locations.is_object_store(self.location):
                system.cp_file(f"{root}/{name}", f"{root}/{final}")
            elif locations.is_remote(self.location):
                self.write(final, self.read(name))
            else:
                try:
                    os.link(f"{root}/{name}", f"{root}/{final}")
                except OSError:  # Not every file system has links.
                    shutil.copyfile(f"{root}/{name}", f"{root}/{final}")
        return final

    def remove(self, *names: str) -> None:
        """Delete files, if they are there."""
        system, root = locations.filesystem(self.location)
        with self.reaching("delete from"):
            for name in names:
                with contextlib.suppress(FileNotFoundError):
                    system.rm_file(f"{root}/{name}")

    def remove_if_empty(self, subfolder: str) -> None:
        """Delete a subfolder that holds nothing, where folders exist."""
        if not locations.is_remote(self.location):
            with contextlib.suppress(OSError):
                os.rmdir(f"{self.location}/{subfolder}")

    def names(self, subfolder: str = "") -> list[str]:
        """List the folder or one of its subfolders, relative to the folder. A missing one is empty."""
        system, root = locations.filesystem(self.location)
        path = f"{root}/{subfolder}".rstrip("/")
        with self.reaching("read"), contextlib.suppress(FileNotFoundError):
            found = [name.rstrip("/") for name in system.ls(path, detail=False)]
            return [name[len(root) + 1 :] for name in found if name != path]
        return []

    def manifest(self) -> Manifest:
        """Read the manifest."""
        try:
            return Manifest.from_json(self.read(MANIFEST), f"{self.location}/{MANIFEST}")
        except (FileNotFoundError, NotADirectoryError):
            raise StoreError(f"{self.location}: not a run folder: there is no {MANIFEST} in it") from None
        except OSError as error:
            raise StoreError(f"{self.location}/{MANIFEST}: {error.strerror or error}") from None

    def scan(self, table: str, names: Sequence[str], *, whole: bool = False) -> pl.LazyFrame:
        """Read the files `names` of `table`, in order and as the present format version.

        A remote file is fetched in the pieces that a query needs, or at once if the caller needs the `whole` of it.
        """
        if not names:
            return schemas.empty(table).lazy()
        return pl.concat(
            migrations.migrate(table, self._scan_files(table, list(group), whole), version)
            for version, group in itertools.groupby(names, migrations.version_of)
        )

    def _scan_files(self, table: str, names: list[str], whole: bool) -> pl.LazyFrame:
        system, root = locations.filesystem(self.location)
        paths, schema = [f"{root}/{name}" for name in names], schemas.all_schemas()[table]
        if not locations.is_remote(self.location):
            return pl.scan_parquet(paths, glob=False, hive_partitioning=False, schema=schema, missing_columns="insert")
        # A run in memory may be gone by the time that a query is carried out.
        if not whole and locations.is_object_store(self.location) and not self.location.startswith("memory://"):
            return remote.scan(system, paths, schema, functools.partial(self.reaching, "read"))
        with self.reaching("read"):
            contents = system.cat_ranges(paths, None, None)  # Side by side, and with no wildcards.
            for error in (content for content in contents if isinstance(content, Exception)):
                raise error
        return pl.scan_parquet(list(contents), schema=schema, missing_columns="insert")

    def write_table(self, table: str, frame: pl.DataFrame, *, final: bool = False) -> str:
        """Stage one file under a new name, publish it if it is `final`, and return the name."""
        if frame.schema != schemas.all_schemas()[table]:
            raise TypeError(f"{table} has the schema {frame.schema}")
        if column := _MAY_QUOTE_URLS.get(table):
            frame = frame.with_columns(_without_credentials(frame[column]))
        name, buffer = _staged_name(table), io.BytesIO()
        rows = len(frame) * _ROW_GROUP_BYTES // max(int(frame.estimated_size()), 1)
        frame.write_parquet(
            buffer, compression="zstd", compression_level=1, row_group_size=min(max(rows, 1), pieces.ROWS)
        )
        self.write(name, buffer.getvalue())
        return self.publish(table, name) if final else name

    def write_pieces(self, table: str, frames: Iterable[pl.DataFrame]) -> tuple[str, int]:
        """Stage one file from `frames`, holding few at once. Gives its name and the bytes that they took in memory."""
        system, root = locations.filesystem(self.location)
        name = _staged_name(table)
        with self._writing(STAGING):
            handle = system.open(f"{root}/{name}", "wb")
        try:
            # What goes wrong in making the frames is no fault of the storage, so only the writes are guarded.
            size = pieces.write(_Guarded(handle, self._writing), table, frames)
        finally:
            with self._writing():
                handle.close()
        return name, size

    def write_rows(self, tables: Mapping[str, pl.DataFrame]) -> dict[str, str]:
        """Stage those of `tables` that have rows, in the order of datasets. Gives the names by table."""
        return {table: self.write_table(table, _in_order(frame)) for table, frame in tables.items() if len(frame)}

    def write_part(self, stage: int, tables: Mapping[str, pl.DataFrame]) -> Part:
        """Stage the tables of some finished units. They count once the manifest lists the part."""
        datasets = tables["_units"]["dataset"].sort()
        size = sum(int(frame.estimated_size()) for frame in tables.values())
        return Part(stage, datasets[0], datasets[-1], len(datasets), size, self.write_rows(tables))

    @contextlib.contextmanager
    def reaching(self, verb: str, kind: type[MotifdaskError] = StoreError, advice: str = "") -> Iterator[None]:
        """Word what goes wrong with the storage for the user."""
        try:
            with locations.os_errors(self.location):
                yield
        except OSError as error:
            raise kind(f"cannot {verb} {self.location}: {error.strerror or error}{advice}") from None

    @contextlib.contextmanager
    def _writing(self, *subfolders: str) -> Iterator[None]:
        """Make `subfolders`, but never the run folder: a worker that cannot see it must not start another."""
        system, root = locations.filesystem(self.location)
        advice = ". Finished work is kept: when that is put right, the same command resumes the run."
        with self.reaching("write to", WriteError, advice):
            for path in () if locations.is_object_store(self.location) else [f"{root}/{name}" for name in subfolders]:
                if not system.exists(path):
                    with contextlib.suppress(FileExistsError):
                        system.mkdir(path, create_parents=False)
            yield


class _Guarded(io.RawIOBase):
    """A file whose every write happens within `guard`."""

    def __init__(self, handle: IO[bytes], guard: Callable[[], contextlib.AbstractContextManager[None]]) -> None:
        self._handle, self._guard = handle, guard

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        with self._guard():
            return self._handle.write(data)


def _without_credentials(texts: pl.Series) -> pl.Series:
    if not (has_url := texts.str.contains("://", literal=True)).any():
        return texts
    quoting = texts.filter(has_url).unique()
    return texts.replace(quoting, list(map(without_credentials, quoting)))


def _in_order(frame: pl.DataFrame) -> pl.DataFrame:
    """Sort by dataset and parameter set. Most rows come in that order, and are not copied for it."""
    is_sorted = frame["params"].n_unique() == 1 and frame["dataset"].is_sorted()
    return frame if is_sorted else frame.sort("dataset", "params", maintain_order=True)


def _staged_name(table: str) -> str:
    return f"{STAGING}/{table}-v{schemas.FORMAT_VERSION}-{_token()}.parquet"


def _token() -> str:
    return uuid.uuid4().hex[:16]
