"""Writing a file where the user asks."""

from motifdask.core.errors import StoreError
from motifdask.files import locations


def write_file(location: str, text: str) -> None:
    """Write `text` to `location`, making its folder if need be."""
    system, path = locations.filesystem(location)
    try:
        if not locations.is_remote(location):
            system.makedirs(locations.parent(location), exist_ok=True)
        system.pipe_file(path, text.encode())
    except OSError as error:
        raise StoreError(f"cannot write {location}: {error.strerror or error}") from None
