"""The rule that says where a discovered motif's sites are, so that a scan can find the very same ones.

Of two windows that overlap, the better stays. A sequence's best window is a site if it reaches the first cut-off, and
each other window if it reaches the second.
"""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds, Probabilities, normalised, to_log_odds
from motifdask.methods.scanning.best_hits import BestHits, Scanner

_MARGIN = 1e-4


class Cutoffs(NamedTuple):
    """In bits, as `site_odds` counts them."""

    best: float
    further: float  # infinite if a sequence has at most one site


def site_odds(matrix: Array, background: Array) -> LogOdds:
    """Give the log-odds to which a motif's cut-offs refer."""
    return to_log_odds(Probabilities(np.maximum(normalised(matrix), 1e-6)), background)


def sites_at(scanner: Scanner, odds: LogOdds, cutoffs: Cutoffs) -> BestHits:
    """Apply the rule."""
    return passing(scanner.above(odds, cutoffs.best), cutoffs)


def passing(hits: BestHits, cutoffs: Cutoffs) -> BestHits:
    """Keep those of `hits`, which are in order and do not overlap, that are sites."""
    return hits.take(hits.scores >= np.where(is_best(hits), cutoffs.best, cutoffs.further))


def is_best(hits: BestHits) -> Array:
    """Mark the best of each sequence's `hits`, which are in order. Of equals it is the first."""
    order = np.lexsort((-hits.scores.round(6), hits.owners))
    marks = np.ones(len(order), bool)
    marks[order[1:]] = hits.owners[1:] != hits.owners[:-1]
    return marks


def matching_cutoffs(hits: BestHits, wanted: Array) -> Cutoffs:
    """Choose the cut-offs that keep the most of the `wanted` hits and the fewest others. At least one hit passes."""
    first, gains = is_best(hits), 2 * wanted - 1
    best = _cutoff(hits.scores[first], gains[first])
    best = min(best, hits.scores.max(initial=0.0 if not len(first) else -math.inf) - _MARGIN)
    return Cutoffs(best, max(_cutoff(hits.scores[~first], gains[~first]), best))


def _cutoff(scores: Array, gains: Array) -> float:
    if not len(scores):
        return math.inf
    order = np.argsort(scores)
    scores, totals = scores[order], gains[order][::-1].cumsum()[::-1]
    totals[1:][scores[1:] - scores[:-1] < _MARGIN] = -1  # A cut-off cannot part equals.
    return float(scores[totals.argmax()]) - _MARGIN if totals.max() > 0 else math.inf
