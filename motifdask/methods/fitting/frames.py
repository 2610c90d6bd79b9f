"""Moving a model to the width, phase and symmetry that its sites suggest."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Counts
from motifdask.methods.fitting.em import Fit, Fitter, Start

_SURE = 200
"""Counts in a column that keep the prior from moving a start."""
_BASES = np.vstack([np.eye(4), np.full(4, 0.25)]).astype(np.float32)


def reshape(fitter: Fitter, fit: Fit, low: int, high: int, moves: int = 4, steps: int = 10) -> Fit:
    """Move a model to better frames until none improves it. The result's width is in range."""
    if not low <= fit.width <= high:
        fit = fit._replace(evidence=-math.inf)
    for _ in range(moves):
        frames = fitter.frames(fit, high)
        guesses, widths = frames.scores[:, low:].max(1).tolist(), (frames.scores[:, low:].argmax(1) + low).tolist()
        starts = [
            frames.start(widths[k], k) for k in range(3) if guesses[k] > max(guesses) - fitter.settings.shape_behind
        ]
        best = max(fitter.improve(starts, steps, tolerance=0.1), key=lambda one: one.evidence)
        if best.evidence < fit.evidence + fitter.settings.frame_gain:
            return max(best, fit, key=lambda one: one.evidence)
        fit = best
    return fit


def word_fit(fitter: Fitter, word: Array, sites: float) -> Fit:
    """Give the model of the matches of a `word` of codes, of which about `sites` are no chance, after one iteration."""
    sites = min(max(sites, 3.0), len(fitter.sequences))
    return fitter.improve([Start(Counts(_BASES[word] * np.float32(sites)), 0, sites)], 1)[0]


def grow(fitter: Fitter, fit: Fit, low: int, high: int) -> Fit:
    """Fit a motif around the sites of a model."""
    # A word's own matches would keep it as it is. Blurred and with flanks, it takes in the sites that differ from it.
    blur, flank = fitter.settings.blur, fitter.settings.blurred_flank
    blurred = np.full((fit.width + 2 * flank, 4), 0.25, np.float32)
    blurred[flank : flank + fit.width] = fit.matrix * (1 - blur) + blur / 4
    start = Start(Counts(_SURE * blurred), 0, min(2 * fit.sites, len(fitter.sequences)))
    (fit,) = fitter.improve([start], 3, tolerance=0.01)
    return reshape(fitter.around(fit, high), fit._replace(evidence=-math.inf), low, high, moves=2, steps=5)
