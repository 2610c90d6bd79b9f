"""A matrix made better at telling bound sequences from others."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities, normalised, reverse_complement
from motifdask.methods.compare.likeness import similarity
from motifdask.methods.fitting.em import Fit
from motifdask.methods.scanning.best_hits import BestHits, Scanner
from motifdask.methods.significance import roc
from motifdask.methods.significance.pool import Pool

SHARPENED_FROM = 300
"""Sequences. In fewer, the gradient is mostly noise."""
_BASES = 500_000
"""Of each set that are used: a steady gradient against time."""
_STEPS, _STRIDE = 6, 1.6
"""How far a matrix is sharpened: a higher AUC, against a likeness to its sites."""
_LEAST_LIKENESS = 0.965
"""To the matrix of the sites. Less gains a little AUC, and shows bases in the logo that the sites do not have."""
_NEAR = 1.5
"""Scores within this many bits could change places. Wider gives a steadier but blunter gradient."""
_DAMPING = 30.0
"""The weight of hits below which a gradient is mostly noise. More is safer in small sets, and gains less."""


def sharpened(fit: Fit, pool: Pool) -> Probabilities:
    """Take a few steps up the gradient of the area under the ROC curve, keeping the matrix's symmetry.

    Many more would still gain, by learning what surrounds the sites and not the sites.
    The result is weights for scoring: they sum to one, but are the frequencies of no set of sites.
    """
    matrix, scanners = normalised(fit.matrix, 0.003), []
    for members in (np.flatnonzero(pool.is_input), np.flatnonzero(~pool.is_input)):
        count = min(int(len(members) * _BASES / pool.pieces.lengths[members].sum()) + 1, len(members))
        scanners.append(Scanner(pool.pieces.take(members[np.arange(count) * len(members) // count]), pool.strands))
    best, highest, slope, stride = matrix, -np.inf, np.zeros(matrix.shape), _STRIDE
    for _ in range(_STEPS + 1):
        hits = [scanner.scan(matrix).above(-np.inf) for scanner in scanners]
        if not all(len(one.scores) for one in hits):
            break
        area = roc.area(hits[0].scores, hits[1].scores)
        if area >= highest and similarity(matrix, fit.matrix) >= _LEAST_LIKENESS:
            best, highest, slope = matrix, area, _tied(_slope(matrix, scanners, hits), fit)
        else:  # The step went over the top, or too far from the sites.
            stride /= 2
        matrix = normalised(best * np.exp(stride * slope / np.sqrt(best * (1 - best) + 0.05)))
    return best


def _slope(matrix: Probabilities, scanners: list[Scanner], hits: list[BestHits]) -> Array:
    pulls = []
    for scanner, own, other in zip(scanners, hits, hits[::-1], strict=True):
        # A hit matters by the share of the other set that a small change could move past it.
        rivals = np.sort(other.scores)
        low, high = (np.searchsorted(rivals, own.scores + side * _NEAR) for side in (-1, 1))
        weights = np.repeat((high - low) / len(rivals), len(matrix))
        cells = (scanner.bases(own) + 4 * np.arange(len(matrix))).ravel()
        counts = np.bincount(cells, weights, matrix.size).reshape(-1, 4)
        pulls.append((counts + _DAMPING * matrix) / (counts[0].sum() + _DAMPING))
    slope: Array = pulls[0] - pulls[1]
    return slope


def _tied(slope: Array, fit: Fit) -> Array:
    if fit.palindrome:
        slope = (slope + reverse_complement(slope)) / 2
    elif period := fit.period:
        slope[period:] = slope[:-period] = (slope[period:] + slope[:-period]) / 2
    return slope
