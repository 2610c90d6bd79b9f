"""Count words, with or without mismatches, in a table that has a row for every possible word."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel


@kernel
def count_near(words: Array, starts: Array, costs: Array, changes: Array, stretch: int, table: Array) -> None:
    """Count, for every word, the stretches of `stretch` bases in which a window is near it.

    `words` (strands, windows) numbers the windows at the ascending `starts`, two bits a base. A
    window is near each word that one of `changes` makes of it by XOR. `table` is int32 (words, 3)
    and zero: it receives the count, the sum of those windows' `costs`, and scratch.
    """
    for window in range(len(starts)):
        group, cost = np.int32(starts[window] // stretch + 1), costs[window]
        for strand in range(len(words)):
            for k in range(len(changes)):
                word = np.uint32(words[strand, window] ^ changes[k])
                new = np.int32(table[word, 2] != group)
                table[word, 0] += new
                table[word, 1] += new * cost
                table[word, 2] = group
