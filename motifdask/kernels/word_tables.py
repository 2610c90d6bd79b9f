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
_BATCH = 32_767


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
    quads: Array, bounds: Array, chances: Array, left: int, gap: int, right: int, strands: int, table: Array
) -> int:
    """Add up the sequences between `bounds` that hold each word, and return the number of windows.

    Of int32 `table` (2, words), the first row gets their count and the second their `chances` (int32, in UNIT).
    With both `strands` a shape must be symmetric or have no gap.
    """
    offset, windows, kept, size = left + gap + right - 4, 0, (1 << 2 * right) - 1, table.shape[1]
    # One cell for each word stays in the processor's cache: 15 bits of its last holder, 16 of count and 32 of chances.
    cells, words = np.empty(size + 1, np.int64), np.empty(_BATCH, np.uint32)
    for first in range(0, len(bounds) - 1, _BATCH):
        for word in range(size + 1):
            cells[word] = 0
        for sequence in range(first, min(first + _BATCH, len(bounds) - 1)):
            holder = sequence - first + 1
            more, stop = holder << 48 | 1 << 32 | chances[sequence], bounds[sequence + 1] - offset
            for start in range(bounds[sequence], stop, _BATCH):
                for i in range(min(stop - start, _BATCH)):
                    here, there = np.uint64(start + i), np.uint64(start + i + offset)
                    word = (quads[0, here] >> 8 - 2 * left) << 2 * right | quads[0, there] & kept
                    other = (quads[1, there] >> 8 - 2 * left) << 2 * right | quads[1, here] & kept
                    is_known = quads[0, here] | quads[0, there] < 256
                    words[i] = (min(word, other) if strands == 2 else word) if is_known else size
                    windows += is_known
                for i in range(min(stop - start, _BATCH)):
                    cell = cells[words[i]]
                    cells[words[i]] = cell if cell >> 48 == holder else (cell & (1 << 48) - 1) + more
        for word in range(size):
            table[0, word] += cells[word] >> 32 & 0xFFFF
            table[1, word] += cells[word] & 0xFFFFFFFF
    return windows


@kernel
def rate_words(
    table: Array, inputs: Array, blind: bool, means: Array, windows: float, sequences: int, trust: float, out: Array
) -> None:
    """Fill float32 `out` (2, words) with two log-likelihood ratios, or with 0 where they are small.

    The first is of so many `inputs` among the word's carriers in `table`. The second is of those inputs or, if
    `blind`, of all carriers against `windows` times its item of `means`, which a Gamma variable of shape `trust` blurs.
    """
    for word in range(len(inputs)):
        out[0, word] = out[1, word] = 0.0
        count = table[0, word]
        if count < 2:
            continue
        ours, due = inputs[word], table[1, word] / UNIT + 1e-3
        if ours > due and (ours - due) ** 2 * count > 2 * _LEAST_GAIN * due * (count - due):
            rest = (count - ours) * math.log((count - ours + 1e-9) / (count - due))
            out[0, word] = ours * math.log(ours / due) + rest
        count, mean = count if blind else ours, means[word] * windows
        mean /= 1 + mean / sequences / 2
        if count > mean and ((count - mean) ** 2 > mean if blind else out[0, word] > 0):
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
