"""From the bytes of a file to text."""

import gzip
import zlib

from motifdask.core.errors import InputError
from motifdask.formats import files


def read_text(location: str) -> str:
    """Read a whole file as text with newlines for line ends."""
    with files.open_binary(location) as handle:
        return decode(handle.read(), location)


def decode(data: bytes, name: str) -> str:
    """Decompress and decode `data`, which came from the file called `name`."""
    try:
        if data.startswith(b"\x1f\x8b"):
            data = gzip.decompress(data)
        return data.decode("utf-8-sig").replace("\r\n", "\n").replace("\r", "\n")
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: the gzip data is damaged ({error})") from None
    except UnicodeDecodeError as error:
        raise InputError(f"{name}: not a text file (byte {error.start})") from None
