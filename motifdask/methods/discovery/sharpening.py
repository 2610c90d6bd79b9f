"""A matrix made better at telling bound sequences from others."""

import numpy as np

from motifdask.core.matrices import Probabilities, normalised, reverse_complement
from motifdask.methods.fitting.em import Fit
from motifdask.methods.scanning.best_hits import Scanner
from motifdask.methods.significance.pool import Pool

SHARPENED_FROM = 300
"""Sequences. In fewer, the gradient is mostly noise."""
_BASES = 500_000
"""Of each set that are used: a steady gradient against time."""
_STEPS, _STRIDE = 4, 1.0
"""How far a matrix is sharpened: a higher AUC, against a likeness to its sites."""
_NEAR = 1.5
"""Scores within this many bits could change places. Wider gives a steadier but blunter gradient."""
_DAMPING = 30.0
"""The weight of hits below which a gradient is mostly noise. More is safer in small sets, and gains less."""


def sharpened(fit: Fit, pool: Pool) -> Probabilities:
    """Take a few steps up the gradient of the area under the ROC curve, keeping the matrix's symmetry.

    Many more would still gain, by learning what surrounds the sites and not the sites.
    The result is weights for scoring: they sum to one, but are the frequencies of no set of sites.
    """
    matrix, palindrome, period, scanners = normalised(fit.matrix, 0.003), fit.palindrome, fit.period, []
    for members in (np.flatnonzero(pool.is_input), np.flatnonzero(~pool.is_input)):
        count = min(int(len(members) * _BASES / pool.pieces.lengths[members].sum()) + 1, len(members))
        scanners.append(Scanner(pool.pieces.take(members[np.arange(count) * len(members) // count]), pool.strands))
    for _ in range(_STEPS):
        hits = [scanner.scan(matrix).above(-np.inf) for scanner in scanners]
        pulls = []
        for scanner, own, other in zip(scanners, hits, hits[::-1], strict=True):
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
