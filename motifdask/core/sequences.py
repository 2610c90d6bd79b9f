"""A set of DNA sequences, held as one array of base codes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np

from motifdask.core.arrays import Array

UNKNOWN = 4
"""The code of N, of any other ambiguous or masked base, and of the gap between two sequences."""

COMPLEMENT = np.array([3, 2, 1, 0, UNKNOWN], np.uint8)
_BASES = dict(zip(b"ACGTUacgtu", [0, 1, 2, 3, 3] * 2, strict=True))
_CODES = bytes(_BASES.get(letter, UNKNOWN) for letter in range(256))
_LETTERS = b"ACGTN".ljust(256)


def encode(text: str) -> Array:
    """Give the uint8 code of each letter: 0 to 3 for A, C, G and T or U in any case, else 4."""
    # Writable, because numba would compile each kernel a second time for read-only arrays.
    return np.frombuffer(bytearray(text, "ascii", "replace").translate(_CODES), np.uint8)


def decode(codes: Array) -> str:
    """Spell uint8 codes as A, C, G, T and N."""
    return codes.tobytes().translate(_LETTERS).decode("ascii")


@dataclass(frozen=True)
class Sequences:
    """Sequences end to end, each followed by one UNKNOWN, so that no window spans two."""

    names: tuple[str, ...]
    codes: Array  # uint8 (total length + sequences)
    bounds: Array  # int64 (sequences + 1): where each starts in `codes`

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

    def longest_run(self) -> int:
        """Give the length of the longest stretch without an unknown base."""
        gaps = np.flatnonzero(self.codes == UNKNOWN)
        return int(np.diff(gaps, prepend=-1).max(initial=1)) - 1

    def text(self, index: int) -> str:
        """Spell one sequence."""
        return decode(self.codes[self.bounds[index] : self.bounds[index + 1] - 1])

    def take(self, indices: Array) -> Self:
        """Keep the sequences at `indices`, in that order."""
        sizes = np.diff(self.bounds)[indices]
        bounds = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
        where = np.arange(bounds[-1]) + np.repeat(self.bounds[indices] - bounds[:-1], sizes)
        return type(self)(tuple(self.names[i] for i in indices), self.codes[where], bounds)

    def masked(self, starts: Array, widths: Array | int) -> Self:
        """Hide the stretches that begin at `starts`, which are positions in `codes`."""
        edges = np.zeros(len(self.codes) + 1, np.int32)
        np.add.at(edges, starts, 1)
        np.add.at(edges, np.add(starts, widths), -1)
        hidden = np.cumsum(edges[:-1], dtype=np.int32) > 0
        return replace(self, codes=np.where(hidden, np.uint8(UNKNOWN), self.codes))

    def base_frequencies(self, strands: int) -> Array:
        """Give the share of A, C, G and T on one or both strands, with a pseudocount of one."""
        counts = np.array([np.count_nonzero(self.codes == base) for base in range(4)]) + 1.0
        if strands == 2:
            counts = counts + counts[::-1]
        frequencies: Array = counts / counts.sum()
        return frequencies


class Data(Protocol):
    """The sequences to search. It may load them only when asked, on the worker that asks."""

    @property
    def sequences(self) -> Sequences:
        """The input."""

    @property
    def control(self) -> Sequences | None:
        """The user's control, if any."""
