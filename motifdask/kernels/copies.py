"""Find stretches of a text that copy an earlier one: overlapping regions, transposons, REPs."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, kernel, variable
from motifdask.kernels.simd import prefetch

_MATCH, _MISMATCH, _DROP = 4, 5, 40
"""Scores for copies about 80 % identical, as old Alu elements are. Laxer hides older copies, and unrelated bases."""
_EXACT, _BASES_AN_ERROR, _BEYOND_CHANCE = 20, 5, 3
"""An overlap may have one error for each 5 bases past 20, and is 3 longer than the shared word. Laxer limits find
more reads with errors, and take a sharp motif in short windows for a copy."""
LOCAL, OVERLAP, EXACT_OVERLAP = range(3)
_HASH = 0x9E3779B1
_AHEAD = 48
"""A large table is not in the cache, so each word's place is asked for so many bases early."""


@kernel
def find_copies(codes: Array, word: int, least: int, table: Array, copies: Array) -> int:
    """List where `codes` align without gaps to earlier text, on either strand, and return how often.

    A row of int64 `copies` gets the start, the stop, the middle of the earlier stretch, and the kind of alignment.
    An alignment starts at a shared `word` of up to 15 bases and needs the score of `least` matches, unless it is
    an overlap: nearly exact, and reaching the end of one of the two sequences on either side.
    `table` (int32, a power of two, all -1) keeps the first place of each hashed word. The bits above the place tell
    most other words from it, which spares their alignments.
    """
    mask, forward, reverse, run, done, size = (1 << 2 * word) - 1, 0, 0, 0, 0, 0
    places, next_forward, next_reverse = 1, 0, 0
    while places < len(codes):
        places = 2 * places + 1
    for i in range(len(codes)):
        base, later = np.int64(codes[i]), np.int64(codes[np.uint64(min(i + _AHEAD, len(codes) - 1))] & 3)
        next_forward, next_reverse = (
            (next_forward << 2 | later) & mask,
            next_reverse >> 2 | (3 - later) << 2 * (word - 1),
        )
        prefetch(table, min(next_forward, next_reverse) * _HASH >> 8 & len(table) - 1)
        if base > 3:
            run = 0
            continue
        forward, reverse = (forward << 2 | base) & mask, reverse >> 2 | (3 - base) << 2 * (word - 1)
        run += 1
        if run < word or i < done or size == len(copies):
            continue
        hashed = min(forward, reverse) * _HASH
        slot, mark = np.uint64(hashed >> 8 & len(table) - 1), hashed >> 16 & 0x7FFFFFFF & ~places
        held = table[slot]
        table[slot], first = held if held >= 0 else mark | i, held & places
        if held & ~places == mark and first < i - min(run, 2 * least):
            for step in (1, -1):
                there = first if step == 1 else first - word + 1
                back, behind, left, left_errors = _extend(codes, i, variable(-1), there, -step)
                ahead, beyond, right, right_errors = _extend(codes, i + 1, variable(1), there + step, step)
                spare = max(left + right - _EXACT, 0) // _BASES_AN_ERROR - left_errors - right_errors
                overlap = min(left, right) >= 0 and left + right >= word + _BEYOND_CHANCE and spare >= 0
                if overlap:
                    behind, beyond = left, right
                if (overlap or back + ahead >= least * _MATCH) and (step == 1 or there + behind <= i - behind):
                    done = i + 1 + beyond
                    copies[size, 0], copies[size, 1] = i + 1 - behind, done
                    copies[size, 2] = there + step * ((beyond - behind) // 2)
                    copies[size, 3] = overlap * (1 + (left_errors + right_errors == 0))
                    size += 1
                    break
    return size


@helper
def _extend(codes: Array, here: int, step: int, there: int, other_step: int) -> tuple[int, int, int, int]:
    """Walk from two places. Opposite steps complement.

    Gives the best score, its length, the bases to where either sequence ends (-1 if the walk gave up
    before) and the mismatches among them.
    """
    score = best = length = walked = 0
    while here >= 0 and there >= 0 and codes[here] < 4 and codes[there] < 4 and score > best - _DROP:
        other = codes[there] if step == other_step else 3 - codes[there]
        score += _MATCH if codes[here] == other else -_MISMATCH
        here, there, walked = here + step, there + other_step, walked + 1
        if score > best:
            best, length = score, walked
    errors = (walked * _MATCH - score) // (_MATCH + _MISMATCH)
    return best, length, walked if score > best - _DROP else -1, errors
