"""Scan a short stretch of text with a matrix that changes often, 32 windows at a time.

A window on one strand is a place: twice its start, plus one on the minus strand.
"""

from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.kernels.jit import helper, inline, kernel
from motifdask.kernels.simd import lanes_above, load, lookup, lowest_bit, store

SCALE = 64
"""Scores are int16 in units of 1/SCALE nat: resolution against range."""
_PADDING = MAX_WIDTH + 64
_ROW = 4 * MAX_WIDTH + 32


class Strip(NamedTuple):
    """A text of L codes, its background, and scratch space for one scan."""

    bases: Array  # int16 (L + padding): 0 to 3, and 0 where unknown
    room: Array  # int16 (L + padding): the widest window that starts here
    cost: Array  # int16 (L + padding): running sum of -log(4 * background), wrapping around
    logs: Array  # int16 (2 * _ROW): the matrix by column and base, then its reverse complement
    lanes: Array  # int16 (64)
    hits: Array  # int32 (2 * L, 2): place and score
    strands: int


def make_strip(codes: Array, strands: int, costs: Array | None = None) -> Strip:
    """Lay out `codes`, with -log(4 * background) of each in nats; without `costs` the background is uniform."""
    padded = np.concatenate([codes, np.full(_PADDING, 4, np.uint8)])
    places = np.arange(len(padded))
    room = np.minimum.accumulate(np.where(padded > 3, places, len(padded))[::-1])[::-1] - places
    steps = np.zeros(len(padded), np.int16)
    if costs is not None:
        steps[1 : len(codes) + 1] = np.rint(costs * SCALE)
    return Strip(
        bases=(padded & 3).astype(np.int16),
        room=np.minimum(room, 30000).astype(np.int16),
        cost=np.cumsum(steps, dtype=np.int16),
        logs=np.zeros(2 * _ROW, np.int16),
        lanes=np.zeros(64, np.int16),
        hits=np.empty((2 * len(codes), 2), np.int32),
        strands=strands,
    )


@inline
def set_log(logs: Array, width: int, cell: int, value: int) -> None:
    """Set one `cell` of the matrix in a strip's `logs`, for both strands."""
    logs[np.uint64(cell)] = logs[np.uint64(_ROW + 4 * width - 1 - cell)] = value


@helper
def scan(strip: Strip, width: int, first: int, stop: int, limit: int) -> int:
    """List in `strip.hits` the windows that start in a range and score above `limit`, and count them.

    The caller has set the matrix with `set_log`.
    """
    bases, logs, cost, lanes, hits, found = strip.bases, strip.logs, strip.cost, strip.lanes, strip.hits, 0
    for i in range(first, stop, 32):
        ahead = behind = load(cost, i + width) - load(cost, i)
        for j in range(width):
            column = load(bases, i + j)
            ahead = ahead + lookup(load(logs, 4 * j), column)
            behind = behind + lookup(load(logs, _ROW + 4 * j), column)
        store(lanes, 0, ahead)
        store(lanes, 32, behind)
        valid = lanes_above(load(strip.room, i), width - 1) & ((1 << min(stop - i, 32)) - 1)
        mask = lanes_above(ahead, limit) & valid | ((lanes_above(behind, limit) & valid) << 32) * (strip.strands - 1)
        while mask:
            lane = lowest_bit(mask)
            mask &= mask - 1
            hits[np.uint64(found), 0] = 2 * (i + (lane & 31)) + (lane >> 5)
            hits[np.uint64(found), 1] = lanes[np.uint64(lane)]
            found += 1
    return found


@helper
def base_at(bases: Array, place: int, width: int, column: int) -> int:
    """Read one column of the window at `place`, on its own strand."""
    minus = place & 1
    return bases[np.uint64((place >> 1) + minus * (width - 1) + (1 - 2 * minus) * column)] ^ 3 * minus


def near_matches(strip: Strip, pattern: Array, size: int, stretch: int, tally: Array) -> int:
    """Find what each change of one letter in an IUPAC `pattern` would match in `size` codes of uniform background.

    `pattern` has a bit for each allowed base. For each `stretch` of bases and each column, the
    windows that match in all other columns show some set of bases there: `tally` (width, 16)
    counts these sets. Returns how many `strip.hits` have at most one mismatch, scored -1 or 0.
    """
    return _near_matches(strip, pattern, size, stretch, np.zeros((size // stretch + 1, len(pattern)), np.uint8), tally)


@kernel
def _near_matches(strip: Strip, pattern: Array, size: int, stretch: int, seen: Array, tally: Array) -> int:
    width = len(pattern)
    for i in range(4 * width):
        set_log(strip.logs, width, i, (pattern[i >> 2] >> (i & 3) & 1) - 1)
    found = scan(strip, width, 0, size, -2)
    for h in range(found):
        place, score = strip.hits[h, 0], strip.hits[h, 1]
        group = (place >> 1) // stretch
        for j in range(width):
            base = base_at(strip.bases, place, width, j)
            seen[group, j] |= (strip.logs[4 * j + base] == score) << base
    for group in range(len(seen)):
        for j in range(width):
            tally[j, seen[group, j]] += 1
    return found
