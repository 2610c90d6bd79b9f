"""Which of a motif's hits are sites: those that overlap no better one, and the cut-offs that they must reach."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, inline, kernel
from motifdask.kernels.sift import TIE

OVERLAPPED, FURTHER, TIED, BEST = range(4)
"""Kinds of hit. Of those that tie for a sequence's best score, the first is BEST."""
MARGIN = 1e-4
"""Bits by which a cut-off stays below the last score that passes. Closer scores are not parted."""
MOST_WANTED, AS_MANY = range(2)
"""What a cut-off aims at: most wanted scores less the others, or as many scores in all as are wanted."""
_OPEN = 4


@inline
def _goes_first(starts: Array, reverse: Array, scores: Array, one: int, other: int) -> bool:
    """Of equal hits the first on its own strand does, and one on the plus strand before one on the minus strand."""
    ours, theirs = np.int64(scores[one] / TIE + 1e12), np.int64(scores[other] / TIE + 1e12)
    if ours != theirs:
        return bool(ours > theirs)
    if reverse[one] != reverse[other]:
        return reverse[other]
    return one < other if starts[one] == starts[other] else (starts[one] < starts[other]) != reverse[one]


@kernel
def sort_hits(
    owners: Array, starts: Array, reverse: Array, scores: Array, width: int, waiting: Array, kinds: Array
) -> None:
    """Fill `kinds` for hits that are in order. Overlaps go best first. `waiting` is scratch space like `starts`."""
    size = len(starts)
    for k in range(size):
        is_alone = (k == 0 or starts[k] - starts[k - 1] >= width) and (
            k == size - 1 or starts[k + 1] - starts[k] >= width
        )
        kinds[k] = FURTHER if is_alone else _OPEN
    for k in range(size):
        waiting[0], depth = k, kinds[k] // _OPEN
        while depth:
            hit = low = high = best = waiting[depth - 1]
            while low and starts[hit] - starts[low - 1] < width:
                low -= 1
            while high < size and starts[high] - starts[hit] < width:
                high += 1
            for other in range(low, high if kinds[hit] == _OPEN else low):
                if kinds[other] == _OPEN and _goes_first(starts, reverse, scores, other, best):
                    best = other
            if best != hit:
                waiting[depth], depth = best, depth + 1
                continue
            for other in range(low, high if kinds[hit] == _OPEN else low):
                kinds[other] = FURTHER if other == hit else OVERLAPPED
            depth -= 1
    first = 0
    while first < size:
        stop, top, kind = first, -np.inf, BEST
        while stop < size and owners[stop] == owners[first]:
            top, stop = max(top, scores[stop] if kinds[stop] else -np.inf), stop + 1
        for k in range(first, stop):
            if kinds[k] and scores[k] >= top - TIE:
                kinds[k], kind = kind, TIED
        first = stop


@helper
def _next_lower(ours: Array, theirs: Array, here: int, there: int) -> tuple[int, int, float, bool]:
    """Take the highest score that is left below `here` and `there` in two rising arrays.

    Gives the new places, the score, and whether a cut-off can part it from the next.
    """
    one, other = ours[here - 1] if here else -np.inf, theirs[there - 1] if there else -np.inf
    here, there = here - (one >= other), there - (one < other)
    after = max(ours[here - 1] if here > 0 else -np.inf, theirs[there - 1] if there else -np.inf)
    return here, there, max(one, other), max(one, other) - after >= 2 * MARGIN


@kernel
def best_cutoff(scores: Array, groups: Array, others: int, aim: int) -> float:
    """Give the cut-off that meets the `aim` best for two `groups` of rising `scores`: `others`, and the wanted next.

    Of equals it is the lowest, and infinite if none is better than that.
    """
    wanted = ours = theirs = 0
    for k in range(len(scores)):
        wanted += groups[k] == others + 1
    most, cutoff, last = 1, np.inf, np.inf
    for k in range(len(scores) - 1, -2, -1):
        if k < 0 or others <= groups[k] <= others + 1:
            value = ours - theirs if aim == MOST_WANTED else wanted - abs(ours + theirs - wanted)
            if value >= most and (k < 0 or last - scores[k] >= 2 * MARGIN):
                most, cutoff = value, last - MARGIN
            if k >= 0:
                ours, theirs, last = ours + (groups[k] > others), theirs + (groups[k] == others), scores[k]
    return cutoff


@kernel
def parting_cutoffs(
    ours: Array, theirs: Array, floors: Array, is_enriched: Array, limit: float, entropies: Array, cutoffs: Array
) -> None:
    """Choose a cut-off for each row of the rising best scores of input and control, and none below its floor.

    Where a row `is_enriched` it is the one that parts the sets best, of those that at most `limit` of the control's
    sequences reach. Elsewhere a tenth of all sequences reach it. Item n of `entropies` is n log n.
    """
    inputs, controls = ours.shape[1], theirs.shape[1]
    size = inputs + controls
    for m in range(len(floors)):
        here, there, tenth, cutoffs[m] = inputs, controls, size - size * 9 // 10, floors[m]
        most, parting = 1e-6 + entropies[inputs] + entropies[controls] - entropies[size], np.inf
        while here + there > (0 if is_enriched[m] else size - tenth):
            here, there, score, is_parted = _next_lower(ours[m], theirs[m], here, there)
            above, beside = inputs - here, controls - there
            if score < floors[m] + MARGIN:
                break
            if above + beside == tenth:
                cutoffs[m] = score - MARGIN
            if is_enriched[m] and is_parted and above * controls > beside * inputs and beside <= limit:
                nats = entropies[above] + entropies[beside] + entropies[here] + entropies[there]
                nats -= entropies[above + beside] + entropies[here + there]
                if nats >= most:
                    most, parting = nats, score - MARGIN
        cutoffs[m] = parting if parting < np.inf else cutoffs[m]
