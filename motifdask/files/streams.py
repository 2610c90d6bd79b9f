"""The bytes of a file or a pipe: decompressed by content, and held to a limit."""

import contextlib
import importlib
import io
import os
import stat
import sys
from collections.abc import Iterator
from typing import IO, Any

from motifdask.core.errors import InputError
from motifdask.core.in_memory import InMemory
from motifdask.core.limits import MAX_TEXT_BYTES
from motifdask.files import locations

STANDARD_INPUT = "standard input"
HEAD = 4096
"""This many bytes can be peeked at in an open stream, and tell what kind of file it is."""

_COMPRESSIONS = {
    "gzip": ("gzip", (b"\x1f\x8b",)),
    "bzip2": ("bz2", tuple(b"BZh%d%s" % (level, rest) for level in range(1, 10) for rest in (b"1AY", b"\x17rE"))),
    "xz": ("lzma", (b"\xfd7zXZ\x00",)),
}
_LAYERS = 2  # Some web servers compress a compressed file again.
_CHUNK = 1 << 22


class Piped(InMemory):
    """The name of a pipe, with all that came through it."""


def capture(path: locations.PathLike) -> Piped | None:
    """Read all of standard input if `path` is "-", or of the pipe that it names. Give None for anything else."""
    if os.fspath(path) in ("-", "/dev/stdin"):
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError(f"{STANDARD_INPUT}: nothing is piped in")
        piped = Piped(STANDARD_INPUT)
        piped.data = read_all(sys.stdin.buffer, piped, MAX_TEXT_BYTES)
    elif is_pipe(os.fspath(path)):
        piped = Piped(os.fspath(path))
        with locations.open_binary(os.fspath(path)) as handle:
            piped.data = read_all(handle, piped, MAX_TEXT_BYTES)
    else:
        return None
    return piped


def is_pipe(location: str) -> bool:
    """Tell whether `location` is a named pipe, such as the shell makes of `<(command)`."""
    try:
        return stat.S_ISFIFO(os.stat(location).st_mode)
    except (OSError, ValueError):
        return False


def open_raw(location: str) -> IO[bytes]:
    """Open a file, or what is in memory, as it is."""
    if isinstance(location, InMemory):
        return io.BytesIO(location.data)
    if "\0" in location:
        raise InputError(f"{location!r}: no such file")
    if is_pipe(location):
        raise InputError(f"{location}: a pipe can be read only once, and this input is read again: save it as a file")
    return locations.open_binary(location)


@contextlib.contextmanager
def open_bytes(location: str, limit: int) -> Iterator[io.BufferedReader]:
    """Open a file and undo its compression. Reading raises InputError on damage, or past `limit` bytes."""
    with contextlib.ExitStack() as stack:
        stream = _guarded(stack.enter_context(open_raw(location)), location, limit)
        for _ in range(_LAYERS):
            head = stream.peek(HEAD)
            kind = next((kind for kind, (_, marks) in _COMPRESSIONS.items() if head.startswith(marks)), None)
            if kind is None:
                break
            inner = importlib.import_module(_COMPRESSIONS[kind][0]).open(stream)
            stream = _guarded(stack.enter_context(inner), location, limit, kind)
        yield stream


def read_all(stream: IO[bytes], name: str, limit: int) -> bytes:
    """Read to the end, in pieces, so that an endless stream is refused at `limit` bytes."""
    pieces, size = list[bytes](), 0
    while piece := stream.read(_CHUNK if pieces else HEAD * 16):
        pieces.append(piece)
        if (size := size + len(piece)) > limit:
            raise too_large(name, limit)
    return b"".join(pieces)


def too_large(name: str, limit: int, compressed: bool = False) -> InputError:
    """Word the refusal of a file past `limit` bytes."""
    return InputError(f"{name}: {'decompressed, ' * compressed}the file is larger than the limit of {limit:,} bytes")


def _guarded(source: IO[bytes], name: str, limit: int, compression: str = "") -> io.BufferedReader:
    return io.BufferedReader(_Guard(source, name, limit, compression), HEAD)


class _Guard(io.RawIOBase):
    """Counts the bytes that pass, and words what goes wrong."""

    def __init__(self, source: IO[bytes], name: str, limit: int, compression: str) -> None:
        self._source, self._name, self._limit, self._compression, self._size = source, name, limit, compression, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._source.read(len(buffer))
        except (InputError, MemoryError):
            raise
        except Exception as error:  # Each decompressor has exceptions of its own, with no common base.
            if self._compression:
                raise InputError(f"{self._name}: the {self._compression} data is damaged ({error})") from None
            if isinstance(error, OSError):
                raise locations.unreadable(self._name, error) from None
            raise
        self._size += len(data)
        if self._size > self._limit:
            raise too_large(self._name, self._limit, bool(self._compression))
        buffer[: len(data)] = data
        return len(data)
