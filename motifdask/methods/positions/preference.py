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

_BINS = 50
"""Places along a sequence: resolution against the size of the table."""
_STRAY = 0.1
"""The share of sites that stand anywhere. More forgives outliers, and rewards a tight cluster less."""
_UNIFORM = 0.5
"""The prior that a motif prefers no place. More costs such motifs less, and rewards the others less."""


def _densities(shapes: Iterable[tuple[float, float]]) -> Array:
    places = (np.arange(_BINS) + 0.5) / _BINS
    bumps = np.array([(places**mode * (1 - places) ** (1 - mode)) ** sharpness for mode, sharpness in shapes])
    densities: Array = _STRAY + (1 - _STRAY) * bumps / bumps.mean(1, keepdims=True)
    return densities


_PLACES = _densities(
    [*itertools.product(np.linspace(0, 0.5, 6), (3, 10, 30)), *((0.5, one) for one in (1.5, 6, 18, 100))]
)
_PLACES = (_PLACES + _PLACES[:, ::-1]) / 2
_RANKS = _densities((1.0, sharpness) for sharpness in (0.1, 0.25, 0.6, 1.5, 4))


def placing(sequences: Sequences, sites: Sites, width: int, room: Array) -> float:
    """Give the log Bayes factor of where `sites` stand, and in how strong peaks, against uniform draws.

    `room` marks the codes at which a site could start. A summit counts as the middle.
    """
    before, owners = np.zeros(len(room) + 1, np.int32), sequences.owners(sites.starts)
    before[1:] = room
    np.cumsum(before, out=before)
    first = before[sequences.bounds[owners]]
    place, size = before[sites.starts] - first + 0.5, np.maximum(before[sequences.bounds[owners + 1]] - first, 1)
    summits = np.rint(sequences.summits[owners] - width / 2 + 1).astype(int).clip(0, sequences.lengths[owners])
    summit = before[sequences.bounds[owners] + summits] - first
    away = np.abs(place - summit)
    place = (size + np.minimum(away, summit) + np.minimum(away, size - summit)) / 2
    nats = _log_bayes_factor(place / size, sites.probabilities, _PLACES)
    if (strengths := sequences.columns.get(STRENGTH)) is not None:
        ranks = sum(np.searchsorted(np.sort(strengths), strengths[owners], side) for side in ("left", "right"))
        nats += _log_bayes_factor(np.asarray(ranks) / (2 * len(strengths)), sites.probabilities, _RANKS)
    return nats


def _log_bayes_factor(shares: Array, probabilities: Array, densities: Array) -> float:
    bins = np.minimum((shares * _BINS).astype(int), _BINS - 1)
    # Sites of one bin and about one probability weigh alike, which bounds the work.
    cells, counts = np.unique(bins * 21 + np.rint(probabilities * 20).astype(int), return_counts=True)
    logs = (np.log1p(cells % 21 / 20 * (densities[:, cells // 21] - 1)) * counts).sum(1)
    return float(np.logaddexp.reduce([math.log(_UNIFORM), *logs + math.log((1 - _UNIFORM) / len(densities))]))
