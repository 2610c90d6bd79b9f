"""Moving a model to the width, phase and symmetry that its sites suggest."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Counts
from motifdask.methods.fitting.em import Fit, Fitter, Start

_SHAPE_BEHIND = 16.0
"""A symmetry this many nats behind the best is not tried: late winners against time."""
_GAIN = 0.3
"""Nats that a new frame must gain to be moved again: the best frame against time, and drift after noise."""
_COMMON = 400
"""Sites from which a grown motif is fitted again on all windows: a true count of its sites against time."""
_BLUR, _FLANK, _SURE = 0.1, 2, 200
"""A start's share of uniform bases, its free columns on each side, and the counts that keep the prior from moving it.
More of the first two finds softer motifs, and strays more often."""
_BASES = np.vstack([np.eye(4), np.full(4, 0.25)]).astype(np.float32)


def reshape(fitter: Fitter, fit: Fit, low: int, high: int, moves: int = 4, steps: int = 10) -> Fit:
    """Move a model to better frames until none improves it. The result's width is in range."""
    if not low <= fit.width <= high:
        fit = fit._replace(evidence=-math.inf)
    for _ in range(moves):
        frames = fitter.frames(fit, high)
        guesses, widths = frames.scores[:, low:].max(1).tolist(), (frames.scores[:, low:].argmax(1) + low).tolist()
        starts = [frames.start(widths[k], k) for k in range(3) if guesses[k] > max(guesses) - _SHAPE_BEHIND]
        best = max(fitter.improve(starts, steps, tolerance=0.1), key=lambda one: one.evidence)
        if best.evidence < fit.evidence + _GAIN:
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
    blurred = np.pad(fit.matrix * (1 - _BLUR) + _BLUR / 4, ((_FLANK, _FLANK), (0, 0)), constant_values=0.25)
    start = Start(Counts((_SURE * blurred).astype(np.float32)), 0, min(2 * fit.sites, len(fitter.sequences)))
    (fit,) = fitter.improve([start], 3, tolerance=0.01)
    near = fitter.around(fit, high)
    fit = reshape(near, fit._replace(evidence=-math.inf), low, high, moves=2, steps=5)
    # A common motif has many more sites than its word led to.
    return fitter.improve([fit], 3)[0] if near is not fitter and fit.sites > _COMMON else fit
