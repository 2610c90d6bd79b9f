"""Which run a returned table came from, and the runs that were given no folder and live in memory."""

import contextlib
import os
import tempfile
import uuid
import weakref
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from motifdask.api._types import RunLike
from motifdask.core.errors import OptionError
from motifdask.files import locations
from motifdask.files.locations import PathLike
from motifdask.store.reader import Reader
from motifdask.store.watch import watched

_origins: dict[int, PathLike] = {}  # by the id of each returned table that is still alive


class Unsaved:
    """The place of a run in this process's memory. Its files go when nothing refers to this object."""

    def __init__(self) -> None:
        """Reserve an empty place."""
        self._location = f"memory://motifdask-{uuid.uuid4().hex}"
        system, root = locations.filesystem(self._location)
        system.mkdir(root)
        weakref.finalize(self, system.rm, root, recursive=True).atexit = False

    def __fspath__(self) -> str:
        """Give the URL."""
        return self._location

    @contextlib.contextmanager
    def filled(self) -> Iterator[str]:
        """Yield a temporary folder, which worker processes can reach. Then take its files in, and delete it."""
        system, root = locations.filesystem(self._location)
        with tempfile.TemporaryDirectory(prefix="motifdask-", ignore_cleanup_errors=True) as folder:
            yield folder
            for path in filter(Path.is_file, Path(folder).rglob("[!.]*")):
                system.pipe_file(f"{root}/{path.relative_to(folder)}", path.read_bytes())


@watched()
def result(place: PathLike, table: str) -> pl.DataFrame:
    """Read `table` from the run at `place`, and remember the place for as long as the table lives."""
    frame = Reader(place).table(table).collect()
    _origins[id(frame)] = place if is_unsaved(place) else locations.locate(place)
    weakref.finalize(frame, _origins.pop, id(frame))
    return frame


def is_result(table: object) -> bool:
    """Tell whether `table` is one that a step returned."""
    return id(table) in _origins


def place_of(run: RunLike) -> PathLike:
    """Give the place of a run, however the user refers to it."""
    if isinstance(run, str | os.PathLike):
        return run
    if not is_result(run):
        raise OptionError(
            f"this {type(run).__name__} does not stand for a run. Give the run's folder, or the very table "
            "that a step returned, before any filter or copy."
        )
    return _origins[id(run)]


def is_unsaved(place: PathLike) -> bool:
    """Tell whether only this process can read the run at `place`."""
    return os.fspath(place).startswith("memory://")
