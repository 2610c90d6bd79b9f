"""UCSC's 2bit format: four bases a byte, with lists of the stretches that are N or in lower case.

py2bit has no wheels for Arm, and like the other libraries it reads only local files.
"""

import contextlib
import io
import struct
from collections import Counter
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_TEXT_BYTES
from motifdask.files import locations
from motifdask.files.streams import open_raw, too_large
from motifdask.formats.sequences.records import Records, make_records

_ORDERS = {b"\x43\x27\x41\x1a": "<", b"\x1a\x41\x27\x43": ">"}
_LETTERS = np.frombuffer(b"TCAG", np.uint8)[(np.arange(256)[:, None] >> np.array([6, 4, 2, 0])) & 3]
_LOWER = 32


class Contig(NamedTuple):
    """What must be known to read from one sequence."""

    length: int
    unknown: Array  # int64 (2, stretches): their starts and stops, in order
    masked: Array  # the same
    packed: int  # where its bases are in the file


def is_2bit(location: str) -> bool:
    """Tell by the file's first bytes."""
    with open_raw(location) as handle, locations.reading(location):
        return handle.read(4) in _ORDERS


@contextlib.contextmanager
def open_2bit(location: str) -> Iterator["TwoBit"]:
    """Open a file of which `is_2bit` is true."""
    with open_raw(location) as handle, locations.reading(location):
        yield TwoBit(handle, location)


def read_2bit(location: str) -> Records:
    """Read all the sequences of a 2bit file."""
    with open_2bit(location) as file:
        if sum(file.lengths.values()) > MAX_TEXT_BYTES:
            raise too_large(location, MAX_TEXT_BYTES, compressed=True)
        texts = [file.letters(file.contig(name), 0, length) for name, length in file.lengths.items()]
        return make_records(list(file.lengths), texts, location, Counter())


class TwoBit:
    """An open 2bit file."""

    def __init__(self, handle: IO[bytes], name: str) -> None:
        """Read the list of sequences."""
        self._handle, self._name, self._size = handle, name, handle.seek(0, io.SEEK_END)
        handle.seek(0)
        self._order = _ORDERS[self._read(4)]
        version, count, _ = self._numbers("III")
        if version > 1 or not 0 < count <= self._size:
            raise self._damaged()
        self._offsets: dict[str, int] = {}
        for _ in range(count):
            contig = self._read(self._read(1)[0]).decode(errors="replace")
            if contig in self._offsets:
                raise InputError(f"{name}: two sequences are called {contig!r}")
            (self._offsets[contig],) = self._numbers("Q" if version else "I")
        self.lengths = {contig: self._length(contig) for contig in self._offsets}
        if sum(self.lengths.values()) > 4 * self._size:
            raise self._damaged()

    def contig(self, name: str) -> Contig:
        """Read what comes before the bases of one sequence."""
        length = self._length(name)
        unknown, masked = self._stretches(), self._stretches()
        return Contig(length, unknown, masked, self._handle.tell() + 4)

    def letters(self, contig: Contig, start: int, stop: int) -> str:
        """Give the bases from `start` to `stop`, as far as the sequence goes."""
        if start >= (stop := min(stop, contig.length)):
            return ""
        self._handle.seek(contig.packed + start // 4)
        packed = np.frombuffer(self._read((stop + 3) // 4 - start // 4), np.uint8)
        letters = _LETTERS[packed].reshape(-1)[start % 4 :][: stop - start]
        for first, last in _within(contig.unknown, start, stop):
            letters[first:last] = ord("N")
        for first, last in _within(contig.masked, start, stop):
            letters[first:last] |= _LOWER
        return str(letters.tobytes(), "ascii")

    def _length(self, name: str) -> int:
        self._handle.seek(min(self._offsets[name], self._size))
        return self._numbers("I")[0]

    def _stretches(self) -> Array:
        (count,) = self._numbers("I")
        stretches = np.frombuffer(self._read(8 * count), f"{self._order}u4").reshape(2, count).astype(np.int64)
        stretches[1] += stretches[0]
        if (stretches[0, 1:] < stretches[1, :-1]).any():
            raise self._damaged()
        return stretches

    def _numbers(self, kinds: str) -> tuple[int, ...]:
        return struct.unpack(self._order + kinds, self._read(struct.calcsize(self._order + kinds)))

    def _read(self, size: int) -> bytes:
        if size > self._size or len(data := self._handle.read(size)) < size:
            raise self._damaged()
        return data

    def _damaged(self) -> InputError:
        return InputError(f"{self._name}: the 2bit file is damaged or cut short")


def _within(stretches: Array, start: int, stop: int) -> list[tuple[int, int]]:
    """Give the stretches that overlap `start` to `stop`, counted from `start`."""
    found = stretches[:, stretches[1].searchsorted(start, "right") : stretches[0].searchsorted(stop)]
    return [(max(first - start, 0), last - start) for first, last in found.T.tolist()]
