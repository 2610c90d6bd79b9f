"""A matrix as the kernel takes it. A first pass in 8 bits lets through every hit, and a few more windows."""

from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import reverse_complement
from motifdask.core.sequences import UNKNOWN

_FULL = 255
"""The greatest loss that 8 bits hold."""


class Sieve(NamedTuple):
    """A matrix of integers, and its losses against the best total. They are rounded down, so no window is missed."""

    losses: Array  # uint8 (half the width, strands, 16): for every two columns, the loss of each pair of bases
    levels: Array  # int32 (width, 5, strands): an unknown base makes the total negative
    best: int  # the best total
    span: int  # the loss that counts as _FULL
    odds: Array | None  # (width, 4) bits, if they do not follow from the total

    @classmethod
    def of(cls, levels: Array, lowest: int, strands: int, odds: Array | None = None) -> "Sieve":
        """Prepare a (width, 4) matrix of integers from 0 for totals from `lowest` up."""
        both = np.stack([levels, reverse_complement(levels)][:strands], 1)
        best, width = int(levels.max(1).sum()), len(levels)
        span = max(best - lowest, 0) + 1
        losses = np.zeros((width + width % 2, strands, 4), np.int64)
        losses[:width] = both.max(2, keepdims=True) - both
        pairs = (losses[::2, :, :, None] + losses[1::2, :, None, :]).reshape(-1, strands, 16)
        exact = np.full((width, UNKNOWN + 1, strands), -best - 1, np.int32)
        exact[:, :UNKNOWN] = both.transpose(0, 2, 1)
        return cls(np.minimum(pairs * _FULL // span, _FULL).astype(np.uint8, order="C"), exact, best, span, odds)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.levels)


class Text:
    """Codes, ready to be searched for matrices up to some width."""

    def __init__(self, codes: Array, size: int, origin: int, widest: int) -> None:
        """Pair each of `codes` with the next. Windows start in the first `size`, which are counted from `origin`."""
        from motifdask.kernels.scan import STRIDE, find_hits

        self._find_hits, self._size, self._origin = find_hits, size, origin
        padded = np.concatenate([codes, np.full(STRIDE + widest + 2, UNKNOWN, np.uint8)])
        self._pairs = padded[:-1] * 4 + (padded[1:] & 3)

    def hits(self, sieve: Sieve, lowest: int, record: int) -> bytearray:
        """Give the windows that total at least `lowest`, in order, as the kernel's records of so many bytes."""
        limit = (sieve.best - lowest) * _FULL // sieve.span + 1
        return self._find_hits(self._pairs, self._size, self._origin, sieve.losses, limit, sieve.levels, lowest, record)
