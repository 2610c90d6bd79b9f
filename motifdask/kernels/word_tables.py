"""Tables of the sequences that hold each word of one shape: two parts of up to four bases, with a gap between them.

A word's number has two bits for each base. With both strands, a word and its reverse complement share the lower number.
"""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel

UNIT = 256
"""A sequence's chance of being input is counted in so many parts."""
_LEAST_GAIN = 1.5


@kernel
def read_quads(codes: Array, quads: Array) -> None:
    """Set uint16 `quads` (2, L) to the number of the four bases from each place, and of their reverse complement.

    Where a base is unknown, the first is above 255.
    """
    ahead = behind = run = 0
    for i in range(len(codes) - 1, -1, -1):
        base = np.int64(codes[i])
        ahead, behind = ahead >> 2 | (base & 3) << 6, (behind << 2 | 3 - (base & 3)) & 255
        run = run + 1 if base < 4 else 0
        quads[0, i], quads[1, i] = ahead + 256 * (run < 4), behind


@kernel
def count_words(
    quads: Array,
    bounds: Array,
    inputs: int,
    chances: Array,
    left: int,
    gap: int,
    right: int,
    strands: int,
    table: Array,
) -> int:
    """Fill int32 `table` (words, 4), and return the number of windows.

    With both `strands` a shape must be symmetric or have no gap.
    A word gets the last sequence that held it, and of those that do: the count, the count among the first `inputs`,
    and the sum of their `chances` (int32, in UNIT).
    """
    offset, windows, kept = left + gap + right - 4, 0, (1 << 2 * right) - 1
    for word in range(len(table)):
        table[word, 0], table[word, 1], table[word, 2], table[word, 3] = -1, 0, 0, 0
    for sequence in range(len(bounds) - 1):
        is_input, chance = np.int32(sequence < inputs), chances[sequence]
        for i in range(bounds[sequence], bounds[sequence + 1] - offset):
            here, there = np.uint64(i), np.uint64(i + offset)
            first, second = np.int64(quads[0, here]), np.int64(quads[0, there])
            if first | second < 256:
                word = (first >> 8 - 2 * left) << 2 * right | second & kept
                if strands == 2:
                    word = min(word, (np.int64(quads[1, there]) >> 8 - 2 * left) << 2 * right | quads[1, here] & kept)
                at, windows = np.uint64(word), windows + 1
                is_new = np.int32(table[at, 0] != sequence)
                table[at, 0] = sequence
                table[at, 1] += is_new
                table[at, 2] += is_new & is_input
                table[at, 3] += is_new * chance
    return windows


@kernel
def rate_words(
    table: Array, column: int, means: Array, windows: float, sequences: int, trust: float, out: Array
) -> None:
    """Fill float32 `out` (2, words) with two log-likelihood ratios, or with 0 where they are small.

    The first is of a word's carriers being input. The second is of the count in `column` against `windows` times its
    item of `means`, which a Gamma variable of shape `trust` blurs.
    """
    for word in range(len(table)):
        out[0, word] = out[1, word] = 0.0
        count = table[word, 1]
        if count < 2:
            continue
        ours, due = table[word, 2], table[word, 3] / UNIT + 1e-3
        if ours > due and (ours - due) ** 2 * count > 2 * _LEAST_GAIN * due * (count - due):
            rest = (count - ours) * math.log((count - ours + 1e-9) / (count - due))
            out[0, word] = ours * math.log(ours / due) + rest
        count, mean = table[word, column], means[word] * windows
        mean /= 1 + mean / sequences / 2
        if count > mean and ((count - mean) ** 2 > mean if column == 1 else out[0, word] > 0):
            out[1, word] = count * math.log(count / mean) - (count + trust) * math.log((count + trust) / (mean + trust))


@kernel
def best_placements(words: Array, logs: Array, best: Array) -> None:
    """Raise `best` (words) to each word's highest sum of `logs` (columns, 4) at any offset. `words` holds codes."""
    places = len(logs) - words.shape[1] + 1
    by_base, sums = np.empty((4, len(logs))), np.empty(places)
    for j in range(len(logs)):
        for base in range(4):
            by_base[base, j] = logs[j, base]
    for k in range(len(words)):
        for offset in range(places):
            sums[offset] = 0.0
        for j in range(words.shape[1]):
            if words[k, j] < 4:
                row = by_base[words[k, j], j:]
                for offset in range(places):
                    sums[offset] += row[offset]
        for offset in range(places):
            best[k] = max(best[k], sums[offset])
