"""The exact tail of a sum of hypergeometric counts."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, kernel

_NEGLIGIBLE = 1e-14


@helper
def _tilted(factorials: Array, ours: int, theirs: int, hits: int, tilt: float, out: Array) -> tuple[int, int, float]:
    """Fill `out` with the distribution of one stratum's count, each probability times exp(`tilt` * count).

    Gives the first count that matters, how many do, and the log of the sum, which `out` is divided by.
    """
    low, high, odds = max(hits - theirs, 0), min(hits, ours), math.exp(tilt)
    mode, above = low, high
    while mode < above:
        middle = (mode + above) // 2
        if odds * (ours - middle) * (hits - middle) > (middle + 1.0) * (theirs - hits + middle + 1):
            mode = middle + 1
        else:
            above = middle
    first, weight = mode, 1.0
    while first > low and weight > _NEGLIGIBLE:
        weight *= first * (theirs - hits + first) / (odds * (ours - first + 1.0) * (hits - first + 1))
        first -= 1
    size, mass = 0, 0.0
    for count in range(first, high + 1):
        out[size], size, mass = weight, size + 1, mass + weight
        weight *= odds * (ours - count) * (hits - count) / ((count + 1.0) * (theirs - hits + count + 1))
        if count >= mode and weight < _NEGLIGIBLE:
            break
    for k in range(size):
        out[k] /= mass
    peak = factorials[ours] - factorials[mode] - factorials[ours - mode] + factorials[theirs]
    peak -= factorials[hits - mode] + factorials[theirs - hits + mode]
    peak -= factorials[ours + theirs] - factorials[hits] - factorials[ours + theirs - hits]
    return first, size, peak + tilt * mode + math.log(mass)


@kernel
def log_tail(factorials: Array, ours: Array, theirs: Array, hits: Array, observed: int, scratch: Array) -> float:
    """Give the log-probability that `observed` or more of the `hits` fall on `ours`, if each stratum's fall at random.

    `ours`, `theirs` and `hits` are int64 (strata). `factorials` has the log of each factorial up to the largest
    stratum, and `scratch` is float64 (3, all hits + 2). The distributions are tilted until the sum's mean is near
    `observed`, so that only terms that matter are convolved and none underflows.
    """
    one, total, grown = scratch[0], scratch[1], scratch[2]
    tilt = 0.0
    for _ in range(60):
        mean = variance = 0.0
        for s in range(len(hits)):
            first, size, _ = _tilted(factorials, ours[s], theirs[s], hits[s], tilt, one)
            centre = square = 0.0
            for k in range(size):
                centre, square = centre + k * one[k], square + k * k * one[k]
            mean, variance = mean + first + centre, variance + square - centre * centre
        if observed - mean < 0.5 + math.sqrt(max(variance, 0.0)):
            break
        tilt += min((observed - 0.5 - mean) / max(variance, 1e-9), 1.0)
    start, length, scale = 0, 1, 0.0
    total[0] = 1.0
    for s in range(len(hits)):
        first, size, log_mass = _tilted(factorials, ours[s], theirs[s], hits[s], tilt, one)
        start, scale = start + first, scale + log_mass
        for i in range(length + size - 1):
            grown[i] = 0.0
        for k in range(size):
            weight, shifted = one[k], grown[k:]
            for i in range(length):
                shifted[i] += weight * total[i]
        low, high = 0, length + size - 1
        while grown[low] < _NEGLIGIBLE:
            low += 1
        while grown[high - 1] < _NEGLIGIBLE:
            high -= 1
        start, length = start + low, high - low
        for i in range(length):
            total[i] = grown[low + i]
    tail = 0.0
    for i in range(max(observed - start, 0), length):
        tail += total[i] * math.exp(-tilt * (start + i - observed))
    return min(scale - tilt * observed + np.log(tail), 0.0)
