"""Score the text's own words as starting points for EM.

A word of up to 32 bases is two int32, one for each bit of its bases, so that the mismatches
between two words are one XOR, OR and population count, for 16 seeds at a time.
"""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels import vecmath
from motifdask.kernels.jit import kernel
from motifdask.kernels.simd import convert, load, minimum, popcount, splat, store
from motifdask.kernels.windows import SCALE, Text

MAX_SEED_WIDTH = 32
BLOCK = 32
"""Seeds come in multiples of this."""


@kernel
def pack_words(text: Text, width: int, words: Array) -> None:
    """Fill `words`, int32 (4, L): low and high bits of each window, then of its reverse complement."""
    mask = (1 << width) - 1
    low = high = reverse_low = reverse_high = 0
    for i in range(words.shape[1] - 1, -1, -1):
        base = np.int64(text.codes[i])
        low, high = (low << 1 | base & 1) & mask, (high << 1 | base >> 1 & 1) & mask
        reverse_low = reverse_low >> 1 | (~base & 1) << (width - 1)
        reverse_high = reverse_high >> 1 | (~base >> 1 & 1) << (width - 1)
        words[0, i], words[1, i], words[2, i], words[3, i] = low, high, reverse_low, reverse_high


@kernel
def score_seeds(text: Text, width: int, words: Array, seeds: Array, groups: Array, match: float, scores: Array) -> None:
    """Add to `scores` (float32, S) the log-likelihood ratio of each of `seeds` (int32, (2, S)).

    A seed stands for the matrix that gives its own bases the probability `match`. Each stretch
    of the text between neighbouring `groups` holds, with even odds, one site: its best window.
    """
    per_mismatch = math.log(3.0 * match / (1.0 - match))
    unit = per_mismatch / 16
    longest = 0
    for group in range(len(groups) - 1):
        longest = max(longest, groups[group + 1] - groups[group])
    targets = np.empty((longest * text.strands, 3), np.int32)
    for group in range(len(groups) - 1):
        size = 0
        for i in range(groups[group], groups[group + 1]):
            if text.room[i] >= width:
                cost = np.int16(text.cost[i + width] - text.cost[i]) / SCALE
                for strand in range(text.strands):
                    targets[size, 0], targets[size, 1] = words[2 * strand, i], words[2 * strand + 1, i]
                    targets[size, 2] = math.floor(0.5 - cost / unit)
                    size += 1
        if size == 0:
            continue
        perfect = width * math.log(4.0 * match) - math.log(size)
        for s in range(0, len(scores), BLOCK):
            low, high = load(seeds, s), load(seeds, len(scores) + s)
            next_low, next_high = load(seeds, s + 16), load(seeds, len(scores) + s + 16)
            best = next_best = splat(np.int32(1 << 20))
            for t in range(size):
                a, b, penalty = targets[t, 0], targets[t, 1], targets[t, 2]
                best = minimum(best, (popcount((low ^ a) | (high ^ b)) << 4) + penalty)
                next_best = minimum(next_best, (popcount((next_low ^ a) | (next_high ^ b)) << 4) + penalty)
            for at, loss in ((s, best), (s + 16, next_best)):
                # The cap keeps a seed's match to itself, or to one copy, from deciding.
                odds = vecmath.exp(minimum(perfect - convert(loss) * unit, 6.0))
                store(scores, at, load(scores, at) + vecmath.log(odds + 1.0))


@kernel
def rate_words(text: Text, half: int, gap: int, surprise: Array, keys: Array, first_key: int) -> None:
    """Rate each position by the enrichment of its word of 2 * `half` bases around a `gap`.

    Where the word's z-score exceeds `surprise` (float32, L) at the word's centre, it replaces
    it, and `keys` (int32, L) gets `first_key` plus the word's number. A sequence counts a word once.
    """
    span, size, mask = 2 * half + gap, 1 << 4 * half, (1 << 2 * half) - 1
    ahead, behind = np.empty(len(surprise), np.int32), np.empty(len(surprise), np.int32)
    forward = reverse = 0
    for i in range(len(surprise) - 1, -1, -1):
        base = np.int64(text.codes[i]) & 3
        forward, reverse = forward >> 2 | base << 2 * (half - 1), (reverse << 2 | 3 - base) & mask
        ahead[i], behind[i] = forward, reverse
    seen, costs, last = np.empty(size, np.float32), np.empty(size, np.float32), np.empty(size, np.int32)
    for word in range(size):
        seen[word], costs[word], last[word] = 0.0, 0.0, -span
    windows = 0
    for i in range(len(surprise)):
        if text.room[i] < span:
            continue
        j = i + half + gap
        word = ahead[i] << 2 * half | ahead[j]
        if text.strands == 2:
            word = min(word, behind[j] << 2 * half | behind[i])
        ahead[i] = word
        windows += 1
        if last[word] < 0 or i - last[word] > 200 or text.owner[last[word]] != text.owner[i]:
            seen[word] += 1.0
            costs[word] += np.int16(text.cost[i + half] - text.cost[i] + text.cost[j + half] - text.cost[j])
            last[word] = i
    for word in range(size):
        if seen[word] > 0:
            expected = windows * text.strands / size * math.exp(-costs[word] / seen[word] / SCALE)
            seen[word] = 2.0 * (math.sqrt(seen[word]) - math.sqrt(expected + 0.5))
    for i in range(len(surprise)):
        if text.room[i] >= span and seen[ahead[i]] > surprise[i + span // 2]:
            surprise[i + span // 2], keys[i + span // 2] = seen[ahead[i]], first_key + ahead[i]
