"""The rule that says where a discovered motif's sites are, so that a scan can find the very same ones.

Of two windows that overlap, the better stays. A sequence's best window is a site if it reaches the first cut-off, and
each other window if it reaches the second.
"""

from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds, Probabilities, normalised, to_log_odds
from motifdask.kernels import cutoffs as kernels
from motifdask.kernels.cutoffs import MARGIN
from motifdask.methods.scanning.best_hits import BestHits, Scanner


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
    marks = np.zeros(len(hits.owners), bool)
    kernels.mark_best(hits.owners, hits.scores.astype(np.float64, copy=False), marks)
    return marks


def matching_cutoffs(hits: BestHits, wanted: Array) -> Cutoffs:
    """Choose the cut-offs that keep the most of the `wanted` hits and the fewest others. At least one hit passes."""
    first, scores = is_best(hits), hits.scores.astype(np.float64, copy=False)
    order = np.argsort(-scores)
    best = min(kernels.matching_cutoff(scores, order, first, wanted), (scores[order[0]] if len(order) else 0) - MARGIN)
    return Cutoffs(float(best), float(max(kernels.matching_cutoff(scores, order, ~first, wanted), best)))
