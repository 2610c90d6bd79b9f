"""How far from their summits sites stand, and how well each of some densities explains that."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, kernel


@kernel
def rank_places(
    room: Array, width: int, bounds: Array, summits: Array, owners: Array, starts: Array, shares: Array
) -> None:
    """Fill `shares` with a half, and half the share of its sequence's windows that are nearer the summit than a site.

    A window counts if it has `room`. `summits` are offsets, one for each sequence.
    """
    at = before = summit = size = 0
    for k in range(len(starts)):
        if k == 0 or owners[k] != owners[k - 1] or starts[k] < at:
            at, end, before = bounds[owners[k]], bounds[owners[k] + 1], 0
            middle = min(max(at + round(summits[owners[k]] - width / 2 + 1), at), end - 1)
            summit = _windows(room, width, at, middle)
            size = max(summit + _windows(room, width, middle, end), 1)
        at, before = starts[k], before + _windows(room, width, at, starts[k])
        away = abs(before + 0.5 - summit)
        shares[k] = (size + min(away, summit) + min(away, size - summit)) / 2 / size


@helper
def _windows(room: Array, width: int, first: int, stop: int) -> int:
    count = 0
    for i in range(np.uint64(first), np.uint64(stop)):
        count += room[i] >= width
    return count


@kernel
def log_mean_likelihood(shares: Array, probabilities: Array, logs: Array, sums: Array) -> float:
    """Give the log of the mean, over densities, of the likelihood of sites at these `shares` of the way.

    `logs` (places, probabilities, densities) has what one site adds. `sums` (densities) is zero at the start.
    """
    places, steps, densities = logs.shape
    for k in range(len(shares)):
        step = min(max(round(probabilities[k] * (steps - 1)), 0), steps - 1)
        row = logs[min(int(shares[k] * places), places - 1), step]
        for d in range(densities):
            sums[d] += row[d]
    top, mass = -np.inf, 0.0
    for d in range(densities):
        top = max(top, sums[d])
    for d in range(densities):
        mass += math.exp(sums[d] - top)
    return top + math.log(mass / densities)
