"""Tables of how many sequences hold each word of one shape: two halves with a gap between them.

A word's number has two bits for each base. With both strands, a word and its reverse complement share the lower number.
"""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel

HALF = 5
"""The most bases in a half."""
_APART = 200
"""In a long sequence a word counts again after this many bases. Less lets a local repeat pass for a motif."""


@kernel
def read_halves(codes: Array, halves: Array, room: Array, sign: int, runs: Array, triples: Array) -> None:
    """Set, for each place of `codes`, the number of the next HALF bases (uint16) and how many are known (uint8).

    Adds `sign` to `runs` (256) for each of the latter, and to `triples` (64) for each word of three bases.
    """
    word = run = 0
    for i in range(len(codes) - 1, -1, -1):
        word = word >> 2 | (np.int64(codes[i]) & 3) << 2 * (HALF - 1)
        run = min(run + 1, 255) if codes[i] < 4 else 0
        halves[i], room[i] = word, run
        runs[np.uint64(run)] += sign
        triples[np.uint64(word >> 2 * (HALF - 3))] += sign * (run >= 3)


@kernel
def count_words(
    halves: Array,
    room: Array,
    bounds: Array,
    half: int,
    gap: int,
    opposite: Array,
    sign: int,
    seen: Array,
    table: Array,
) -> None:
    """Add `sign` to `table` (int32, 4 ** (2 * half)) for each sequence that holds a word.

    `opposite` (4 ** half) has the reverse complement of each half, or is empty for one strand. `seen` is
    scratch like `table`, all zero.
    """
    drop, span, both = 2 * (HALF - half), 2 * half + gap, len(opposite) > 0
    for sequence in range(len(bounds) - 1):
        first = bounds[sequence]
        for i in range(first, bounds[sequence + 1] - span):
            if room[np.uint64(i)] >= span:
                left = np.uint64(halves[np.uint64(i)] >> drop)
                right = np.uint64(halves[np.uint64(i + half + gap)] >> drop)
                word = np.int64(left) << 2 * half | np.int64(right)
                if both:
                    word = min(word, opposite[right] << 2 * half | opposite[left])
                at = np.uint64(word)
                fresh = seen[at] <= max(first, i - _APART)
                table[at] += sign * fresh
                seen[at] = i + 1 if fresh else seen[at]


@kernel
def rate_words(
    table: Array,
    other: Array,
    chances: Array,
    joints: Array,
    opposite: Array,
    trust: float,
    least: float,
    words: Array,
    figures: Array,
) -> int:
    """List the words of `table` whose surprise is above `least` nats, and return how many, up to `len(words)`.

    A word is expected `chances[k, 0, left] * chances[k, 1, right] * joints[k, last two, first two]` times, where k is
    0 for `table` and 1 for the control's table `other`, which may be empty. Its true rate is that times a Gamma
    variable of shape `trust`, which the control's count informs. `figures` (words, 2) gets the surprise, which is a
    negative binomial deviance, and the count beyond the expected one.
    """
    size, found = chances.shape[2], 0
    for left in range(size):
        for right in range(size):
            word = left * size + right
            count = table[np.uint64(word)]
            if count < 3:
                continue
            joint = (left & 15) * 16 + right * 16 // size
            share = 0.5 if len(opposite) and opposite[right] == left else 1.0
            mean, shape = share * chances[0, 0, left] * chances[0, 1, right] * joints[0, joint], trust
            if len(other):
                shape += other[word]
                mean *= shape / (trust + share * chances[1, 0, left] * chances[1, 1, right] * joints[1, joint])
            excess = count - mean
            if excess <= 0 or excess * excess < 2 * least * mean or found == len(words):
                continue
            surprise = count * math.log(count / mean) - (count + shape) * math.log((count + shape) / (mean + shape))
            if surprise > least:
                words[found], figures[found, 0], figures[found, 1] = word, surprise, excess
                found += 1
    return found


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
