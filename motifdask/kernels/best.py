"""Windows under given matrices: each sequence's best, the sum of its odds, or all above a score.

A first pass in single bytes, 64 windows at a time, lets through every window that may count. Those are then scored
exactly. Matrix m of a stack is the rows from `edges[m]` to `edges[m + 1]` of float64 `odds` (columns, 4).
"""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, inline, kernel
from motifdask.kernels.simd import lanes_above, load, lookup_bytes, lowest_bit, minimum, popcount, splat, store

TIE = 1e-6
"""Bits within which two scores are equal."""
_MOST_NATS = 60.0
"""A window's odds count up to here, so that their sum fits into single precision."""
_PADDING, _LOST = 192, 127


class Text(NamedTuple):
    """Sequences laid out for these kernels, with scratch space. L counts separators too."""

    codes: Array  # uint8 (L)
    bounds: Array  # int64 (sequences + 1)
    strands: int
    pairs: Array  # int8 (L + _PADDING): 4 * this base + the next
    room: Array  # int8 (L + _PADDING): the widest window that starts here, up to 127
    tables: Array  # int8 (16 * _PADDING)
    losses: Array  # int8 (2, L + _PADDING): by strand and place, against the best word, rounded down
    places: Array  # int32 (L + _PADDING)


def make_text(codes: Array, bounds: Array, strands: int) -> Text:
    """Lay out `codes`, of which the last is unknown."""
    size = len(codes) + _PADDING
    (pairs, room), tables = np.zeros((2, size), np.int8), np.zeros(16 * _PADDING, np.int8)
    _fill(codes, pairs, room)
    return Text(codes, bounds, strands, pairs, room, tables, np.empty((2, size), np.int8), np.empty(size, np.int32))


@kernel
def _fill(codes: Array, pairs: Array, room: Array) -> None:
    for i in range(len(codes) - 1):
        pairs[i] = 4 * (codes[i] & 3) + (codes[i + 1] & 3)
    run = 0
    for i in range(len(codes) - 1, -1, -1):
        run = min(run + 1, 127) if codes[i] < 4 else 0
        room[i] = run


