"""Other frames for a motif's sites: the best place for every width, plain and as a palindrome."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels import vecmath
from motifdask.kernels.columns import KINDS, Prior, score_column
from motifdask.kernels.em import Scratch, cutoff_for, score_windows
from motifdask.kernels.jit import kernel
from motifdask.kernels.posterior import expect
from motifdask.kernels.simd import largest, load, total
from motifdask.kernels.windows import SCALE, Text

_LEAST_WEIGHT = 0.01


@kernel
def profile_sites(
    text: Text, model: int, matrix: Array, width: int, sites: float, scratch: Scratch, profile: Array
) -> None:
    """Add up the bases in and around the likely sites of a flat `matrix`.

    `profile` is float32 (width + 2 * flank, 5), all zero. It receives the weighted counts of
    A, C, G and T and the background's cost, in nats above that of uniform bases.
    """
    hits, flank = scratch.hits, (len(profile) - width) // 2
    found = score_windows(text, matrix, width, cutoff_for(text, model, width, 0.003, scratch.windows), scratch)
    expect(text, hits, found, width, model, sites, scratch.windows, scratch.sums)
    for h in range(found):
        at = hits.positions[h]
        for strand in range(text.strands):
            weight = hits.weights[h, strand]
            if weight < _LEAST_WEIGHT:
                continue
            sequence = text.owner[at]
            first = max(at - flank, text.bounds[sequence])
            for i in range(first, min(at + width + flank, text.bounds[sequence + 1])):
                base, j = np.int64(text.codes[i]), i - at + flank
                if base < 4:
                    if strand:
                        base, j = 3 - base, len(profile) - 1 - j
                    profile[j, base] += weight
                    profile[j, 4] += weight * np.int16(text.cost[i + 1] - text.cost[i]) / SCALE


@kernel
def best_frames(prior: Prior, profile: Array, centres: int, scratch: Scratch, scores: Array, starts: Array) -> None:
    """Find the stretch of `profile` with the most evidence, for each width.

    `scores` (float64, all -inf) and `starts` (int64) are (2, widest + 1): plain, then palindromic.
    The `centres` most symmetric axes are tried for palindromes.
    """
    size, widest, fits, kinds = len(profile), scores.shape[1] - 1, scratch.fits, scratch.kinds
    for j in range(size):
        p = profile[j]
        score_column(prior, p[0], p[1], p[2], p[3], fits, kinds, j)
    for start in range(size):
        joint = load(prior.log_kinds, 0)
        for width in range(1, min(widest, size - start) + 1):
            joint = joint + (load(kinds, (start + width - 1) * KINDS) + profile[start + width - 1, 4])
            top = largest(joint)
            if top + 2.0 > scores[0, width]:
                score = top + math.log(total(vecmath.exp(joint - top)))
                if score > scores[0, width]:
                    scores[0, width], starts[0, width] = score, start
    # An axis is the sum of the two columns that it pairs. Symmetry is the covariance across it.
    symmetry = np.empty(2 * size - 1)
    for axis in range(2 * size - 1):
        value = 0.0
        for left in range(max(axis - size + 1, (axis - widest) // 2 + 1, 0), (axis + 1) // 2):
            p, q = profile[left], profile[axis - left]
            value += p[0] * q[3] + p[1] * q[2] + p[2] * q[1] + p[3] * q[0]
            value -= (p[0] + p[1] + p[2] + p[3]) * (q[0] + q[1] + q[2] + q[3]) / 4
        symmetry[axis] = value
    for turn in range(centres):
        axis = turn % 2
        for other in range(axis, 2 * size - 1, 2):
            if symmetry[other] > symmetry[axis]:
                axis = other
        symmetry[axis] = -np.inf
        joint = load(prior.log_kinds, 0)
        for left in range(axis // 2, max(axis - size, (axis - widest) // 2, -1), -1):
            p, q, width = profile[left], profile[axis - left], axis - 2 * left + 1
            if width == 1:
                joint = joint + (load(kinds, left * KINDS) + p[4])
                continue
            score_column(prior, p[0] + q[3], p[1] + q[2], p[2] + q[1], p[3] + q[0], fits, kinds, size)
            joint = joint + (load(kinds, size * KINDS) + (p[4] + q[4]))
            top = largest(joint)
            score = top + math.log(total(vecmath.exp(joint - top)))
            if score > scores[1, width]:
                scores[1, width], starts[1, width] = score, left
