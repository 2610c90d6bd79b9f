"""ROC curves and their areas: of sequences against controls, and of known sites against other windows."""

import math

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities

_LEAST = 1e-4
"""A probability below this counts as this, so that one base cannot rule out a window."""


def area(positives: Array, negatives: Array) -> float:
    """Give the chance that a positive outscores a negative, ties counting half. NaN if there is none of either."""
    if not (len(positives) and len(negatives)):
        return math.nan
    ordered = np.sort(negatives)
    below = ordered.searchsorted(positives, "left").sum() + ordered.searchsorted(positives, "right").sum()
    return float(below / (2 * len(positives) * len(negatives)))


def curve(positives: Array, negatives: Array, points: int) -> tuple[Array, Array]:
    """Give the false and true positive rates at about `points` thresholds, evenly spaced along the curve."""
    thresholds = np.unique(np.concatenate([positives, negatives]))[::-1]
    false, true = (
        np.concatenate([[0.0], 1 - np.sort(scores).searchsorted(thresholds) / len(scores)])
        for scores in (negatives, positives)
    )
    after = np.searchsorted(false + true, np.linspace(0, 2, points // 2))
    kept = np.unique(np.concatenate([after, np.maximum(after - 1, 0)]))  # Both ends of each long step.
    return false[kept], true[kept]


def log10_p(positives: Array, negatives: Array) -> float:
    """Test that positives score higher: Mann and Whitney's, by the normal curve, corrected for ties."""
    from scipy.special import log_ndtr

    pairs, total = len(positives) * len(negatives), len(positives) + len(negatives)
    ties = np.unique(np.concatenate([positives, negatives]), return_counts=True)[1].astype(float)
    variance = pairs / 12 * (total + 1 - (ties**3 - ties).sum() / (total * (total - 1)))
    excess = (area(positives, negatives) - 0.5) * pairs - 0.5
    return float(log_ndtr(-excess / math.sqrt(variance))) / math.log(10) if variance > 1e-9 else 0.0


def window_scores(codes: Array, matrix: Array, background: Array, strands: int) -> Array:
    """Give the log-odds of each window of `codes` on its better strand. NaN if it has an unknown base."""
    odds = matrices.to_log_odds(Probabilities(np.maximum(matrix, _LEAST)), background)
    count = max(len(codes) - len(odds) + 1, 0)
    # In fixed point, sums do not depend on their order, so equal windows tie on either strand.
    table = np.full((strands, len(odds), 5), np.nan)
    table[:, :, :4] = np.round(np.array([odds, matrices.reverse_complement(odds)][:strands]) * 2**20) / 2**20
    scores, indices = np.zeros((strands, count)), codes.astype(np.intp, copy=False)
    for total, columns in zip(scores, table, strict=True):
        for j, column in enumerate(columns):
            total += column.take(indices[j : j + count])
    best: Array = scores.max(0)
    return best


def site_area(scores: Array, width: int, starts: Array, stops: Array) -> float:
    """Give the area under sSn against the false positive rate, as the threshold on window `scores` falls.

    A known site is found with the best window that overlaps a quarter of it. Windows that overlap
    no site so far are the negatives.
    """
    quarter = -((starts - stops) // 4)
    low = np.clip(starts + quarter - width, 0, len(scores))
    high = np.where(quarter <= width, np.clip(stops - quarter + 1, low, len(scores)), low)
    order = np.argsort(low)
    low, high = low[order], high[order]
    best = np.fmax.reduceat(np.append(scores, np.nan), np.column_stack([low, high]).ravel())[::2]
    depth = np.cumsum(np.bincount(low, minlength=len(scores) + 1) - np.bincount(high, minlength=len(scores) + 1))
    negatives = scores[(depth[:-1] == 0) & ~np.isnan(scores)]
    return area(np.where((high > low) & ~np.isnan(best), best, -np.inf), negatives)
