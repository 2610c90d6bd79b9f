"""Where in their sequences a motif's sites stand: anywhere, or near a peak's summit or a promoter's end.

No place is favoured beforehand. The share of the way along a sequence follows one of a family of
Beta densities, or is uniform, and the sites say which.
"""

import itertools

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sites import Sites

_BINS = 50
"""Places along a sequence: resolution against the size of the table."""
_STRAY = 0.1
"""The share of sites that stand anywhere. More forgives outliers, and rewards a tight cluster less."""
_UNIFORM = 0.5
"""The prior that a motif prefers no place. More costs such motifs less, and rewards the others less."""


def _densities() -> Array:
    places = (np.arange(_BINS) + 0.5) / _BINS
    shapes = itertools.product(np.linspace(0, 1, 11), (3, 10, 30))
    bumps = np.array([(places**mode * (1 - places) ** (1 - mode)) ** sharpness for mode, sharpness in shapes])
    return np.vstack([np.ones(_BINS), _STRAY + (1 - _STRAY) * bumps / bumps.mean(1, keepdims=True)])


_DENSITIES = _densities()
_LOG_PRIOR = np.log([_UNIFORM, *[(1 - _UNIFORM) / (len(_DENSITIES) - 1)] * (len(_DENSITIES) - 1)])


def preference(bounds: Array, sites: Sites, width: int) -> float:
    """Give the log Bayes factor of the places of `sites` against places drawn uniformly."""
    owners = np.searchsorted(bounds, sites.starts, "right") - 1
    shares = (sites.starts - bounds[owners] + 0.5) / (bounds[owners + 1] - bounds[owners] - width)
    densities = _DENSITIES[:, (shares * _BINS).astype(int)]
    return float(np.logaddexp.reduce(_LOG_PRIOR + np.log1p(sites.probabilities * (densities - 1)).sum(1)))
