"""Each sequence's best score under a matrix, without its place. For many matrices on the same sequences."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.matrices import LogOdds
from motifdask.core.sequences import Sequences
from motifdask.kernels import stripes
from motifdask.kernels.best import REACH

ROUNDING = 0.03
"""Bits by which a score may be off."""


class BestScores:
    """Sequences of like lengths laid side by side. Time and memory follow the longest of each 32."""

    def __init__(self, sequences: Sequences, strands: int) -> None:
        """Prepare `sequences` for scans of one or both `strands`."""
        order = np.argsort(-sequences.lengths, kind="stable")
        self._strands, self._lanes = strands, np.argsort(order)
        self._blocks = np.r_[0, sequences.lengths[order[:: stripes.LANES]].cumsum()].astype(np.int64)
        self._pairs, self._room = np.zeros((2, self._blocks[-1] * stripes.LANES), np.int16)
        self._tables = np.zeros(32 * (MAX_WIDTH + 2), np.int16)
        stripes.stripe(sequences.codes, sequences.bounds, order, self._blocks, self._pairs, self._room)

    def scores(self, odds: LogOdds) -> Array:
        """Give the bits of each sequence's best window, or minus infinity where none fits."""
        scale = (REACH - len(odds)) / max(np.abs(odds).max(1).sum(), 1e-9)
        logs, out = (
            np.rint(odds * scale).astype(np.int32).ravel(),
            np.empty(len(self._blocks) * stripes.LANES, np.int16),
        )
        stripes.best_scores(self._pairs, self._room, self._blocks, logs, self._strands, self._tables, out)
        levels = out[self._lanes]
        return np.where(levels == -32768, -np.inf, levels / scale)
