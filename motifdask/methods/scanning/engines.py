"""Two ways to find the windows of a text that reach a score. Both give the same starts.

lightmotif starts at once. Our kernel is faster, once numba has been imported.
"""

import math
from collections.abc import Callable

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, decode

Search = Callable[[Array, int], Array]
"""From a (width, 4) matrix of integers from 0 and a lowest total, to the starts of such windows without N."""
Engine = Callable[[Array, int], Search]
"""Prepares a text of codes for matrices up to some width."""

_NEVER = -1e7
"""The score of an unknown base: no window that holds one reaches zero."""
_DEEPEST = 30_000
"""The loss against the best score that 16 bits can tell from a greater one."""


def with_lightmotif(codes: Array, widest: int) -> Search:
    """Score in float32, where sums of small integers are exact."""
    from lightmotif.lib import AVX2_SUPPORTED, ScoringMatrix, scan, stripe

    striped = stripe(decode(codes) + "N" * widest)

    def search(levels: Array, lowest: int) -> Array:
        columns = dict(zip("ACGT", levels.T.tolist(), strict=True)) | {"N": [_NEVER] * len(levels)}
        # Its scanner sifts in 8 bits first. That pays, and passes over the padding, only at a high threshold.
        if AVX2_SUPPORTED and 2 * lowest > levels.min(1).sum() + levels.max(1).sum() + 2:
            hits = scan(ScoringMatrix(columns), striped, threshold=lowest - 0.5)
            return np.array([hit.position for hit in hits], np.int64)
        return np.array(ScoringMatrix(columns).calculate(striped).threshold(lowest - 0.5), np.int64)

    return search


def with_kernel(codes: Array, widest: int) -> Search:
    """Sift the windows by their loss against the best score, reading N as A, then check those that pass."""
    from motifdask.kernels.scan import near_best

    padded = np.concatenate([codes, np.full(widest + 66, UNKNOWN, np.uint8)])
    pairs = ((padded[:-1] & 3) * 4 + (padded[1:] & 3)).astype(np.int16)
    unknown, passed = np.flatnonzero(padded == UNKNOWN), np.empty(len(padded), np.int64)

    def search(levels: Array, lowest: int) -> Array:
        width, best = len(levels), levels.max(1)
        allowed = int(best.sum()) - lowest
        unit = math.ceil((allowed + 1) / _DEEPEST)  # Losses are rounded down, so no hit is missed.
        losses = np.zeros((width + width % 2, 4), np.int16)
        losses[:width] = (best[:, None] - levels) // unit
        tables = np.tile(-(losses[::2, :, None] + losses[1::2, None, :]).reshape(-1, 16), 2).ravel()
        starts: Array = passed[: near_best(pairs, len(codes), tables, -(allowed // unit) - 1, passed)]
        starts = starts[unknown[np.searchsorted(unknown, starts)] >= starts + width]
        if unit > 1:
            starts = starts[sum(levels[column, padded[starts + column]] for column in range(width)) >= lowest]
        return starts

    return search
