"""A library's entries: those that cannot be used are left out and counted, and an account is kept of the others."""

import contextlib
import contextvars
import logging
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt

Entry = Motif | InputError
"""A motif, or why it could not be read."""
Account = dict[str, dict[str, None]]
"""How something was read: under each label, such as "layout" or "note", the texts in the order of their telling."""

_WHOLE_FOR_DAMAGED = 10
"""Good entries for each damaged one that is passed over. With fewer, the file is more likely misunderstood."""
HOPELESS = 1000
"""Reading stops when damaged entries outnumber good ones by this much, or at a matrix of so many positions."""
_SHOWN = 3
_account = contextvars.ContextVar[Account | None]("account", default=None)


class OddMatrixError(InputError):
    """A matrix is whole, but is no motif. Unlike damage, that casts no doubt on the rest of its file."""


def attempt(read: Callable[..., Motif], *arguments: Any) -> Entry:
    """Read one entry."""
    try:
        return read(*arguments)
    except InputError as error:
        return error.with_traceback(None)


def no_matrix(place: str, name: str, *, is_last: bool) -> InputError:
    """Word the fault of an entry that has a name and nothing else."""
    kind, cause = (InputError, "has no matrix; is the file cut short?") if is_last else (OddMatrixError, "is empty")
    return kind(f"{place}: motif {excerpt(name)} {cause}")


def usable(entries: Iterable[Entry], origin: str, things: str = "matrices") -> list[Motif]:
    """Give the motifs among `entries`, and say how many are left out. Damage at the end may be a cut, and refuses."""
    motifs, faults, damaged, entry = list[Motif](), list[InputError](), list[InputError](), None
    with accounting() as account:
        for entry in entries:
            if isinstance(entry, Motif):
                motifs.append(entry)
                continue
            faults.append(entry)
            damaged += [] if isinstance(entry, OddMatrixError) else [entry]
            if len(damaged) > len(motifs) + HOPELESS:
                break
    if len(damaged) * _WHOLE_FOR_DAMAGED > len(motifs) or (faults and not motifs):
        raise (damaged or faults)[0]
    if damaged and damaged[-1] is entry:
        raise damaged[-1]
    notes = list(account.pop("note", ()))
    for label, texts in account.items():
        tell(label, *texts)
    warn(*notes[:_SHOWN])  # A library can earn thousands.
    if len(notes) > _SHOWN:
        warn(f"{origin}: {len(notes) - _SHOWN:,} more such remarks on {things} that were read")
    if faults:
        shown = f" The first {_SHOWN}:" if len(faults) > _SHOWN else ""
        warn(f"{origin}: {len(faults):,} of {len(faults) + len(motifs):,} {things} left out.{shown}")
        warn(*(f"  {fault}" for fault in faults[:_SHOWN]))
    return motifs


def tell(label: str, *texts: str) -> None:
    """Add to the account that is being kept. If none is, notes are logged."""
    for text in texts:
        if (account := _account.get()) is not None:
            account.setdefault(label, {})[text] = None
        elif label == "note":
            logging.getLogger("motifdask").warning("%s", text)


def warn(*notes: str) -> None:
    """Tell the user of a doubt, or of something that was not used."""
    tell("note", *notes)


@contextlib.contextmanager
def accounting() -> Iterator[Account]:
    """Keep an account of what is told meanwhile."""
    token = _account.set(account := Account())
    try:
        yield account
    finally:
        _account.reset(token)
