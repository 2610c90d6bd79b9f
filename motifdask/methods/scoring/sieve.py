"""The windows that reach a total under matrices of integers, for scans of input of any size."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import reverse_complement
from motifdask.core.sequences import UNKNOWN

_MOST_HITS = 1 << 19
"""Of several matrices in one pass. Fewer need less memory, and more passes."""


class Sieve(NamedTuple):
    """A matrix of integers."""

    levels: Array  # int32 (width, 5, strands): an unknown base makes the total negative
    best: int  # the best total
    odds: Array | None  # (width, 4) bits, if they do not follow from the total

    @classmethod
    def of(cls, levels: Array, strands: int, odds: Array | None = None) -> "Sieve":
        """Prepare a (width, 4) matrix of integers from 0."""
        best = int(levels.max(1).sum())
        exact = np.full((len(levels), UNKNOWN + 1, strands), -best - 1, np.int32)
        exact[:, :UNKNOWN] = np.stack([levels, reverse_complement(levels)][:strands], 2)
        return cls(exact, best, odds)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.levels)


def hits_of(sieves: Sequence[Sieve], lowest: Sequence[int], codes: Array, size: int) -> Iterator[tuple[Array, Array]]:
    """Give for each of `sieves` the places, in order, and the totals of the windows that reach its item of `lowest`.

    Windows start in the first `size` of `codes`. A place is twice the start, and one more on the minus strand.
    One pass over the codes serves as many sieves as there is room for the hits of.
    """
    from motifdask.kernels import best, sift

    text, first, count = sift.Text(*sift.lay_out(codes), size), 0, len(sieves)
    while some := sieves[first : first + count]:
        levels, widths = np.concatenate([one.levels for one in some]), np.array([one.width for one in some])
        floors = np.array(lowest[first : first + count], float)
        stack = sift.make_stack(levels[:, :UNKNOWN, 0], widths, floors, levels.shape[2])
        listed, scanned = best.list_windows(text, stack, *(found := best.make_lists(_MOST_HITS)))
        if scanned < size and len(some) > 1:
            count = max(len(some) * scanned // size * 3 // 4, 1)
            continue
        if scanned < size:
            listed, _ = best.list_windows(text, stack, *(found := best.make_lists(2 * size)))
        order = np.argsort(found[0][:listed].astype(np.min_scalar_type(len(some))), kind="stable")
        ends = np.bincount(found[0][:listed], minlength=len(some)).cumsum().tolist()
        places, totals = found[1][order], found[2][order].astype(np.int32)
        del found, order
        yield from ((places[start:stop], totals[start:stop]) for start, stop in zip([0, *ends], ends, strict=False))
        first, count = first + len(some), count * (2 if 4 * listed < _MOST_HITS else 1)
