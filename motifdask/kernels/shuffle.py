"""A uniform shuffle that keeps the count of each pair of neighbouring bases.

A text is a walk over four vertices, and each shuffle is another walk along the same edges
(Altschul and Erickson 1985). The last exits of the vertices must form a tree towards the last
base, which Wilson's loop-erased walk draws uniformly; the other exits may come in any order.
"""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import inline, kernel


@inline
def _below(state: Array, bound: int) -> int:
    """Draw from 0 to `bound` - 1 with SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ state[0] >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((mixed >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32)))


@kernel
def shuffle_runs(codes: Array, state: Array, exits: Array, scratch: Array) -> None:
    """Shuffle each stretch of `codes` without an unknown base, in place. The last code is unknown.

    `state` is uint64 (1), `exits` is scratch space like `codes`, and `scratch` is int64 (4, 4).
    """
    first, count, chosen, in_tree = scratch[0], scratch[1], scratch[2], scratch[3]
    start = 0
    for stop in range(len(codes)):
        if codes[stop] < 4:
            continue
        if stop - start > 3:
            for base in range(4):
                count[base] = 0
            for i in range(start, stop - 1):
                count[codes[i]] += 1
            filled = 0
            for base in range(4):
                first[base] = chosen[base] = filled
                filled += count[base]
                in_tree[base] = count[base] == 0 or base == codes[stop - 1]
            for i in range(start, stop - 1):
                exits[chosen[codes[i]]] = codes[i + 1]
                chosen[codes[i]] += 1
            for base in range(4):
                at = base
                while not in_tree[at]:
                    chosen[at] = first[at] + _below(state, count[at])
                    at = np.int64(exits[chosen[at]])
                at = base
                while not in_tree[at]:
                    in_tree[at] = 1
                    at = np.int64(exits[chosen[at]])
            for base in range(4):
                low, free = first[base], count[base]
                if free and base != codes[stop - 1]:
                    free -= 1
                    exits[chosen[base]], exits[low + free] = exits[low + free], exits[chosen[base]]
                for i in range(free - 1, 0, -1):
                    other = low + _below(state, i + 1)
                    exits[low + i], exits[other] = exits[other], exits[low + i]
            for i in range(start + 1, stop):
                codes[i] = exits[first[codes[i - 1]]]
                first[codes[i - 1]] += 1
        start = stop + 1
