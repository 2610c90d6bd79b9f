"""The best score of each sequence under a matrix, with 32 sequences side by side in the lanes of a vector."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel
from motifdask.kernels.simd import load, lookup, maximum, minimum, splat, store
from motifdask.kernels.windows import fill_tables

LANES = 32


@kernel
def stripe(codes: Array, bounds: Array, order: Array, blocks: Array, pairs: Array, room: Array) -> None:
    """Lay out the sequences in `order`, LANES to a block. Block b takes the rows from `blocks[b]` to `blocks[b + 1]`.

    `pairs` and `room` are int16 (rows * LANES), all zero, and are filled as in `windows.Text`.
    """
    for k in range(len(order)):
        first, origin, run = bounds[order[k]], blocks[k // LANES] * LANES + k % LANES, 0
        for i in range(bounds[order[k] + 1] - 2, first - 1, -1):
            run = min(run + 1, 30000) if codes[i] < 4 else 0
            at = np.uint64(origin + (i - first) * LANES)
            pairs[at], room[at] = 4 * (codes[i] & 3) + (codes[i + 1] & 3), run


@kernel
def best_scores(pairs: Array, room: Array, blocks: Array, logs: Array, strands: int, tables: Array, out: Array) -> None:
    """Set `out` (int16, LANES for each block) to the best sum of the flat int32 `logs`, or -32768 where none fits."""
    width = len(logs) // 4
    steps = fill_tables(logs, width, tables)
    for block in range(len(blocks) - 1):
        top = splat(np.int16(-32768))
        for at in range(blocks[block] * LANES, (blocks[block + 1] - width + 1) * LANES, LANES):
            ahead = behind = splat(np.int16(0))
            for step in range(steps):
                index = load(pairs, at + 2 * LANES * step)
                ahead = ahead + lookup(load(tables, 64 * step), index)
                behind = behind + lookup(load(tables, 64 * step + 32), index)
            if strands == 2:
                ahead = maximum(ahead, behind)
            # The sign bit of what the window lacks in room turns the highest int16 into the lowest.
            top = maximum(top, minimum(ahead, ((load(room, at) - width) >> 15) ^ 32767))
        store(out, block * LANES, top)
