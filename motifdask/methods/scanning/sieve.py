"""A quick first pass over a text, in 8 bits. It lets through every window that reaches a score, and a few more."""

from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN

_FULL = 255
"""The greatest loss that 8 bits hold."""


class Sieve(NamedTuple):
    """A matrix as losses against its best total. They are rounded down, so no window is missed."""

    tables: Array  # uint8 (half the width, 16): for every two columns, the loss of each pair of bases
    best: int  # the best total
    span: int  # the loss that counts as _FULL

    @classmethod
    def of(cls, levels: Array, lowest: int) -> "Sieve":
        """Prepare a (width, 4) matrix of integers for totals from `lowest` up."""
        tops = levels.max(1)
        best = int(tops.sum())
        span = max(best - lowest, 0) + 1
        losses = np.pad(tops[:, None] - levels, ((0, len(levels) % 2), (0, 0)))
        pairs = (losses[::2, :, None] + losses[1::2, None, :]).reshape(-1, 16)
        return cls(np.minimum(pairs * _FULL // span, _FULL).astype(np.uint8, order="C"), best, span)


class Text:
    """Codes, ready to be sifted for matrices up to some width."""

    def __init__(self, codes: Array, widest: int) -> None:
        """Pad `codes` with unknown bases, and pair each with the next."""
        from motifdask.kernels.scan import STRIDE, near_best

        self._near_best = near_best
        self.codes = np.concatenate([codes, np.full(STRIDE + widest + 2, UNKNOWN, np.uint8)])
        self._pairs = self.codes[:-1] * 4 + (self.codes[1:] & 3)
        self._starts = np.empty(len(self._pairs), np.int64)

    def sift(self, sieve: Sieve, lowest: int, size: int) -> Array:
        """Give, in order, the starts below `size` of the windows that may reach `lowest`. Some hold unknown bases."""
        limit = (sieve.best - lowest) * _FULL // sieve.span + 1
        starts = self._starts[: self._near_best(self._pairs, size, sieve.tables, limit, self._starts)]
        return starts[starts < size]
