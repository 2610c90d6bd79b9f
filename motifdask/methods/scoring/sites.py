"""The rule that says where a motif's sites are, so that a scan can find the very same ones.

Overlaps go best first. A sequence's best window is a site if it reaches the first cut-off. Unless the second is
infinite, so is each window that ties with it, and each other that reaches the second.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds, Probabilities, normalised, to_log_odds
from motifdask.kernels.best import TIE
from motifdask.methods.scoring.scanner import Hits, Scanner

MARGIN = 1e-4
"""Bits by which a cut-off stays below the last score that passes. Closer scores are not parted."""


class Cutoffs(NamedTuple):
    """In bits, as `site_odds` counts them."""

    best: float
    further: float  # infinite if a sequence has at most one site


def site_odds(matrix: Array, background: Array) -> LogOdds:
    """Give the log-odds to which a motif's cut-offs refer."""
    return to_log_odds(Probabilities(np.maximum(normalised(matrix), 1e-6)), background)


def sites_at(scanner: Scanner, odds: LogOdds, cutoffs: Cutoffs) -> Hits:
    """Apply the rule."""
    return passing(scanner.above(odds, cutoffs.best).apart(), cutoffs)


def passing(hits: Hits, cutoffs: Cutoffs) -> Hits:
    """Keep the sites among `hits`, which are in order, do not overlap and reach the first cut-off."""
    if cutoffs.further <= cutoffs.best:
        return hits
    best = is_best(hits.owners, hits.scores)
    if cutoffs.further < math.inf:
        return hits.take(best | (hits.scores >= cutoffs.further))
    places = np.flatnonzero(best)
    return hits.take(places[_firsts(hits.owners[places])])


def is_best(owners: Array, scores: Array) -> Array:
    """Mark the `scores` that tie with the highest in their run of equal `owners`."""
    firsts = _firsts(owners)
    marks: Array = scores >= np.maximum.reduceat(scores, np.flatnonzero(firsts))[firsts.cumsum() - 1] - TIE
    return marks


def _firsts(owners: Array) -> Array:
    marks = np.ones(len(owners), bool)
    marks[1:] = owners[1:] != owners[:-1]
    return marks


def best_cutoff(scores: Array, wanted: Array, value: Callable[[Array, Array], Array] = np.subtract) -> float:
    """Give the cut-off with the highest `value` of the counts of `wanted` and of other `scores` that pass.

    Of equals it is the lowest, and infinite if no value is positive.
    """
    order = np.argsort(-scores)
    ordered, passing = scores[order], wanted[order].cumsum()
    values = value(passing, np.arange(1, len(order) + 1) - passing)
    values[:-1][ordered[:-1] - ordered[1:] < 2 * MARGIN] = 0
    if not len(values) or values[last := len(values) - 1 - int(values[::-1].argmax())] <= 0:
        return math.inf
    return float(ordered[last] - MARGIN)
