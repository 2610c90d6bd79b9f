"""A library's entries: those that cannot be used are left out and counted, and remarks on the others are gathered."""

import contextlib
import contextvars
import logging
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from motifdask.core.errors import InputError
from motifdask.core.motif import Motif

Entry = Motif | InputError
"""A motif, or why it could not be read."""

_WHOLE_FOR_DAMAGED = 10
"""Good entries for each damaged one that is passed over. With fewer, the file is more likely misunderstood."""
_HOPELESS = 1000
"""Reading stops when bad entries outnumber good ones by this much."""
_SHOWN = 3
_remarks = contextvars.ContextVar[list[str] | None]("remarks", default=None)


class OddMatrixError(InputError):
    """A matrix is whole, but is no motif. Unlike damage, that casts no doubt on the rest of its file."""


def attempt(read: Callable[..., Motif], *arguments: Any) -> Entry:
    """Read one entry."""
    try:
        return read(*arguments)
    except InputError as error:
        return error.with_traceback(None)


def usable(entries: Iterable[Entry], origin: str) -> list[Motif]:
    """Give the motifs among `entries`, and say how many are left out. Damage at the end may be a cut, and refuses."""
    motifs, faults, entry = list[Motif](), list[InputError](), None
    with _gathered(origin):
        for entry in entries:
            if isinstance(entry, Motif):
                motifs.append(entry)
                continue
            faults.append(entry)
            if len(faults) > len(motifs) + _HOPELESS:
                raise faults[0]
    damaged = [fault for fault in faults if not isinstance(fault, OddMatrixError)]
    if len(damaged) * _WHOLE_FOR_DAMAGED > len(motifs):
        raise damaged[0]
    if damaged and damaged[-1] is entry:
        raise damaged[-1]
    if faults and not motifs:
        raise faults[0]
    if faults:
        shown = f" The first {_SHOWN}:" if len(faults) > _SHOWN else ""
        warn(f"{origin}: {len(faults):,} of {len(faults) + len(motifs):,} matrices left out.{shown}")
        for fault in faults[:_SHOWN]:
            warn(f"  {fault}")
    return motifs


def warn(message: str) -> None:
    """Tell the user how something was read."""
    if (remarks := _remarks.get()) is None:
        logging.getLogger("motifdask").warning("%s", message)
    else:
        remarks.append(message)


@contextlib.contextmanager
def _gathered(origin: str) -> Iterator[None]:
    """Show only the first warnings: a library can earn thousands."""
    remarks: list[str] = []
    token = _remarks.set(remarks)
    try:
        yield
    finally:
        _remarks.reset(token)
    for remark in remarks[:_SHOWN]:
        warn(remark)
    if len(remarks) > _SHOWN:
        warn(f"{origin}: {len(remarks) - _SHOWN:,} more such remarks on matrices that were read")