@helper
def _tabulate(odds: Array, floor: float, tables: Array) -> None:
    """Give each pair of columns its losses, forward and then reverse, on a scale where `floor` loses under _LOST."""
    width, top, bottom = len(odds), 0.0, 0.0
    for j in range(width):
        top += max(max(odds[j, 0], odds[j, 1]), max(odds[j, 2], odds[j, 3]))
        bottom += min(min(odds[j, 0], odds[j, 1]), min(odds[j, 2], odds[j, 3]))
    scale = (_LOST - 1) / max(top - max(floor, bottom), TIE)
    for at in range(32 * ((width + 1) // 2)):
        loss = 0.0
        for j in range(at >> 5 << 1, min((at >> 5 << 1) + 2, width)):
            base = (at if j & 1 else at >> 2) & 3
            row = odds[width - 1 - j if at & 16 else j]
            loss += max(max(row[0], row[1]), max(row[2], row[3])) - row[3 - base if at & 16 else base]
        tables[at] = int(min(loss * scale, _LOST))


@helper
def _sift(text: Text, odds: Array, floor: float) -> int:
    """List in `text.places` the windows that may reach `floor` on some strand, and return how many."""
    width, found, size = len(odds), 0, len(text.pairs)
    pairs, room, tables, losses, places = text.pairs, text.room, text.tables, text.losses, text.places
    _tabulate(odds, floor, tables)
    for i in range(0, size - _PADDING, 64):
        ahead = ((load(room, i) - width) >> 7) & _LOST
        behind = ahead if text.strands == 2 else splat(np.int8(_LOST))
        for step in range((width + 1) // 2):
            index = load(pairs, i + 2 * step)
            ahead = ahead + lookup_bytes(tables, 32 * step, index)
            behind = behind + lookup_bytes(tables, 32 * step + 16, index)
        store(losses, i, ahead)
        store(losses, size + i, behind)
        mask = ~lanes_above(minimum(ahead, behind), _LOST - 1)
        # Writing two places whether or not they exist is cheaper than a mispredicted branch.
        at, found = found, found + popcount(mask)
        while True:
            for k in range(2):
                places[np.uint64(at + k)] = i + lowest_bit(mask)
                mask &= mask - 1
            at += 2
            if at >= found:
                break
    return found


@inline
def _score(codes: Array, odds: Array, start: int, strand: int) -> float:
    first, step, flip, score = start + strand * (len(odds) - 1), 1 - 2 * strand, 3 * strand, 0.0
    for j in range(len(odds)):
        score += odds[np.uint64(j), np.uint64(codes[np.uint64(first + step * j)] ^ flip)]
    return score


@inline
def _better_strand(codes: Array, losses: Array, odds: Array, start: int) -> tuple[float, bool]:
    """Score a window that was let through, and say whether that is on the minus strand."""
    ahead, behind = losses[0, np.uint64(start)], losses[1, np.uint64(start)]
    minus = ahead == _LOST
    score = _score(codes, odds, start, int(minus))
    if max(ahead, behind) < _LOST:
        other = _score(codes, odds, start, 1)
        if other > score + TIE:
            return other, True
    return score, minus


@kernel
def best_windows(text: Text, odds: Array, edges: Array, floors: Array, places: Array, scores: Array) -> None:
    """Fill `places` and `scores` (matrices, sequences) for each sequence with a window that reaches `floors[m]`.

    A place is twice the start, and one more on the minus strand. Of equal windows it is the first.
    """
    listed, losses, codes, bounds = text.places, text.losses, text.codes, text.bounds
    for m in range(len(edges) - 1):
        matrix, h, sequence = odds[edges[m] : edges[m + 1]], 0, 0
        found = _sift(text, matrix, floors[m])
        while h < found:
            while listed[h] >= bounds[sequence + 1]:
                sequence += 1
            first, least = h, _LOST
            while h < found and listed[h] < bounds[sequence + 1]:
                least, h = min(least, min(losses[0, np.uint32(listed[h])], losses[1, np.uint32(listed[h])])), h + 1
            for k in range(first, h):
                at = int(listed[k])
                if min(losses[0, np.uint64(at)], losses[1, np.uint64(at)]) <= least + (len(matrix) + 1) // 2:
                    score, minus = _better_strand(codes, losses, matrix, at)
                    if score > scores[m, sequence] + TIE and score >= floors[m]:
                        places[m, sequence], scores[m, sequence] = 2 * at + minus, score


@kernel
def sum_odds(text: Text, odds: Array, edges: Array, floors: Array, shifts: Array, weights: Array, sums: Array) -> None:
    """Add the odds of the windows that reach `floors[m]` nats to float32 `sums[0]` (matrices, sequences).

    Each base adds its item of `shifts` (float32, L) to the log-odds of a window that counts. If there are `weights`
    (float32, L), `sums[1]` gets each window's odds times the weight at its middle.
    """
    listed, losses, codes, bounds = text.places, text.losses, text.codes, text.bounds
    for m in range(len(edges) - 1):
        matrix, sequence = odds[edges[m] : edges[m + 1]], 0
        for h in range(_sift(text, matrix, floors[m])):
            at, shift = int(listed[h]), 0.0
            while at >= bounds[sequence + 1]:
                sequence += 1
            for j in range(len(matrix)):
                shift += shifts[np.uint64(at + j)]
            for strand in range(2):
                if losses[strand, np.uint64(at)] < _LOST:
                    score = _score(codes, matrix, at, strand)
                    more = math.exp(min(score + shift, _MOST_NATS)) * (score >= floors[m])
                    sums[0, m, sequence] += more
                    if len(weights):
                        sums[1, m, sequence] += more * weights[at + len(matrix) // 2]


@kernel
def windows_above(text: Text, odds: Array, lowest: float, reverse: Array, scores: Array) -> int:
    """List the windows that score at least `lowest`, and return how many. Their starts go to `text.places`."""
    size, listed, losses, codes = 0, text.places, text.losses, text.codes
    for h in range(_sift(text, odds, lowest)):
        score, minus = _better_strand(codes, losses, odds, int(listed[h]))
        listed[size], scores[size], reverse[size] = listed[h], score, minus
        size += score >= lowest
    return size


@kernel
def keep_apart(starts: Array, width: int, order: Array, kept: Array) -> None:
    """Take the hits in `order`, and strike from `kept` those that overlap one that is taken. `starts` is sorted."""
    for k in order:
        if kept[k]:
            for step in (-1, 1):
                j = k + step
                while 0 <= j < len(starts) and abs(starts[j] - starts[k]) < width:
                    kept[j], j = False, j + step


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
