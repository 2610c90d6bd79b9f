"""Whether a file still has the stamp that it had when a job was planned."""

import contextlib

from motifdask.core.errors import ChangedInputError, InputError
from motifdask.core.in_memory import InMemory
from motifdask.files import locations


def has_stamp(location: str, stamp: str) -> bool:
    """Tell whether the file has `stamp`. Without one nothing is known, and what is in memory cannot change."""
    if not stamp or isinstance(location, InMemory):
        return True
    with contextlib.suppress(InputError):
        if locations.entry(location).stamp == stamp:
            return True
        if not locations.is_remote(location):
            return False
    # The stamp may be from a listing, which spells times differently on some stores, and includes broken links.
    with contextlib.suppress(InputError):
        return (location, stamp) in ((one.location, one.stamp) for one in locations.entries(locations.parent(location)))
    return False


def require_stamp(location: str, stamp: str) -> None:
    """Call this after reading a file, and before keeping what was read under its `stamp`."""
    if not has_stamp(location, stamp):
        raise ChangedInputError(location)
