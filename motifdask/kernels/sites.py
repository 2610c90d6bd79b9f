"""Lists of sites: their bases and their scores."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel


@kernel
def read_sites(codes: Array, starts: Array, reverse: Array, words: Array) -> None:
    """Fill `words` (sites, width) with the codes of each site on its own strand. Past either end they are unknown."""
    width = words.shape[1]
    for k in range(len(starts)):
        first, way, flip = starts[k] + reverse[k] * (width - 1), 1 - 2 * reverse[k], 3 * reverse[k]
        for j in range(width):
            at = np.uint64(first + way * j)
            words[k, j] = min(codes[at] ^ flip, 4) if at < np.uint64(len(codes)) else 4


@kernel
def count_columns(words: Array, counts: Array) -> None:
    """Count the codes of each column of `words` into int64 `counts` (width, 5)."""
    for k in range(len(words)):
        for j in range(words.shape[1]):
            counts[j, words[k, j]] += 1


@kernel
def score_words(words: Array, odds: Array, scores: Array) -> None:
    """Fill `scores` with the sum of `odds` (width, 4) over the known bases of each of `words`."""
    for k in range(len(words)):
        total = 0.0
        for j in range(words.shape[1]):
            total += odds[j, words[k, j]] if words[k, j] < 4 else 0.0
        scores[k] = total


@kernel
def count_stretches(words: Array, weights: Array, size: int, counts: Array) -> None:
    """Add the weight of each of `words` to `counts` (4 ** size) for each of its stretches of `size` known bases."""
    for k in range(len(words)):
        number = run = 0
        for j in range(words.shape[1]):
            number, run = (number << 2 | words[k, j] & 3) & (len(counts) - 1), run + 1 if words[k, j] < 4 else 0
            counts[np.uint64(number)] += weights[k] * (run >= size)


@kernel
def pair_sums(bases: Array, weights: Array, sums: Array) -> None:
    """Add each site's weight to `sums` (4 * width, 4 * width) for each pair of its `bases` (sites, width).

    Only the diagonal and what lies below it are filled.
    """
    for site in range(len(bases)):
        for j in range(bases.shape[1]):
            row = sums[np.uint64(4 * j + bases[site, j])]
            for k in range(j + 1):
                row[np.uint64(4 * k + bases[site, k])] += weights[site]


@kernel
def most_agreeing(words: Array, period: int, pairs: int, counts: Array, places: Array) -> None:
    """Find in each of `words` the first stretch in which the most of so many `pairs` of bases, a `period` apart, agree.

    The very first stretch is not tried. `counts` is zero at the start.
    """
    for k in range(len(words)):
        row, count = words[k], 0
        for j in range(words.shape[1] - period):
            count += (row[j] == row[np.uint64(j + period)]) & (row[j] < 4)
            if j >= pairs:
                old = np.uint64(j - pairs)
                count -= (row[old] == row[old + np.uint64(period)]) & (row[old] < 4)
                places[k] = j - pairs + 1 if count > counts[k] else places[k]
                counts[k] = max(counts[k], count)
