"""How much more often a motif is found in some sequences than in a control."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import (
    Probabilities,
    normalised,
    reverse_complement,
)
from motifdask.core.sequences import UNKNOWN, Sequences
from motifdask.methods.scanning.best_hits import Scanner

_STEPS, _STRIDE = 4, 1.0
"""How far a matrix is sharpened: a higher AUC, against a likeness to its sites."""
_NEAR = 1.5
"""Scores within this many bits could change places. Wider gives a steadier but blunter gradient."""
_DAMPING = 30.0
"""The weight of hits below which a gradient is mostly noise. More is safer in small sets, and gains less."""


class Enrichment(NamedTuple):
    """The cut-off on a sequence's best score that tells the two sets apart best."""

    nats: float  # the log-likelihood ratio against "hits fall on both sets alike"
    cutoff: float


class Contrast:
    """Sequences and their control. A sequence is a hit if its best window reaches a cut-off."""

    def __init__(self, sequences: Sequences, control: Sequences, strands: int) -> None:
        """Prepare both sets. Control sequences longer than the others are cut, or they would hide hits."""
        control = _cut(control, int(np.quantile(sequences.lengths, 0.9)) + 1)
        self._scanners = Scanner(sequences, strands), Scanner(control, strands)
        self._sizes = [int(np.count_nonzero(one.codes != UNKNOWN)) for one in (sequences, control)]

    def enrichment(self, matrix: Probabilities) -> Enrichment:
        """Find the best cut-off for a matrix of probabilities."""
        (ours, theirs), share = self._scores(matrix)
        if not len(ours):
            return Enrichment(0.0, math.inf)
        hits, others = (len(scores) - np.searchsorted(scores, ours) for scores in (ours, theirs))
        total = hits + others
        ratios = hits * np.log(hits / (total * share)) + others * np.log(np.maximum(others, 1) / (total * (1 - share)))
        best = int(np.argmax(ratios := np.where(hits > total * share, ratios, 0.0)))
        return Enrichment(float(ratios[best]), float(ours[best]))

    def log10_p(self, matrix: Probabilities, cutoff: float) -> float:
        """Test the hits at a `cutoff` that was chosen elsewhere: a one-sided binomial test."""
        scores, share = self._scores(matrix)
        hits, others = (int(np.count_nonzero(one >= cutoff)) for one in scores)
        return log_binomial_tail(hits, hits + others, share) / math.log(10)

    def sharpened(self, matrix: Probabilities, palindrome: bool, period: int) -> Probabilities:
        """Take a few steps up the gradient of the area under the ROC curve, keeping the matrix's symmetry.

        Many more would still gain, by learning what surrounds the sites and not the sites.
        The result is weights for scoring: they sum to one, but are the frequencies of no set of sites.
        """
        matrix = normalised(matrix, 0.003)
        for _ in range(_STEPS):
            hits = [scanner.scan(matrix).above(-np.inf) for scanner in self._scanners]
            pulls = []
            for scanner, own, other in zip(self._scanners, hits, hits[::-1], strict=True):
                # A hit matters by the share of the other set that a small change could move past it.
                rivals = np.sort(other.scores)
                low, high = (np.searchsorted(rivals, own.scores + side * _NEAR) for side in (-1, 1))
                weights = np.repeat((high - low) / max(len(rivals), 1), len(matrix))
                cells = (scanner.bases(own) + 4 * np.arange(len(matrix))).ravel()
                counts = np.bincount(cells, weights, matrix.size).reshape(-1, 4)
                pulls.append((counts + _DAMPING * matrix) / (counts[0].sum() + _DAMPING))
            slope = pulls[0] - pulls[1]
            if palindrome:
                slope = (slope + reverse_complement(slope)) / 2
            elif period:
                slope[period:] = slope[:-period] = (slope[period:] + slope[:-period]) / 2
            matrix = normalised(matrix * np.exp(_STRIDE * slope / np.sqrt(matrix * (1 - matrix) + 0.05)))
        return matrix

    def _scores(self, matrix: Probabilities) -> tuple[list[Array], float]:
        """Give each set's best scores in order, and the share of all windows that the first set has."""
        padded = Probabilities(np.asarray(matrix, np.float64) + 1e-3)  # Scaling it back would shift all scores alike.
        scores = [scanner.scan(padded).scores for scanner in self._scanners]
        scores = [np.sort(one[np.isfinite(one)]) for one in scores]
        ours, theirs = (max(n - (len(matrix) - 1) * len(one), 1) for n, one in zip(self._sizes, scores, strict=True))
        return scores, ours / (ours + theirs)


def log_binomial_tail(least: int, trials: int, chance: float) -> float:
    """Give the natural log of the probability of `least` or more successes."""
    first = math.lgamma(trials + 1) - math.lgamma(least + 1) - math.lgamma(trials - least + 1)
    first += least * math.log(chance) + (trials - least) * math.log1p(-chance)
    more = np.arange(least, trials)
    steps = np.log((trials - more) / (more + 1) * chance / (1 - chance))
    return min(first + float(np.logaddexp.reduce(np.cumsum([0.0, *steps]))), 0.0)


def _cut(sequences: Sequences, length: int) -> Sequences:
    """Cut each sequence into equal pieces of about `length` bases."""
    pieces = np.maximum(np.round(sequences.lengths / length).astype(int), 1)
    if (pieces == 1).all():
        return sequences
    owners = np.repeat(np.arange(len(sequences)), pieces)
    numbers = np.arange(len(owners)) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    starts = sequences.bounds[owners] + numbers * sequences.lengths[owners] // pieces[owners]
    codes = np.insert(sequences.codes, starts[numbers > 0], UNKNOWN)
    bounds = np.append(starts + np.cumsum(numbers > 0), len(codes))
    return Sequences(tuple(sequences.names[owner] for owner in owners), codes, bounds)
