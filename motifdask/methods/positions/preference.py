"""Where in their sequences a motif's sites stand: anywhere, or at some distance from the summit or middle.

No place is favoured beforehand. The share of the way along a sequence follows one of a family of
Beta densities, or is uniform, and the sites say which. Each density is averaged with its mirror image, so that the
strand on which a sequence is given does not matter.
"""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import STRENGTH, Sequences
from motifdask.core.sites import Sites
from motifdask.kernels.placing import log_mean_likelihood, rank_places

_BINS, _STEPS = 50, 20
"""Places along a sequence, and steps of a site's probability: resolution against the size of the table."""
_STRAY = 0.1
"""The share of sites that stand anywhere. More forgives outliers, and rewards a tight cluster less."""
_UNIFORM = 0.5
"""The prior that a motif prefers no place. More costs such motifs less, and rewards the others less."""


def _densities(shapes: Iterable[tuple[float, float]]) -> Array:
    places = (np.arange(_BINS) + 0.5) / _BINS
    bumps = np.array([(places**mode * (1 - places) ** (1 - mode)) ** sharpness for mode, sharpness in shapes])
    densities: Array = _STRAY + (1 - _STRAY) * bumps / bumps.mean(1, keepdims=True)
    return densities


def _logs(densities: Array) -> Array:
    """Tabulate what a site adds to the log-likelihood of each density, by its place and its probability."""
    return np.ascontiguousarray(np.log1p((densities.T[:, None] - 1) * np.linspace(0, 1, _STEPS + 1)[:, None]))


_BUMPS = _densities(
    [*itertools.product(np.linspace(0, 0.5, 6), (3, 10, 30)), *((0.5, one) for one in (1.5, 6, 18, 100))]
)
_PLACES = _logs((_BUMPS + _BUMPS[:, ::-1]) / 2)
_RANKS = _logs(_densities((1.0, sharpness) for sharpness in (0.1, 0.25, 0.6, 1.5, 4)))


def placing(sequences: Sequences, sites: Sites, width: int, room: Array) -> float:
    """Give the log Bayes factor of where `sites` stand, and in how strong peaks, against uniform draws.

    `room` has the widest window at each code. A summit counts as the middle.
    """
    owners, shares = sequences.owners(sites.starts), np.empty(len(sites.starts))
    rank_places(room, width, sequences.bounds, sequences.summits.astype(float), owners, sites.starts, shares)
    nats = _log_bayes_factor(shares, sites.probabilities, _PLACES)
    if (strengths := sequences.columns.get(STRENGTH)) is not None:
        ordered = np.sort(strengths)
        ranks = np.searchsorted(ordered, strengths[owners]) + np.searchsorted(ordered, strengths[owners], "right")
        nats += _log_bayes_factor(ranks / (2 * len(strengths)), sites.probabilities, _RANKS)
    return nats


def _log_bayes_factor(shares: Array, probabilities: Array, logs: Array) -> float:
    nats = log_mean_likelihood(shares, probabilities, logs, np.zeros(logs.shape[2]))
    return float(np.logaddexp(nats + math.log(1 - _UNIFORM), math.log(_UNIFORM)))
