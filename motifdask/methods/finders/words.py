"""The words of one shape in a text: where they stand, and how surprising their counts are."""

import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import Sequences, reverse_complements
from motifdask.kernels.strips import SCALE, Strip
from motifdask.kernels.words import count_near, mark_near, read_words

_STRETCH = 200
"""Longer discounts local repeats more, and true neighbouring sites with them."""


def stretch_of(sequences: Sequences) -> int:
    """Give the bases in which a word counts once, so that a local repeat does not look like a motif."""
    return min(len(sequences.codes) // len(sequences), _STRETCH)


@functools.cache
def changes(length: int, mismatches: int) -> Array:
    """List what, by XOR, turns a word of `length` bases into each word within `mismatches` of it.

    A second row has the same changes for its reverse complement.
    """
    sets = (columns for count in range(mismatches + 1) for columns in itertools.combinations(range(length), count))
    steps = (itertools.product(*([base << 2 * j for base in (1, 2, 3)] for j in columns)) for columns in sets)
    ahead = np.array(sorted(sum(step) for group in steps for step in group))
    return np.array([ahead, opposite(ahead, length) ^ 4**length - 1], np.int32)


def opposite(words: Array, length: int) -> Array:
    """Give the number of each word's reverse complement."""
    low = length // 2
    result: Array = reverse_complements(low)[words & (4**low - 1)] << 2 * (length - low)
    result |= reverse_complements(length - low)[words >> 2 * low]
    return result


def spell(word: int, length: int) -> Array:
    """Give the codes of a word's bases."""
    codes: Array = word >> 2 * np.arange(length)[::-1] & 3
    return codes


class Words:
    """The bases at `offsets`, which are symmetric, of every window of a strip, as numbers."""

    def __init__(self, strip: Strip, offsets: Sequence[int]) -> None:
        """Read the windows on each strand."""
        self.length, self.span = len(offsets), offsets[-1] + 1
        size = len(strip.bases) - self.span
        self.starts = np.flatnonzero(strip.room >= self.span)
        words, costs = np.zeros((2, size), np.int32), np.zeros(size, np.int32)
        read_words(strip.bases, strip.cost, np.array(offsets), words, costs)
        self.words, self._costs = words[: strip.strands].take(self.starts, 1), costs[self.starts]

    def table(self, mismatches: int, stretch: int) -> Array:
        """Give, for every possible word, the stretches that hold it and the sum of its costs there.

        If both strands were read, the higher of a word and its reverse complement has none.
        """
        table = np.zeros((4**self.length, 3), np.int32)
        count_near(self.words, self.starts, self._costs, changes(self.length, mismatches), stretch, table)
        return table[:, :2]

    def enriched(self, mismatches: int, stretch: int) -> tuple[Array, Array]:
        """Give the words in more stretches than the background expects, with binomial log-likelihood ratios."""
        table, strands = self.table(mismatches, stretch), len(self.words)
        stretches = np.count_nonzero(np.diff(self.starts // stretch)) + 1
        rate = self.words.size * changes(self.length, mismatches).shape[1] / len(table) / stretches
        words = np.flatnonzero(table[:, 0] >= max(math.ceil(-stretches * math.expm1(-rate / 2)), 2))
        counts, costs = table[:, 0][words], table[:, 1][words]
        rates = rate * np.exp(-costs / counts / SCALE) / np.where(words == opposite(words, self.length), strands, 1)
        chance, share = -np.expm1(-rates), np.minimum(counts / stretches, 1 - 1e-9)
        ratios = stretches * (share * np.log(share / chance) + (1 - share) * (np.log1p(-share) + rates))
        return words[share > chance], ratios[share > chance]

    def places(self, word: int, mismatches: int) -> Array:
        """Give the windows within `mismatches` of `word`, each on its closer strand."""
        mark_near(self.words, int(word), mismatches, marks := np.empty(len(self.starts), np.uint8))
        near = (marks > 0).nonzero()[0]
        places: Array = 2 * self.starts[near] + (marks[near] > 1)
        return places


def best_of(scores: Array, count: int) -> Array:
    """Give the indices of the `count` highest scores, best first; the earlier of equals comes first."""
    near = (
        np.flatnonzero(scores >= np.partition(scores, -count)[-count])
        if len(scores) > count
        else np.arange(len(scores))
    )
    best: Array = near[np.argsort(-scores[near], kind="stable")[:count]]
    return best
