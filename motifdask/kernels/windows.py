"""Log-odds of every window of a text under a matrix, on both strands, 32 windows at a time.

Scores are int16 in units of 1/SCALE nat. Each lookup covers two columns of the matrix.
"""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, kernel
from motifdask.kernels.owners import Owners, make_owners, owner_of
from motifdask.kernels.sift import lay_out, list_bits
from motifdask.kernels.simd import lanes_above, load, load_widened, local, lookup, maximum, splat, store

SCALE = 128
"""Scores are integers in units of 1/SCALE nat: resolution against range."""
LOG4 = math.log(4.0)
PADDING = 192
"""Items past the end of a text that a kernel may read: the widest motif and two vectors."""
_BLOCK = 4096
_VECTORS, _SCORES, _TABLES = _BLOCK // 64 + 1, 2 * _BLOCK, 32 * PADDING


class Text(NamedTuple):
    """Sequences and their background, laid out for the kernels. L counts separators too."""

    codes: Array  # uint8 (L + PADDING): 0-3 for ACGT, 4 for anything else
    owners: Owners
    room: Array  # int8 (L + padding): the widest window that starts here, up to 127
    pairs: Array  # int8 (L + padding): 4 * this base + the next
    one_hot: Array  # uint16 (L + PADDING): four bits for each of the four codes from here
    cost: Array  # int16 (L + PADDING + 1): running sum of -log(4 * background), wrapping around
    runs: Array  # int32 (2, stretches without N): sequence and length
    strands: int  # 1 or 2


class Hits(NamedTuple):
    """Scratch space for the windows that score above a cut-off, in order of position."""

    positions: Array  # int32 (L + PADDING)
    owners: Array  # int32 (L + PADDING)
    scores: Array  # int16 (L + PADDING, 2): by hit and strand
    weights: Array  # float64, as `scores`
    sums: Array  # float64 (2, L + PADDING)


def make_text(codes: Array, bounds: Array, log_background: Array, strands: int) -> Text:
    """Lay out `codes` (L), with the log-probability of each base under the background (L)."""
    size, owners, gaps = len(codes) + PADDING, make_owners(bounds), (codes > 3).nonzero()[0]
    padded, one_hot, cost = np.full(size, 4, np.uint8), np.zeros(size, np.uint16), np.zeros(size + 1, np.int16)
    padded[: len(codes)], lengths = codes, gaps.copy()
    _fill(padded, log_background, one_hot, cost)
    lengths[1:] -= gaps[:-1] + 1
    ends, (pairs, room) = lengths.nonzero()[0], lay_out(codes)
    runs = np.array([owners.of(gaps[ends]), lengths[ends]], np.int32)
    return Text(padded, owners, room, pairs, one_hot, cost, runs, strands)


def make_hits(text: Text) -> Hits:
    """Allocate scratch space for `text`."""
    size = len(text.codes)
    return Hits(
        np.empty(size, np.int32),
        np.empty(size, np.int32),
        np.empty((size, 2), np.int16),
        np.empty((size, 2)),
        np.empty((2, size)),
    )


@kernel
def _fill(codes: Array, log_background: Array, one_hot: Array, cost: Array) -> None:
    bit, running = np.int32(1), np.int16(0)
    for i in range(len(log_background)):
        low = bit << (codes[i] & 7) & 15 | (bit << (codes[i + 1] & 7) & 15) << 4
        one_hot[i] = low | (bit << (codes[i + 2] & 7) & 15) << 8 | (bit << (codes[i + 3] & 7) & 15) << 12
        # The cap keeps the sum over the widest window within int16.
        nats = min(-log_background[i] - np.float32(LOG4), np.float32(2.5))
        cost[i + 1] = (np.int32(nats * np.float32(SCALE) + np.float32(1024.5)) - 1024) * (codes[i] < 4)
    for i in range(len(log_background) + 1):
        cost[i] = running = np.int16(running + cost[i])


def cut_out(codes: Array, bounds: Array, starts: Array, before: int, after: int) -> tuple[Array, Array, Array]:
    """Keep so many codes `before` and from each of the rising `starts`, and the unknown one that ends each sequence.

    Gives their places, the codes, and the new `bounds`. The last code before a cut becomes unknown.
    """
    most = len(starts) * (before + after) + len(bounds)
    places, kept, edges = np.empty(most, np.int64), np.empty(most, np.uint8), np.zeros_like(bounds)
    size = _cut_out(codes, bounds, starts, before, after, places, kept, edges)
    return places[:size], kept[:size], edges


