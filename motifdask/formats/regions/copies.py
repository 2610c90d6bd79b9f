"""Plain copies of genomes that can only be read from start to end, so that a job reads each once.

A copy is all the bases, then where each contig is among them as JSON, then the size of that JSON in eight bytes.
"""

import contextlib
import functools
import io
import json
import shutil
import tempfile
import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

from motifdask.files import locations
from motifdask.formats.regions.streaming import Span, Stretches, ambiguous
from motifdask.formats.sequences.pieces import Piece
from motifdask.formats.sequences.records import name_of

Index = dict[str, list[int]]
"""For each contig: the offset of its bases, their number, and how many contigs have this name."""

_SIZE_BYTES = 8
_ROOM = 500_000_000
"""The bytes that a copy leaves free in the temporary folder, for all else that runs on the machine."""
_CHECK_EVERY = 50_000_000


def write_copy(pieces: Iterable[Piece], handle: IO[bytes]) -> Index:
    """Write a copy of the genome that `pieces` come from."""
    index: Index = {}
    size = 0
    for header, text in pieces:
        if header is not None:
            name = name_of(header)
            entry = index[name] = [size, 0, index[name][2] + 1 if name in index else 1]
        handle.write(text.encode())
        entry[1] += len(text)
        size += len(text)
    listed = json.dumps(index).encode()
    handle.write(listed + len(listed).to_bytes(_SIZE_BYTES))
    return index


def fetch_copied(copy: str, genome: str, spans: Sequence[Span]) -> Stretches:
    """Read from the file at `copy`, which was made of `genome`."""
    with locations.open_binary(copy) as handle, locations.reading(copy):
        return _cut(handle, _index_of(copy), genome, spans)


@functools.lru_cache(4)
def _index_of(copy: str) -> Index:
    with locations.open_binary(copy) as handle:
        end = handle.seek(-_SIZE_BYTES, io.SEEK_END)
        size = int.from_bytes(handle.read(_SIZE_BYTES))
        handle.seek(end - size)
        index: Index = json.loads(handle.read(size))
    return index


def _cut(handle: IO[bytes], index: Index, genome: str, spans: Sequence[Span]) -> Stretches:
    texts, wanted = [""] * len(spans), []
    for k, (contig, start, stop) in enumerate(spans):
        offset, length, namesakes = index.get(contig, (0, 0, 0))
        if namesakes > 1:
            raise ambiguous(genome, contig)
        if start < min(stop, length):
            wanted.append((offset + start, min(stop, length) - start, k))
    for offset, size, k in sorted(wanted):
        handle.seek(offset)
        texts[k] = handle.read(size).decode()
    return texts, {contig: entry[1] for contig, entry in index.items()}


class Kept:
    """This process's copies. They are files without a name, which vanish however the process ends."""

    def __init__(self) -> None:
        """Keep none until a job begins."""
        self._lock, self._jobs = threading.RLock(), 0
        self._copies: dict[tuple[str, str], tuple[IO[bytes], Index] | None] = {}

    @contextlib.contextmanager
    def during_job(self) -> Iterator[None]:
        """Keep a copy of each genome that is read, until the last job ends."""
        with self._lock:
            self._jobs += 1
        try:
            yield
        finally:
            with self._lock:
                self._jobs -= 1
                while self._copies and not self._jobs:
                    if copy := self._copies.popitem()[1]:
                        copy[0].close()

    def fetch(self, genome: str, stamp: str, pieces: Iterable[Piece], spans: Sequence[Span]) -> Stretches | None:
        """Read from the copy, which is made of `pieces` at first. Give None if there can be none."""
        with self._lock:
            if self._jobs and (genome, stamp) not in self._copies:
                self._copies[genome, stamp] = _temporary_copy(pieces)
            copy = self._copies.get((genome, stamp))
            return copy and _cut(*copy, genome, spans)

    def has(self, genome: str, stamp: str) -> bool:
        """Tell whether there is a copy of this genome."""
        return self._copies.get((genome, stamp)) is not None

    def write(self, genome: str, stamp: str, pieces: Iterable[Piece], handle: IO[bytes]) -> None:
        """Write the copy to `handle` or, if there is none, a new one of `pieces`."""
        with self._lock:
            if copy := self._copies.get((genome, stamp)):
                copy[0].seek(0)
                shutil.copyfileobj(copy[0], handle)
            else:
                write_copy(pieces, handle)


def _temporary_copy(pieces: Iterable[Piece]) -> tuple[IO[bytes], Index] | None:
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        handle = stack.enter_context(tempfile.TemporaryFile())
        index = write_copy(_while_room(pieces), handle)
        handle.flush()
        stack.pop_all()
        return handle, index
    return None


def _while_room(pieces: Iterable[Piece]) -> Iterator[Piece]:
    unchecked = 0
    for piece in pieces:
        if (unchecked := unchecked + len(piece[1])) > _CHECK_EVERY:
            unchecked = 0
            if shutil.disk_usage(tempfile.gettempdir()).free < _ROOM:
                raise OSError("the temporary folder is nearly full")
        yield piece


KEPT = Kept()
