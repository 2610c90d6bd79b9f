"""What each sequence is made of."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel

STRETCH = 30
"""Bases in the stretches whose GC content shows how it clumps."""


@kernel
def count_composition(codes: Array, bounds: Array, words: Array, clumps: Array) -> None:
    """Count each sequence's words of two and of three bases into int32 `words` (sequences, 16 + 64), all zero.

    `clumps`, float64 (sequences, 3), gets the number of stretches, and the sums of their G and C and of its square.
    """
    for sequence in range(len(bounds) - 1):
        row, word, run, strong = words[sequence], 0, 0, 0
        count = total = squares = 0
        for i in range(bounds[sequence], bounds[sequence + 1]):
            base = np.int64(codes[np.uint64(i)])
            if base > 3:
                run = strong = 0
                continue
            word, run, strong = (word << 2 | base) & 63, run + 1, strong + (base + 1 >> 1 & 1)
            row[np.uint64(word & 15)] += run > 1
            row[np.uint64(16 + word)] += run > 2
            if run > STRETCH:
                strong -= np.int64(codes[np.uint64(i - STRETCH)]) + 1 >> 1 & 1
                count, total, squares = count + 1, total + strong, squares + strong * strong
        clumps[sequence, 0], clumps[sequence, 1], clumps[sequence, 2] = count, total, squares
