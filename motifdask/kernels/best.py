"""The best windows under one matrix: that of each sequence, or all above a score. And sums over windows."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel
from motifdask.kernels.windows import SCALE, Hits, Text, find_hits

_TIE = 1e-9
REACH = 32000
"""No sum of one item of `logs` from each column may be further from zero than this."""


@kernel
def best_windows(
    text: Text, logs: Array, odds: Array, hits: Hits, starts: Array, reverse: Array, scores: Array
) -> None:
    """Fill `starts`, `reverse` and `scores` (sequences). A sequence with no window scores minus infinity.

    `odds` is float64 (width, 4), and `logs` the same, flat, scaled and rounded to int32. The window
    is chosen by `logs`, the first of equals, and scored by `odds`. `text` has a uniform background.
    """
    width, lowest = len(odds), np.int16(-32768)
    find_hits(text, logs, width, 255.0, hits)
    for sequence in range(len(starts)):
        first, end = text.bounds[sequence], text.bounds[sequence + 1]
        ahead, behind, room = hits.scores[0, first:end], hits.scores[1, first:end], text.room[first:end]
        top = lowest
        for i in range(len(room)):
            top = max(top, max(ahead[i], behind[i]) if room[i] >= width else lowest)
        starts[sequence], reverse[sequence], scores[sequence] = first, False, -np.inf
        if top == lowest:
            continue
        at = np.uint64(0)
        while max(ahead[at], behind[at]) != top or room[at] < width:
            at += np.uint64(1)
        start, minus, score = first + np.int64(at), ahead[at] != top, 0.0
        for j in range(width):
            score += odds[j, 3 - text.codes[start + width - 1 - j] if minus else np.int64(text.codes[start + j])]
        starts[sequence], reverse[sequence], scores[sequence] = start, minus, score


@kernel
def windows_above(
    text: Text, logs: Array, odds: Array, lowest: float, hits: Hits, starts: Array, reverse: Array, scores: Array
) -> int:
    """List the windows that score at least `lowest` by `odds`, in order, and return how many.

    Of two that overlap, the better stays. `logs` is `odds` times SCALE, flat, rounded to int32, and only sifts.
    The last three arrays have room for as many sites as fit into `text`, which has a uniform background.
    """
    width, size = len(odds), 0
    for h in range(find_hits(text, logs, width, lowest - (width + 2) / SCALE, hits)):
        start = hits.positions[h]
        ahead = behind = 0.0
        for j in range(width):
            ahead += odds[j, text.codes[start + j]]
            behind += odds[j, 3 - text.codes[start + width - 1 - j]]
        minus = text.strands == 2 and behind > ahead + _TIE
        score = behind if minus else ahead
        if score >= lowest:
            if size and start < starts[size - 1] + width:
                if score <= scores[size - 1] + _TIE:
                    continue
                size -= 1
            starts[size], reverse[size], scores[size], size = start, minus, score, size + 1
    return size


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