@kernel
def _cut_out(
    codes: Array, bounds: Array, starts: Array, before: int, after: int, places: Array, kept: Array, edges: Array
) -> int:
    size = k = at = 0
    for sequence in range(1, len(bounds)):
        end = bounds[sequence] - 1
        while k < len(starts) and starts[k] - before < end:
            for i in range(max(starts[k] - before, at), min(starts[k] + after, end)):
                places[np.uint64(size)], size, at = i, size + 1, i + 1
            if starts[k] + after > end:  # It goes on in the next sequence.
                break
            k += 1
        places[size], edges[sequence], size, at = end, size + 1, size + 1, end + 1
    for j in range(size):
        kept[j] = codes[np.uint64(places[j])] if j + 1 < size and places[j + 1] == places[j] + 1 else 4
    return size


@helper
def count_windows(text: Text, width: int, windows: Array) -> tuple[float, float]:
    """Fill int32 `windows` (sequences) with each one's windows, strands apart. Count them, and those that have any."""
    for sequence in range(len(windows)):
        windows[sequence] = 0
    count = sequences = 0
    for run in range(text.runs.shape[1]):
        windows[np.uint32(text.runs[0, run])] += max(text.runs[1, run] - width + 1, 0) * text.strands
    for sequence in range(len(windows)):
        count, sequences = count + windows[sequence], sequences + (windows[sequence] > 0)
    return float(count), float(sequences)


@helper
def fill_tables(logs: Array, width: int, tables: Array) -> int:
    """Tabulate `logs` for each pair of columns, forward and then reverse, and return how many pairs there are."""
    steps, last = (width + 1) // 2, 4 * width - 1
    for step in range(steps):
        whole = 2 * step + 1 < width
        for second in range(4):
            ahead = logs[8 * step + 4 + second] if whole else 0
            behind = logs[last - 8 * step - 4 - second] if whole else 0
            for first in range(4):
                entry = 64 * step + 4 * first + second
                tables[entry] = logs[8 * step + first] + ahead
                tables[entry + 32] = logs[last - 8 * step - first] + behind
    return steps


@helper
def find_hits(text: Text, logs: Array, width: int, cutoff: float, hits: Hits) -> int:
    """Score all windows, list those above `cutoff` nats on some strand, and return how many.

    `logs` is int32 (at least 4 * width), flat: SCALE * log(4 * probability) by column and base.
    """
    tables, scores = local(_TABLES, np.int16), local(_SCORES, np.int16)
    masks, starts = local(_VECTORS, np.int64), local(_VECTORS, np.int64)
    pairs, cost, steps, size = text.pairs, text.cost, fill_tables(logs, width, tables), len(text.codes) - PADDING
    limit, found = int(max(cutoff, -255.0) * SCALE), 0
    for first in range(0, size, _BLOCK):
        listed, before = 0, found
        for i in range(first, min(first + _BLOCK, size), 64):
            left, right = load(cost, i + width) - load(cost, i), load(cost, i + 32 + width) - load(cost, i + 32)
            left_reverse, right_reverse = left, right
            for step in range(steps):
                ahead, behind = load(tables, 64 * step), load(tables, 64 * step + 32)
                here, there = load_widened(pairs, i + 2 * step), load_widened(pairs, i + 32 + 2 * step)
                left, left_reverse = left + lookup(ahead, here), left_reverse + lookup(behind, here)
                right, right_reverse = right + lookup(ahead, there), right_reverse + lookup(behind, there)
            if text.strands == 1:
                left_reverse = right_reverse = splat(np.int16(-32768))
            store(scores, i - first, left)
            store(scores, i - first + 32, right)
            store(scores, _BLOCK + i - first, left_reverse)
            store(scores, _BLOCK + i - first + 32, right_reverse)
            mask = (
                lanes_above(maximum(left, left_reverse), limit)
                | lanes_above(maximum(right, right_reverse), limit) << 32
            )
            masks[np.uint64(listed)], starts[np.uint64(listed)] = mask, i
            listed += mask != 0
        for k in range(listed):
            found = list_bits(
                masks[k] & lanes_above(load(text.room, starts[k]), width - 1), starts[k], hits.positions, found
            )
        for h in range(np.uint64(before), np.uint64(found)):
            at = hits.positions[h]
            hits.scores[h, 0], hits.scores[h, 1] = scores[np.uint64(at - first)], scores[np.uint64(_BLOCK + at - first)]
            hits.owners[h] = owner_of(text.owners, at)
    return found
