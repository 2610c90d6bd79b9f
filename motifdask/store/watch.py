"""What the user is told of the runs that a command reads: that one is unfinished, or which of its files is damaged.

Every command starts in this module, so it imports Polars only when something has gone wrong.
"""

import contextlib
import logging
import re
from collections.abc import Iterator
from contextvars import ContextVar
from typing import TYPE_CHECKING

from motifdask.core.errors import MotifdaskError, QueryError, StoreError
from motifdask.core.wording import counted

if TYPE_CHECKING:
    from motifdask.store.folder import RunFolder
    from motifdask.store.manifest import Manifest

_opened: ContextVar["dict[RunFolder, bool] | None"] = ContextVar("opened", default=None)
"""The runs that the present command has opened, and whether the user was told that each is unfinished."""
_OF_A_FILE = re.compile(r"parquet|decod|arrow|schema|utf-?8", re.IGNORECASE)
_quiet = ContextVar("quiet", default=False)


def note_opened(folder: "RunFolder", manifest: "Manifest") -> None:
    """Warn if the run is unfinished. Within `watched`, that is said once."""
    if (opened := _opened.get()) is None:
        opened = {}
    if opened.setdefault(folder, False) or manifest.is_finished or _quiet.get():
        return
    opened[folder] = True
    if left := manifest.remaining:
        state = f"it lacks the results of {left:,} of {counted(manifest.planned, 'dataset')}"
    else:
        state = "its results are not yet in the tables' own folders"
    message = "The run %s is unfinished: %s. Unless its command is still running, give that again."
    logging.getLogger("motifdask").warning(message, folder.location, state)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Warn of no unfinished run: the caller says so in another way, or is a worker whose client has."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


@contextlib.contextmanager
def watched() -> Iterator[None]:
    """Surround a command or a function. Polars reads late and names no file, so its errors are explained here."""
    outer = _opened.get()
    opened = {} if outer is None else outer
    token = _opened.set(opened)
    try:
        yield
    except BaseException as error:
        if _may_be_damage(error) and (message := _explained(error, list(opened))):
            raise StoreError(message) from None
        raise
    finally:
        _opened.reset(token)


def _may_be_damage(error: BaseException | None) -> bool:
    if isinstance(error, QueryError):  # Most are mistakes in the SQL, and not worth reading the whole run.
        cause = error.__context__
        return bool(_OF_A_FILE.search(str(cause).partition("\n")[0])) if _is_of_polars(cause) else _may_be_damage(cause)
    if isinstance(error, OSError):
        return isinstance(error, FileNotFoundError) or error.errno is None
    return _is_of_polars(error) or type(error).__name__ == "PanicException"


def _is_of_polars(error: BaseException | None) -> bool:
    return any(kind.__name__ == "PolarsError" for kind in type(error).__mro__)


def _explained(error: BaseException, folders: "list[RunFolder]") -> str:
    from motifdask.store.damage import damaged_files

    for folder in folders:
        with contextlib.suppress(MotifdaskError):
            manifest = folder.manifest()
            names = damaged_files(folder, manifest, decode=False) or damaged_files(folder, manifest, decode=True)
            if names and manifest == folder.manifest():
                return damage_message(folder, names)
    if folders and isinstance(error, FileNotFoundError):
        return f"{str(error).splitlines()[0]}. If a job was just rewriting the run, try again."
    return ""


def damage_message(folder: "RunFolder", names: list[str]) -> str:
    """Name the first of the damaged files `names`, and the remedy."""
    more = f", like {counted(len(names) - 1, 'other')}" if len(names) > 1 else ""
    return (
        f"{folder.location}/{names[0]}: the table file is damaged or missing{more}. "
        "Delete it and give the command that made the run again, which computes the lost results anew."
    )
