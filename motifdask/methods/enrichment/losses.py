"""Coarse scores of many matrices on the same sequences, and the test of them. Several times as fast as exact ones."""

from typing import NamedTuple, Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.matrices import LogOdds
from motifdask.core.sequences import Sequences
from motifdask.kernels import enrichment as kernels
from motifdask.kernels.enrichment import LANES, NO_SITE, ZONES
from motifdask.methods.significance.comparison import Comparison

_ROUNDED_STEPS = 2.0
"""Steps by which a cut-off in bits is lowered, so that the words that were rounded up to it stay sites. More keeps
the last of them for wide motifs too, and lets in more that were not tested."""


class Scale(NamedTuple):
    """A matrix's scores from its best word down to 0 bits, in NO_SITE steps. What scores less is no site."""

    best: float  # bits
    step: float  # bits
    losses: Array  # (width, 4): the steps that each base loses against the best of its column

    @classmethod
    def of(cls, odds: LogOdds) -> Self:
        """Lay out the scale of a matrix."""
        tops = odds.max(1, keepdims=True)
        step = max(best := float(tops.sum()), 1.0) / NO_SITE
        return cls(best, step, (tops - odds) / step)

    def bits(self, loss: int) -> float:
        """Give the score that the windows reach which lose at most `loss`."""
        return self.best - (loss + _ROUNDED_STEPS) * self.step


class LeastLosses:
    """Sequences of like lengths laid side by side. Time and memory follow the longest of each 64."""

    def __init__(self, sequences: Sequences, zones: Array, strands: int) -> None:
        """`zones` (int8) says of each code how central it is, from 0 to ZONES - 1."""
        order = np.argsort(-sequences.lengths, kind="stable")
        self._strands, self.lanes = strands, np.argsort(order)
        self._blocks = np.r_[0, sequences.lengths[order[::LANES]].cumsum()].astype(np.int64)
        self._rows = np.zeros((3, self._blocks[-1] * LANES), np.int8)
        self._tables = np.zeros(16 * (MAX_WIDTH + 2), np.uint8)
        kernels.stripe(sequences.codes, zones, sequences.bounds, order, self._blocks, self._rows)

    def under(self, scale: Scale) -> Array:
        """Give uint8 (ZONES, sequences): the loss of each sequence's best window in each zone or further in."""
        out = np.empty((ZONES, (len(self._blocks) - 1) * LANES), np.int8)
        kernels.least_losses(self._rows, self._blocks, scale.losses, self._strands, self._tables, out)
        return out.view(np.uint8).take(self.lanes, 1)


class Cut(NamedTuple):
    """The cut-off on losses that tells the two sets apart best."""

    loss: int
    nats: float  # as in `Enrichment`
    tries: int  # the cut-offs that it is the best of. Which set a sequence is in has no bearing on them.


class LossComparison(Comparison):
    """A comparison that also takes losses, which it can count where scores must be sorted."""

    def __init__(self, pooled: Sequences, is_input: Array, *, stratified: bool) -> None:
        """Take what `Comparison` takes."""
        super().__init__(pooled, is_input, stratified=stratified)
        self._compared = is_input[self._used], self._shares[self._used], self._grid.astype(np.int64)
        self._scratch = np.empty((NO_SITE + 1, 3))

    def cut(self, losses: Array) -> Cut:
        """Find the best cut-off on the `losses` of the pooled sequences."""
        used = losses if len(losses) == len(self._used) else losses[self._used]
        return Cut(*kernels.best_cutoff(used, *self._compared, self._scratch))
