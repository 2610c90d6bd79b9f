"""A set of DNA sequences, held as one array of base codes."""

import functools
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol, Self

import numpy as np

from motifdask.core.arrays import Array

UNKNOWN = 4
"""The code of N, of any other ambiguous or masked base, and of the gap between two sequences."""

SUMMIT, STRENGTH = "summit", "strength"
"""Columns of peaks: the offset of the summit, which follows every cut, and a number that is higher for stronger."""

VALUE = "value"
"""The column of the numbers that motifs are to explain, with NaN for a missing one."""

COMPLEMENT = np.array([3, 2, 1, 0, UNKNOWN], np.uint8)
_BASES = dict(zip(b"ACGTUacgtu", [0, 1, 2, 3, 3] * 2, strict=True))
_CODES = bytes(_BASES.get(letter, UNKNOWN) for letter in range(256))
_LETTERS = b"ACGTN".ljust(256)
_FIRST_CODES = 4096
"""In which a long enough stretch is nearly always found."""


def encode(text: str) -> Array:
    """Give the uint8 code of each letter: 0 to 3 for A, C, G and T or U in any case, else 4."""
    # Writable, because numba would compile each kernel a second time for read-only arrays.
    return np.frombuffer(bytearray(text, "ascii", "replace").translate(_CODES), np.uint8)


def decode(codes: Array) -> str:
    """Spell uint8 codes as A, C, G, T and N."""
    return codes.tobytes().translate(_LETTERS).decode("ascii")


@functools.cache
def reverse_complements(length: int) -> Array:
    """Map each word's number to that of its reverse complement."""
    return np.arange(4**length)[::-1].reshape((4,) * length).T.ravel()


@dataclass(frozen=True)
class Sequences:
    """Sequences end to end, each followed by one UNKNOWN, so that no window spans two."""

    names: tuple[str, ...]
    codes: Array  # uint8 (total length + sequences)
    bounds: Array  # int64 (sequences + 1): where each starts in `codes`
    columns: Mapping[str, Array] = field(default_factory=dict)  # one item a sequence

    @classmethod
    def from_texts(cls, texts: Sequence[str], names: Iterable[str] | None = None) -> Self:
        """Encode `texts`. Without `names` they are called s0, s1 and so on."""
        bounds = np.cumsum([0] + [len(text) + 1 for text in texts], dtype=np.int64)
        given = tuple(f"s{i}" for i in range(len(texts))) if names is None else tuple(names)
        return cls(given, encode("N".join([*texts, ""])), bounds)

    def __len__(self) -> int:
        """Count the sequences."""
        return len(self.names)

    @property
    def lengths(self) -> Array:
        """The length of each sequence."""
        return np.diff(self.bounds) - 1

    @property
    def summits(self) -> Array:
        """The offset of each summit, or else of each middle."""
        return self.columns[SUMMIT] if SUMMIT in self.columns else (self.lengths - 1) / 2

    def with_columns(self, **columns: Array | None) -> Self:
        """Add those of `columns` that are not None."""
        return replace(self, columns={**self.columns, **{k: one for k, one in columns.items() if one is not None}})

    def longest_run(self, most: int = sys.maxsize) -> int:
        """Give the length of the longest stretch without an unknown base, up to `most`."""
        for codes in (self.codes[:_FIRST_CODES], self.codes):
            if (longest := int(np.diff(np.flatnonzero(codes == UNKNOWN), prepend=-1).max(initial=1)) - 1) >= most:
                return most
        return longest

    def text(self, index: int) -> str:
        """Spell one sequence."""
        return decode(self.codes[self.bounds[index] : self.bounds[index + 1] - 1])

    def owners(self, places: Array) -> Array:
        """Give the sequence in which each of `places`, which are positions in `codes`, lies."""
        return np.searchsorted(self.bounds, places, "right") - 1

    def tally(self, flags: Array) -> Array:
        """Count, in each sequence, the codes whose item of `flags` is true."""
        counts: Array = np.add.reduceat(flags, self.bounds[:-1], dtype=np.int32)
        return counts

    def changed_from(self, before: Array) -> Array:
        """List the sequences whose codes differ from the first of those `before`."""
        return np.flatnonzero(np.bitwise_or.reduceat(self.codes ^ before[: len(self.codes)], self.bounds[:-1]))

    def pieces(self, starts: Array, lengths: Array) -> Self:
        """Make a sequence of each stretch of `codes`, with the name and columns of the one that it starts in."""
        bounds = np.r_[0, np.cumsum(lengths + 1)].astype(np.int64)
        where = np.repeat((starts - bounds[:-1]).astype(np.int32), lengths + 1)
        where += np.arange(bounds[-1], dtype=np.int32)
        codes = self.codes[where]
        codes[bounds[1:] - 1] = UNKNOWN
        owners = self.owners(starts)
        columns = {name: column[owners] for name, column in self.columns.items()}
        if SUMMIT in columns:
            columns[SUMMIT] = columns[SUMMIT] - (starts - self.bounds[owners])
        return type(self)(tuple(map(self.names.__getitem__, owners.tolist())), codes, bounds, columns)

    def joined(self, other: "Sequences") -> Self:
        """Put the sequences of `other` after these. Only the columns that both have stay."""
        bounds = np.concatenate([self.bounds, other.bounds[1:] + self.bounds[-1]])
        columns = {k: np.concatenate([one, other.columns[k]]) for k, one in self.columns.items() if k in other.columns}
        return type(self)(self.names + other.names, np.concatenate([self.codes, other.codes]), bounds, columns)

    def first(self, count: int) -> Self:
        """Keep the first `count` sequences, without copying them."""
        bounds, columns = self.bounds[: count + 1], {name: column[:count] for name, column in self.columns.items()}
        return type(self)(self.names[:count], self.codes[: bounds[-1]], bounds, columns)

    def after(self, count: int) -> Self:
        """Leave out the first `count` sequences, without copying the others."""
        bounds, columns = self.bounds[count:], {name: column[count:] for name, column in self.columns.items()}
        return type(self)(self.names[count:], self.codes[bounds[0] :], bounds - bounds[0], columns)

    def take(self, indices: Array) -> Self:
        """Keep the sequences at `indices`, in that order."""
        return self.pieces(self.bounds[indices], self.lengths[indices])

    def masked(self, starts: Array, widths: Array | int) -> Self:
        """Hide the stretches that begin at `starts`, which are positions in `codes`."""
        codes = self.codes.copy()
        codes[places_of(starts, starts + widths)] = UNKNOWN
        return replace(self, codes=codes)

    def base_frequencies(self, strands: int) -> Array:
        """Give the share of A, C, G and T on one or both strands, with a pseudocount of one."""
        counts = np.array([np.count_nonzero(self.codes == base) for base in range(4)]) + 1.0
        if strands == 2:
            counts = counts + counts[::-1]
        frequencies: Array = counts / counts.sum()
        return frequencies


def places_of(starts: Array, stops: Array) -> Array:
    """List the place of every base of some stretches."""
    widths = stops - starts
    places: Array = np.arange(widths.sum()) + np.repeat(stops - np.cumsum(widths), widths)
    return places


class Data(Protocol):
    """The sequences to search. It may load them only when asked, on the worker that asks."""

    @property
    def sequences(self) -> Sequences:
        """The input."""

    @property
    def control(self) -> Sequences | None:
        """The user's control, if any."""


class Loaded(NamedTuple):
    """`Data` in memory."""

    sequences: Sequences
    control: Sequences | None = None
