"""Walks down sorted scores, in search of the cut-off that serves best."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, kernel

MARGIN = 1e-4
"""Bits by which a cut-off stays below the last score that passes. Closer scores count as equal."""
_TIE = 1e-6


@kernel
def score_sites(codes: Array, starts: Array, reverse: Array, odds: Array, scores: Array) -> None:
    """Fill `scores` for the windows at `starts`, which hold no unknown base, by float64 (width, 4) `odds`."""
    width = len(odds)
    for k in range(len(starts)):
        total = 0.0
        for j in range(width):
            total += odds[j, 3 - codes[starts[k] + width - 1 - j] if reverse[k] else np.int64(codes[starts[k] + j])]
        scores[k] = total


@kernel
def mark_best(owners: Array, scores: Array, marks: Array) -> None:
    """Mark the highest of `scores` in each run of equal `owners`, the first of equals. `marks` starts false."""
    best = 0
    for k in range(len(owners)):
        if owners[k] != owners[best]:
            best = k
        elif scores[k] > scores[best] + _TIE:
            marks[best], best = False, k
        marks[best] = True


@kernel
def matching_cutoff(scores: Array, order: Array, counted: Array, wanted: Array) -> float:
    """Give the cut-off that keeps the most `wanted` and the fewest others among the `counted` scores.

    `order` lists them from the highest. Of equally good cut-offs it is the lowest; infinity if none gains.
    """
    cutoff, last, total, most = math.inf, math.inf, 0, 1
    for k in order:
        if counted[k]:
            if total >= most and last - scores[k] >= MARGIN:
                cutoff, most = last - MARGIN, total
            last, total = scores[k], total + (1 if wanted[k] else -1)
    return last - MARGIN if total >= most else cutoff


@helper
def _surprise(seen: float, due: float) -> float:
    return seen * math.log(max(seen, 1.0) / max(due, 1e-9))


@kernel
def rate_cutoffs(scores: Array, order: Array, is_input: Array, shares: Array, grid: Array, out: Array) -> None:
    """Fill float64 `out` (3, steps): the cut-off, the input's hits, and the log-likelihood ratio of their excess.

    `order` lists the sequences from the highest of `scores`, and step i takes `grid[i]` of them and their equals.
    `shares` is the chance of each to be of the input if hits favour neither set.
    """
    size, inputs = len(order), 0.0
    for k in order:
        inputs += is_input[k]
    hits, ours, due = 0, 0.0, 0.0
    for step in range(len(grid)):
        cutoff = scores[order[grid[step] - 1]]
        while hits < size and scores[order[hits]] >= cutoff:
            ours, due, hits = ours + is_input[order[hits]], due + shares[order[hits]], hits + 1
        rest = size - hits - inputs
        nats = _surprise(ours, due) + _surprise(hits - ours, hits - due)
        nats += _surprise(inputs - ours, inputs - due) + _surprise(rest + ours, rest + due)
        out[0, step], out[1, step], out[2, step] = cutoff, ours, nats if ours > due + _TIE else 0.0
