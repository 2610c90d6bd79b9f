"""Windows under many matrices in one pass: each sequence's best, the sum of its odds, or all that reach the floors.

A place is twice the start, and one more on the minus strand.
"""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import kernel, variable
from motifdask.kernels.owners import Owners, owner_of
from motifdask.kernels.sift import BLOCK, LISTED, LOST, TIE, Stack, Text, score, sift
from motifdask.kernels.simd import load, local, minimum, store
from motifdask.kernels.vecmath import exp

SHIFT_UNIT = 128
"""Parts of a nat in a running sum of shifts: resolution against the range of int16."""
_MOST_NATS = 60.0
"""A window's odds count up to here, so that their sum fits into single precision."""
_SCORED = 2 * BLOCK + 16
Lists = tuple[Array, Array, Array]


def make_lists(hits: int) -> Lists:
    """Allocate the matrices, places and scores in which `list_windows` has room for so many `hits`."""
    size = hits + 2 * BLOCK + 1
    return np.empty(size, np.int32), np.empty(size, np.int64), np.empty(size)


@kernel
def list_windows(text: Text, stack: Stack, matrices: Array, places: Array, scores: Array) -> tuple[int, int]:
    """List the windows that reach their matrix's floor, by block and matrix, on each strand.

    Returns how many, and the codes that were scanned. That is not all if the lists came within 2 * BLOCK of their end.
    """
    listed, least, size = local(LISTED, np.int32), local(BLOCK, np.int8), 0
    for first in range(0, text.size, BLOCK):
        for m in range(len(stack.widths)):
            if size + 2 * BLOCK >= len(places):
                return size, first
            for h in range(sift(text, stack, m, first, listed, least)):
                ahead, behind = score(text, stack, m, listed[h])
                at = np.uint64(size)
                matrices[at], places[at], scores[at] = m, 2 * listed[h], ahead
                size += ahead >= stack.floors[m]
                at = np.uint64(size)
                matrices[at], places[at], scores[at] = m, 2 * listed[h] + 1, behind
                size += behind >= stack.floors[m]
    return size, text.size


@kernel
def list_hits(
    text: Text, stack: Stack, owners: Owners, held: Array, starts: Array, reverse: Array, scores: Array
) -> int:
    """List the windows that reach the floor of one matrix, each on its better strand and with its sequence.

    Returns how many, or -1 if the lists came within BLOCK of their end.
    """
    listed, least, size, only = local(LISTED, np.int32), local(BLOCK, np.int8), 0, variable(0)
    for first in range(0, text.size, BLOCK):
        if size + BLOCK >= len(starts):
            return -1
        for h in range(sift(text, stack, only, first, listed, least)):
            ahead, behind = score(text, stack, only, listed[h])
            at, minus = np.uint64(size), behind > ahead + TIE
            held[at], starts[at], reverse[at] = owner_of(owners, listed[h]), listed[h], minus
            scores[at] = bits = behind if minus else ahead
            size += bits >= stack.floors[0]
    return size


@kernel
def best_windows(text: Text, stack: Stack, owners: Owners, places: Array, scores: Array) -> None:
    """Fill `places` and `scores` (matrices, sequences) for each sequence with a window that reaches the floor.

    Of equal windows it is the first.
    """
    listed, least = local(LISTED, np.int32), local(BLOCK, np.int8)
    for first in range(0, text.size, BLOCK):
        for m in range(len(stack.widths)):
            last, lowest, size, slack = -1, LOST, 0, (stack.widths[m] + 1) // 2
            for h in range(sift(text, stack, m, first, listed, least)):  # Keep those that may be the best so far.
                at = listed[h]
                owner, loss = owner_of(owners, at), least[np.uint64(at - first)]
                lowest, last, listed[np.uint64(size)] = min(loss, lowest | LOST * (owner != last)), owner, at
                size += loss <= lowest + slack
            for h in range(size):
                ahead, behind = score(text, stack, m, listed[h])
                minus, owner = behind > ahead + TIE, np.uint64(owner_of(owners, listed[h]))
                bits, best, place = behind if minus else ahead, scores[m, owner], places[m, owner]
                is_new = (bits > best + TIE) & (bits >= stack.floors[m])
                places[m, owner] = place + is_new * (2 * listed[h] + minus - place)
                scores[m, owner] = bits if is_new else best


@kernel
def sum_odds(text: Text, stack: Stack, owners: Owners, shifts: Array, weights: Array, sums: Array) -> None:
    """Add the odds of the windows that reach the floors, which are nats, to float32 `sums[0]` (matrices, sequences).

    `shifts` comes from `add_up_shifts`, and is added to the log-odds of a window that counts. If there are `weights`
    (float32, L), `sums[1]` gets each window's odds times the weight at its middle.
    """
    listed, least, odds = local(LISTED, np.int32), local(BLOCK, np.int8), local(_SCORED, np.float32)
    for first in range(0, text.size, BLOCK):
        for m in range(len(stack.widths)):
            width, floor, size = stack.widths[m], stack.floors[m], 0
            for h in range(sift(text, stack, m, first, listed, least)):
                at = listed[h]
                ahead, behind = score(text, stack, m, at)
                shift = np.int16(shifts[np.uint64(at + width)] - shifts[np.uint32(at)]) / SHIFT_UNIT
                listed[np.uint64(size)], lesser = at, min(ahead, behind)
                odds[np.uint64(2 * size)] = max(ahead, behind) + shift
                odds[np.uint64(2 * size + 1)] = lesser + shift if lesser >= floor else -np.inf
                size += max(ahead, behind) >= floor
            for h in range(0, 2 * size, 16):
                store(odds, h, exp(minimum(load(odds, h), _MOST_NATS)))
            for h in range(size):
                owner, more = np.uint64(owner_of(owners, listed[h])), odds[2 * h] + odds[2 * h + 1]
                sums[0, m, owner] += more
                if len(weights):
                    sums[1, m, owner] += more * weights[np.uint64(listed[h] + width // 2)]


@kernel
def add_up_shifts(codes: Array, table: Array, shifts: Array) -> None:
    """Fill int16 `shifts` (L + 1) with a running sum that wraps around. Each code adds its item of `table`.

    That is numbered by the five codes around it, with three bits for each.
    """
    word, running = 0o44444, np.int16(0)
    for i in range(len(codes) + 2):
        word = (word << 3 | (codes[i] if i < len(codes) else 4)) & 0o77777
        running = np.int16(running + table[np.uint64(word)])
        shifts[np.uint64(max(i - 1, 0))] = running
