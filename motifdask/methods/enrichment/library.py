"""The test of motifs that were not searched for. docs/enrich.md explains it."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.core.options.base import SignificanceOptions
from motifdask.core.seeds import generator
from motifdask.core.sequences import Data, Sequences
from motifdask.kernels.enrichment import BEST, NO_SITE, SUM
from motifdask.methods.enrichment.losses import LossComparison
from motifdask.methods.enrichment.places import Placer, central_strata, distance_classes, spans_of
from motifdask.methods.enrichment.stack import Scales, Stack
from motifdask.methods.significance.controls import shuffled
from motifdask.methods.significance.judge import Judge
from motifdask.methods.significance.strata import cut_long, stratify

_SHUFFLES, _SHUFFLED_BASES = 40, 400_000
"""The input is shuffled so many times, or as often as gives so many bases: the power of the test against time."""
_SLACK = 2.0
"""A log p-value is seldom more than this below minus its log-likelihood ratio. Where even that would not pay for the
cut-offs, it is left at 1. More takes time for p-values near 1."""
_CENTRAL = 0.5
"""The central sum's share of the error rate. More helps sharp summits, and less helps promoters and whole peaks."""
_BATCH_SCORES = 500_000
"""Matrices times sequences that are scored at once: the cost of a call against room in the processor's cache."""


class Tested(NamedTuple):
    """Parallel arrays, one item a matrix."""

    log_p: Array  # natural; allows for the cut-offs and scores tried, but not for the library
    central: Array  # the p-value is that of the central sum
    cutoff: Array  # in bits, as `site_odds` counts them against `LibraryTest.background`
    input_share: Array  # of the sequences, less their copies, that reach it
    control_share: Array  # what that share would be at the control's rate
    fold: Array  # with half a sequence added to each side
    central_log_p: Array  # as in `Places`
    central_width: Array


class LibraryTest:
    """One dataset and its control, laid out for many matrices. Not for use by two threads at once."""

    def __init__(self, data: Data, options: SignificanceOptions) -> None:
        """Pool the input with its control, or with shuffles."""
        self.judge, self._strands = Judge(data, options), options.strand_count
        sequences = self.judge.sequences
        spans = spans_of(sequences, data.summits)
        self._sequences = max(int(np.count_nonzero(spans[:, 1] > spans[:, 0])), 1)
        self._placer = Placer(sequences, spans, self._strands)
        if self.judge.control is None:
            pieces, is_input, distances = _with_shuffles(sequences, spans, options.seed)
            strata, self._shares = central_strata(pieces, distances), {BEST: 1 - _CENTRAL, SUM: _CENTRAL}
        else:  # A control may be peaks too, with the same motif at their summits: only its frequency is compared.
            pieces, is_input = self.judge.pool.pieces, self.judge.pool.is_input
            strata = stratify(pieces) if options.match_control else np.zeros(len(pieces), np.int64)
            distances, self._shares = np.zeros(len(pieces.codes), np.int8), {SUM: 1.0}
        self.background = pieces.base_frequencies(self._strands)
        self._comparison = LossComparison(pieces, is_input, strata, distances)
        self._size = max(_BATCH_SCORES // len(pieces), 8)

    def test(self, matrices: Sequence[Probabilities], progress: Callable[[float], None] | None = None) -> Tested:
        """Test matrices that owe nothing to this dataset."""
        order, batches = np.argsort([len(matrix) for matrix in matrices], kind="stable"), []
        for stack in Stack.of([matrices[k] for k in order], self.background).batches(self._size):
            batches.append(self._batch(stack))
            if progress:
                progress(min(self._size * len(batches) / len(matrices), 1.0))
        return Tested(*(np.concatenate(parts)[np.argsort(order)] for parts in zip(*batches, strict=True)))

    def _batch(self, stack: Stack) -> Tested:
        scales, comparison = Scales.of(stack), self._comparison
        losses = comparison.losses(scales, self._strands)
        tests = np.array([self._log_p(losses[kind], share) for kind, share in self._shares.items()])
        log_p, cuts = tests.min(0), comparison.cuts(losses[BEST], describing=True)
        # A motif with no sign of enrichment has no best cut-off, and one chosen by chance would make up a fold.
        loss = np.where((log_p < 0) & (cuts.nats > 0), cuts.clear, cuts.tenth)
        # Within rounding of NO_SITE, the placer would have to score every window exactly.
        loss = np.minimum(loss, NO_SITE - 3 - np.diff(stack.edges) // 4)
        (hits, expected), cutoff = comparison.rates(losses[BEST], loss), scales.bits(loss)
        carriers, *centrality = self._placer.places(stack, cutoff)
        ours = carriers / self._sequences
        theirs = np.where(hits > 0, ours * expected / hits.clip(1), expected / self._sequences).clip(max=1)
        return Tested(log_p, tests.argmin(0) > 0, cutoff, ours, theirs, (hits + 0.5) / (expected + 0.5), *centrality)

    def _log_p(self, losses: Array, share: float) -> Array:
        """Test the best cut-off on one kind of score, which has this `share` of the error rate."""
        cuts = self._comparison.cuts(losses)
        prices = np.log(cuts.tries.clip(1)) - math.log(share)
        hopeful = cuts.nats > np.maximum(prices - _SLACK, 0)
        log_p: Array = np.minimum(self._comparison.log_p(losses, cuts.loss, hopeful) + prices, 0.0)
        return log_p


def _with_shuffles(sequences: Sequences, spans: Array, seed: int) -> tuple[Sequences, Array, Array]:
    """Give the pieces of the input and of its shuffles, which are the input's, and each code's class of distance."""
    # Pieces keep the names of their sequences, so numbers for names lead back to them.
    numbered = dataclasses.replace(sequences, names=tuple(map(str, range(len(sequences)))))
    ours = cut_long(numbered, numbered)
    wanted = min(_SHUFFLES * len(ours.codes), _SHUFFLED_BASES)
    both = ours.joined(shuffled(ours, generator(seed, "shuffles"), least_bases=wanted))
    distances = distance_classes(spans, ours, np.array(ours.names, np.int64))
    return both, np.arange(len(both)) < len(ours), np.resize(distances, len(both.codes))
