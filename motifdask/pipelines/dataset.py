"""One dataset, loaded when first used."""

import functools
import hashlib
from typing import Any

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_SEARCH_BASES
from motifdask.core.options.base import Options
from motifdask.core.sequences import Sequences
from motifdask.formats.records import Records
from motifdask.formats.sources import Source, load_records, read_records


class Dataset:
    """It is pickled as its source and options, so a task that carries one carries no sequence."""

    def __init__(self, source: Source, options: Options) -> None:
        """Remember where the dataset is and how to read it."""
        self.source, self.options = source, options

    def __reduce__(self) -> tuple[Any, ...]:
        """Send the source, not the data."""
        return Dataset, (self.source, self.options)

    @functools.cached_property
    def records(self) -> Records:
        """The sequences as text."""
        return load_records(self.source, self.options)

    @functools.cached_property
    def sequences(self) -> Sequences:
        """The sequences as codes."""
        return _encode(self.records, self.source.location)

    @functools.cached_property
    def control(self) -> Sequences | None:
        """The user's control sequences, if any."""
        location = self.options.control
        return _encode(read_records(location, self.options), location) if location else None

    def digest(self) -> str:
        """Sum up the content of the input and of the control."""
        digest = hashlib.sha256("\n".join(self.records.names).encode(errors="replace"))
        digest.update(repr(self.records.places).encode())
        for sequences in filter(None, (self.sequences, self.control)):
            digest.update(sequences.codes.data)
            digest.update(sequences.bounds.data)
        return digest.hexdigest()[:32]

    def require_width(self, width: int) -> None:
        """Raise InputError unless a motif of `width` fits somewhere."""
        if (longest := self.sequences.longest_run()) < width:
            raise InputError(
                f"{self.source.location}: every sequence is shorter than the motif width {width}: "
                f"the longest stretch without N has {longest} bases"
            )


def _encode(records: Records, location: str) -> Sequences:
    if (size := sum(map(len, records.texts))) > MAX_SEARCH_BASES:
        raise InputError(f"{location}: {size:,} bases are more than the limit of {MAX_SEARCH_BASES:,} for a search")
    return Sequences.from_texts(records.texts, records.names)
