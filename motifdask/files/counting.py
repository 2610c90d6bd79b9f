"""The limits on the records of a file that is streamed."""

from collections.abc import Iterator
from typing import TextIO

from motifdask.core.errors import InputError, TooManyRecordsError
from motifdask.core.limits import MAX_LINES, MAX_TEXT_BYTES
from motifdask.files.text import open_text

_MANY = 200_000
"""Records after which the rest are counted ahead. Counting is many times faster than reading them."""
_CHUNK = 1 << 20


class RecordLimit:
    """Refuses a file with too many records long before its reader has come to the limit."""

    def __init__(self, location: str, limit: int, mark: str, each: int = 1) -> None:
        """Take a file whose records have the text `mark` so many times `each`."""
        self._location, self._limit, self._mark, self._each, self._count = location, limit, mark, each, 0

    def add(self, count: int) -> None:
        """Note that so many more records were read."""
        before, self._count = self._count, self._count + count
        if self._count > self._limit or (before <= _MANY < self._count and self._will_pass()):
            raise TooManyRecordsError(
                f"{self._location}: the file has more sequences than the limit of {self._limit:,}"
            )

    def _will_pass(self) -> bool:
        marks, most = 0, self._limit * self._each
        with open_text(self._location) as handle:
            while marks <= most and (chunk := handle.read(_CHUNK)):
                marks += chunk.count(self._mark)
        return marks > most


class RecordLines:
    """The lines of a file that is read record by record. A record has the limits of a file that is read whole."""

    def __init__(self, handle: TextIO, location: str, limit: int, each: int) -> None:
        """Take a file of at most `limit` records, which usually have so many lines `each`."""
        self._handle, self._location, self._limit = handle, location, RecordLimit(location, limit, "\n", each)
        self._size = self._lines = 0

    def __iter__(self) -> Iterator[str]:
        """Give the lines."""
        while line := self._handle.readline(MAX_TEXT_BYTES + 1):
            self._size, self._lines = self._size + len(line), self._lines + 1
            if self._size > MAX_TEXT_BYTES or self._lines > MAX_LINES:
                limits = f"{MAX_TEXT_BYTES:,} bytes or {MAX_LINES:,} lines"
                raise InputError(f"{self._location}: a record is larger than the limit of {limits}")
            yield line

    def end_record(self) -> None:
        """Note that the lines so far have made a record."""
        self._size = self._lines = 0
        self._limit.add(1)
