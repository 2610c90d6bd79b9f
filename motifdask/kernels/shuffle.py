"""A uniform shuffle that keeps the count of each pair of neighbouring bases.

A text is a walk over four vertices, and each shuffle is another walk along the same edges
(Altschul and Erickson 1985). The last exits of the vertices must form a tree towards the last
base, which Wilson's loop-erased walk draws uniformly; the other exits may come in any order.
"""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, inline, kernel


@inline
def _below(state: Array, bound: int) -> int:
    """Draw from 0 to `bound` - 1 with SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state[0] ^ state[0] >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((mixed >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32)))


@kernel
def shuffle_runs(codes: Array, bounds: Array, seeds: Array, block: int, exits: Array, scratch: Array) -> None:
    """Shuffle each stretch of `codes` without an unknown base in place, in parts of about `block` bases.

    `seeds` is uint64 (sequences) and is used up. `exits` is scratch space like `codes`, and `scratch` int64 (4, 4).
    """
    for sequence in range(len(seeds)):
        state, start = seeds[sequence : sequence + 1], bounds[sequence]
        for stop in range(start, bounds[sequence + 1]):
            if codes[stop] > 3:
                for parts in range(max((stop - start + block // 2) // block, 1), 0, -1):
                    # The cuts move, or a site across one would keep its halves apart in every shuffle.
                    end = start + (stop - start) // parts + _below(state, block // 2) - block // 4
                    end = end if parts > 1 else stop
                    if end - start > 3:
                        _shuffle(codes[start:end], state, exits, scratch)
                    start = end - 1
                start = stop + 1


@helper
def _shuffle(codes: Array, state: Array, exits: Array, scratch: Array) -> None:
    first, count, chosen, in_tree = scratch[0], scratch[1], scratch[2], scratch[3]
    for base in range(4):
        count[base] = 0
    for i in range(len(codes) - 1):
        count[codes[i]] += 1
    filled, last = 0, codes[len(codes) - 1]
    for base in range(4):
        first[base] = chosen[base] = filled
        filled += count[base]
        in_tree[base] = count[base] == 0 or base == last
    for i in range(len(codes) - 1):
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
        if free and base != last:
            free -= 1
            exits[chosen[base]], exits[low + free] = exits[low + free], exits[chosen[base]]
        for i in range(free - 1, 0, -1):
            other = low + _below(state, i + 1)
            exits[low + i], exits[other] = exits[other], exits[low + i]
    for i in range(1, len(codes)):
        codes[i] = exits[first[codes[i - 1]]]
        first[codes[i - 1]] += 1
