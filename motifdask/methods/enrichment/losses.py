"""Coarse scores of many matrices on the same sequences, and the test of them. Several times as fast as exact ones."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.sequences import Sequences
from motifdask.kernels import enrichment as kernels
from motifdask.kernels import tails
from motifdask.kernels.enrichment import CLASSES, GAP_SHIFT, LANES, NO_SITE
from motifdask.methods.enrichment.places import DISTANCE_BITS
from motifdask.methods.enrichment.stack import Scales

_FEWEST_HITS, _CUTOFF_STEP = 4, 1.3
"""Cut-offs are tried at which so many sequences are hits, and each time so many times more. A finer grid misses the
best cut-off by less, and has more tries to pay for."""
_DESCRIBING_STEP, _MOST_CONTROL = 1.08, 0.25
"""A cut-off that only describes pays for no tries, so its grid is as fine as time allows. At most this share of the
control reaches it, if the matrix allows: more parts the sets a little better, with sites that are mostly chance."""


def _grid(sequences: int, step: float) -> Array:
    steps = np.arange(math.log(max(sequences / _FEWEST_HITS, 1)) / math.log(step))
    return np.unique((_FEWEST_HITS * step**steps).astype(np.int64))


def _extras(scales: Scales) -> Array:
    """Give the tables of that name for `score_sequences`."""
    steps, classes = scales.steps[:, None], np.arange(CLASSES)
    gains = np.log2(1 + 2 ** -((classes + 0.4) * 2**GAP_SHIFT * steps)) * (classes < CLASSES - 1)
    tables: Array = np.rint(np.hstack([gains / steps, DISTANCE_BITS / steps]))
    return tables.astype(np.uint8).ravel()


class Cuts(NamedTuple):
    """For each matrix, the cut-off on losses that tells the two sets apart best."""

    loss: Array
    nats: Array  # the log-likelihood ratio against "hits fall on both sets alike"; 0 if the control has more
    tries: Array  # the cut-offs that it is the best of. In a test, which set a sequence is in has no bearing on them.
    clear: Array  # `loss` or a little more, where exact scores part the sequences in the same way
    tenth: Array  # such a loss that about a tenth of the sequences stay within


class LossComparison:
    """The exact test of `significance.comparison` for many matrices at once.

    It takes losses, which can be counted where scores must be sorted.
    """

    def __init__(self, pooled: Sequences, is_input: Array, strata: Array, distances: Array) -> None:
        """`strata` numbers each sequence's stratum, and `distances` (int8) has each code's class of distance."""
        sizes = np.array([np.bincount(strata[side], minlength=strata.max() + 1) for side in (is_input, ~is_input)])
        mixed = sizes.min(0) > 0
        used, lengths = np.flatnonzero(mixed[strata]), pooled.lengths
        self.order = used[np.lexsort((lengths[used], ~is_input[used], strata[used]))]
        self._sizes = np.ascontiguousarray(sizes[:, mixed])
        self._groups = np.r_[0, self._sizes.T.ravel().cumsum()]
        self._factorials = np.r_[0.0, np.log(np.arange(1, len(used) + 1)).cumsum()]
        self._tested, self._described = (_grid(len(used), step) for step in (_CUTOFF_STEP, _DESCRIBING_STEP))
        longest = np.pad(lengths[self.order], (0, -len(used) % LANES)).reshape(-1, LANES).max(1)
        self._blocks = np.r_[0, longest.cumsum()].astype(np.int64)
        self._rows = np.zeros((3, self._blocks[-1] * LANES), np.int8)
        kernels.stripe(pooled.codes, distances, pooled.bounds, self.order, self._blocks, self._rows)

    def losses(self, scales: Scales, strands: int) -> Array:
        """Give uint8 (2, matrices, sequences in `order` and some padding): BEST and SUM."""
        out = np.empty((2, len(scales.steps), (len(self._blocks) - 1) * LANES), np.int8)
        tables = np.zeros(16 * (MAX_WIDTH + 2), np.uint8)
        layout = self._rows, self._blocks
        kernels.score_sequences(*layout, scales.losses, scales.edges, _extras(scales), strands, tables, out)
        return out.view(np.uint8)

    def cuts(self, losses: Array, *, describing: bool = False) -> Cuts:
        """Find the best cut-off on each row of `losses`: to test or, if `describing`, to say what a site is."""
        grid, share = (self._described, _MOST_CONTROL) if describing else (self._tested, 1.0)
        found, scratch = np.empty((5, len(losses))), (np.zeros((2, NO_SITE + 1), np.int32), np.empty((3, NO_SITE + 1)))
        inputs, controls = self._sizes.sum(1)
        kernels.best_cutoffs(losses, self._groups, grid, inputs, share * controls, *scratch, found)
        return Cuts(*found)

    def _hits(self, losses: Array, cutoffs: Array) -> tuple[Array, Array]:
        hits = np.empty((len(losses), len(self._groups) - 1), np.int64)
        kernels.count_hits(losses, self._groups, cutoffs.astype(np.uint8), hits)
        return hits[:, ::2], hits[:, 1::2]

    def rates(self, losses: Array, cutoffs: Array) -> tuple[Array, Array]:
        """Count the input's hits in each row, and what they would be at the control's rate, stratum by stratum."""
        ours, theirs = self._hits(losses, cutoffs)
        return ours.sum(1), (theirs * (self._sizes[0] / self._sizes[1])).sum(1)

    def log_p(self, losses: Array, cutoffs: Array, wanted: Array) -> Array:
        """Test the `wanted` rows: Fisher's exact test, one-sided, summed over the strata. The others get log 1."""
        (ours, theirs), found = self._hits(losses, cutoffs), np.zeros(len(losses))
        counts, observed, scratch = ours + theirs, ours.sum(1), np.empty((3, len(self.order) + 2))
        inputs, controls = self._sizes
        for k in np.flatnonzero(wanted).tolist():
            found[k] = tails.log_tail(self._factorials, inputs, controls, counts[k], observed[k], scratch)
        return found
