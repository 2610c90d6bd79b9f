"""The windows of a text that come close to a matrix's best score, 64 at a time."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel
from motifdask.kernels.simd import lanes_above, load, lookup, lowest_bit, splat


@kernel
def near_best(pairs: Array, size: int, tables: Array, limit: int, starts: Array) -> int:
    """List in `starts` the windows, from the first `size` at least, that score above `limit`. Returns how many.

    `pairs` is int16: 4 * each base + the next. It and `starts` reach 64 + the width past `size`.
    `tables` is int16, flat: for every two columns, 16 scores by pair, then 16 unused. No score is
    positive, so a sum that saturates stays below any `limit` that it should.
    """
    found = 0
    for i in range(0, size, 64):
        left = right = splat(np.int16(0))
        for step in range(len(tables) // 32):
            table = load(tables, 32 * step)
            left = left + lookup(table, load(pairs, i + 2 * step))
            right = right + lookup(table, load(pairs, i + 32 + 2 * step))
        mask = lanes_above(left, limit) | lanes_above(right, limit) << 32
        while mask:
            starts[found] = i + lowest_bit(mask)
            mask &= mask - 1
            found += 1
    return found
