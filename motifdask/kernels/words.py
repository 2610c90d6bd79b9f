"""Count words, with or without mismatches, in a table that has a row for every possible word."""

from typing import Any

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import inline, kernel
from motifdask.kernels.simd import popcount


@kernel
def count_near(words: Array, starts: Array, costs: Array, changes: Array, stretch: int, table: Array) -> None:
    """Count, for every word, the stretches of `stretch` bases in which a window is near it.

    `words` (strands, windows) numbers the windows at the ascending `starts`, two bits a base. A window is near each
    word that one of `changes` (strands, changes) makes of it by XOR. A word and its reverse complement count under the
    lower number. `table` is int32 (words, 3) and zero: it receives the count, the sum of those windows' `costs`, and
    scratch.
    """
    ours, theirs, last = changes[0], changes[len(words) - 1], len(words) - 1
    for window in range(len(starts)):
        group, cost = np.int32(np.uint32(starts[window]) // np.uint32(stretch) + 1), costs[window]
        ahead, behind = words[0, window], words[last, window]
        for k in range(len(ours)):
            word = np.uint32(min(ahead ^ ours[k], behind ^ theirs[k]))
            new = np.int32(table[word, 2] != group)
            table[word, 0] += new
            table[word, 1] += new * cost
            table[word, 2] = group


@kernel
def read_words(bases: Array, cost: Array, offsets: Array, words: Array, costs: Array) -> None:
    """Number the `bases` at `offsets` from each place in `words` (2, places), on each strand, and add up their `cost`.

    `cost` is a running sum in int16. The results are int32, and zero at the start.
    """
    ahead, behind = words[0], words[1]
    for j in range(len(offsets)):
        here, before, after, shift = bases[offsets[j] :], cost[offsets[j] :], cost[offsets[j] + 1 :], np.int32(2 * j)
        for i in range(len(costs)):
            ahead[i] = np.int32(ahead[i] << np.int32(2)) | here[i]
            behind[i] |= np.int32(here[i] ^ np.int16(3)) << (shift & np.int32(31))
            costs[i] += np.int16(after[i] - before[i])


@kernel
def mark_near(words: Array, word: int, mismatches: int, marks: Array) -> None:
    """Set `marks` to 1 for each of `words` (strands, windows) within `mismatches` of a `word`, and else to 0.

    It is 2 where the second strand is closer.
    """
    ahead, behind, own = words[0], words[len(words) - 1], np.int32(word)
    for i in range(len(marks)):
        one, other = _distance(np.int32(ahead[i] ^ own)), _distance(np.int32(behind[i] ^ own))
        marks[i] = (min(one, other) <= np.int32(mismatches)) << (other < one)


@inline
def _distance(unlike: Any) -> Any:
    return popcount(np.int32((unlike | unlike >> np.int32(1)) & np.int32(0x55555555)))
