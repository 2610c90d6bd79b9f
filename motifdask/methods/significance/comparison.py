"""The exact test: are the sequences that a matrix matches best in the input more often than in the control?"""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import Sequences
from motifdask.kernels import cutoffs, tails
from motifdask.methods.significance.strata import stratify

_FEWEST_HITS, _CUTOFF_STEP = 3, 1.25
"""Cut-offs are tried at which 3 sequences are hits, and each time a quarter more. A finer grid misses the best
cut-off by less, and has more tries to pay for."""
_FALL = 1.5
"""The power with which a cut-off's share falls away from the expected number of hits: trust in that number."""


class Enrichment(NamedTuple):
    """How the hits at one cut-off fall on the two sets."""

    cutoff: float
    hits: int  # among the input's sequences
    nats: float  # the log-likelihood ratio against "hits fall on both sets alike"; 0 if the control has more
    step: int  # its place among the cut-offs tried


class Comparison:
    """The sequences of the input and of the control together, in strata. Each is a hit or not by one score."""

    def __init__(self, pooled: Sequences, is_input: Array, *, stratified: bool, whole: Sequences | None = None) -> None:
        """`is_input` says which set each of the `pooled` sequences is from. `whole` is as in `stratify`."""
        self.is_input = is_input
        self._strata = stratify(pooled, whole) if stratified else np.zeros(len(pooled), np.int64)
        self._count = int(self._strata.max()) + 1
        self._ours, self._theirs = self._tally(is_input), self._tally(~is_input)
        self._used = np.flatnonzero((self._ours * self._theirs > 0)[self._strata])
        self._shares = (self._ours / (self._ours + self._theirs))[self._strata]
        self._factorials = np.r_[0.0, np.log(np.arange(1, (self._ours + self._theirs).max() + 1)).cumsum()]
        size = max(len(self._used), _FEWEST_HITS + 1)
        steps = np.arange(math.log(size / _FEWEST_HITS) / math.log(_CUTOFF_STEP))
        self._grid = np.unique((_FEWEST_HITS * _CUTOFF_STEP**steps).astype(int))

    def _tally(self, flags: Array) -> Array:
        return np.bincount(self._strata[flags], minlength=self._count)

    @property
    def overlap(self) -> float:
        """The information that is left within the strata, as a share of what the two sets would give without."""
        ours, theirs = self._ours, self._theirs
        return float((ours * theirs / (ours + theirs)).sum() * len(self._strata) / max(ours.sum() * theirs.sum(), 1))

    def best(self, scores: Array, prices: Array | float = 0.0) -> Enrichment:
        """Find the cut-off on the `scores` of the pooled sequences that tells the two sets apart best."""
        if len(self._used) < _FEWEST_HITS:
            return Enrichment(math.inf, 0, 0.0, 0)
        order, rated = self._used[np.argsort(-scores[self._used])], np.empty((3, len(self._grid)))
        cutoffs.rate_cutoffs(scores, order, self.is_input, self._shares, self._grid, rated)
        step = int((rated[2].round(6) - prices).argmax())
        cutoff, hits, nats = rated[:, step].tolist()
        return Enrichment(cutoff, int(hits), round(nats, 6), step)

    def rates(self, scores: Array, cutoff: float) -> tuple[int, float]:
        """Count the input's hits at a cut-off, and what they would be at the control's rate, stratum by stratum."""
        hits = scores >= cutoff
        expected = self._tally(hits & ~self.is_input) @ (self._ours / np.maximum(self._theirs, 1))
        return int(self._tally(hits & self.is_input) @ (self._theirs > 0)), float(expected)

    def log_p(self, scores: Array, cutoff: float) -> float:
        """Test one cut-off: Fisher's exact test, one-sided, summed over the strata. Gives the natural log."""
        hits = scores >= cutoff
        counts, observed = self._tally(hits), int(np.count_nonzero(hits & self.is_input))
        scratch = np.empty((3, counts.sum() + 2))
        return tails.log_tail(self._factorials, self._ours, self._theirs, counts, observed, scratch)

    def log_p_at_best(self, scores: Array, near: float | None = None) -> float:
        """Test the best cut-off, allowing for the others. Those that give `near` so many hits get larger shares.

        Neither `scores` nor `near` may owe anything to which set a sequence is in.
        """
        prices = np.zeros(len(self._grid)) if near is None else _FALL * np.abs(np.log(self._grid / max(near, 1.0)))
        prices += np.logaddexp.reduce(-prices)
        best = self.best(scores, prices)
        return min(self.log_p(scores, best.cutoff) + float(prices[best.step]), 0.0)
