"""Other frames for a motif's sites: the best place for every width, plain and with each symmetry."""

import math
from typing import Any

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels import vecmath
from motifdask.kernels.columns import KINDS, LEAST_PERIOD, LEAST_TIED, MIRROR, PLAIN, Prior, score_column
from motifdask.kernels.em import Scratch
from motifdask.kernels.jit import helper, inline, kernel, variable
from motifdask.kernels.simd import lanes_above, largest, load, local, store, total
from motifdask.kernels.windows import PADDING, SCALE, Hits, Text

_LEAST_WEIGHT = 0.01
"""Fainter windows are left out of a profile: time against exactness."""
_MOST_AXES = 6 * PADDING


@kernel
def profile_sites(text: Text, hits: Hits, found: int, width: int, profile: Array) -> None:
    """Add up the bases in and around the `found` hits of an E-step.

    `profile` is float32 (width + 2 * flank, 5), all zero. It receives the weighted counts of
    A, C, G and T and the background's cost, in nats above that of uniform bases.
    """
    flank = (len(profile) - width) // 2
    for h in range(found):
        at = hits.positions[h]
        for strand in range(text.strands):
            weight = hits.weights[h, strand]
            if weight < _LEAST_WEIGHT:
                continue
            first, stop = text.owners.bounds[hits.owners[h]], text.owners.bounds[hits.owners[h] + 1]
            first, way, unit = max(at - flank, first), 1 - 2 * strand, np.float32(weight / SCALE)
            j = first - at + flank if strand == 0 else len(profile) - 1 - (first - at + flank)
            for i in range(np.uint64(first), np.uint64(min(at + width + flank, stop))):
                base, row = text.codes[i], np.uint64(j)
                profile[row, np.uint64(base & 3 ^ 3 * strand)] += np.float32(weight) * np.float32(base < 4)
                profile[row, 4] += unit * np.float32(np.int16(text.cost[i + np.uint64(1)] - text.cost[i]))
                j += way


@kernel
def best_frames(prior: Prior, profile: Array, tries: int, scratch: Scratch, scores: Array, frames: Array) -> None:
    """Find the stretch of `profile` with the most evidence, for each shape and width.

    `scores` is float64 (3, widest + 1), all -inf: plain, direct repeat, palindrome. `frames`, int64
    (3, widest + 1, 2), receives the first column and the tie. The most promising periods and axes
    of symmetry are tried, `tries` of each.
    """
    size, widest, fits, kinds = len(profile), scores.shape[1] - 1, scratch.fits, scratch.kinds
    for j in range(size):
        score_column(prior, profile[j, 0], profile[j, 1], profile[j, 2], profile[j, 3], fits, kinds, j)
        store(kinds, j * KINDS, load(kinds, j * KINDS) + profile[j, 4])
    for start in range(size):
        joint = load(prior.log_kinds, 0)
        for width in range(1, min(widest, size - start) + 1):
            joint = joint + load(kinds, (start + width - 1) * KINDS)
            _offer(joint, width, start, variable(PLAIN), scores, frames)
    # An axis is the sum of the two columns that it pairs, and a period their difference.
    axes, periods = local(_MOST_AXES, np.float64)[: 2 * size], local(_MOST_AXES, np.float64)[: 2 * size]
    for k in range(2 * size):
        axes[k], periods[k] = 0.0, 0.0 if LEAST_PERIOD <= k <= widest - LEAST_TIED else -np.inf
    for left in range(size):
        a, c, g, t = profile[left, 0], profile[left, 1], profile[left, 2], profile[left, 3]
        mean = (a + c + g + t) / 4
        a, c, g, t = a - mean, c - mean, g - mean, t - mean
        for j in range(left + 1, min(left + widest, size)):
            axes[left + j] += a * profile[j, 3] + c * profile[j, 2] + g * profile[j, 1] + t * profile[j, 0]
            periods[j - left] += a * profile[j, 0] + c * profile[j, 1] + g * profile[j, 2] + t * profile[j, 3]
    for turn in range(tries):
        _offer_palindromes(prior, profile, _take_best(axes, turn % 2, variable(2)), scratch, scores, frames)
    for _ in range(min(tries // 2, widest - LEAST_TIED - LEAST_PERIOD + 1)):
        _offer_repeats(prior, profile, _take_best(periods, variable(0), variable(1)), scratch, scores, frames)


@helper
def _offer_palindromes(prior: Prior, profile: Array, axis: int, scratch: Scratch, scores: Array, frames: Array) -> None:
    size, widest, joint = len(profile), scores.shape[1] - 1, load(prior.log_kinds, 0)
    for left in range(axis // 2, max(axis - size, (axis - widest) // 2, -1), -1):
        if 2 * left == axis:
            joint = joint + load(scratch.kinds, left * KINDS)
        else:
            _score_pair(prior, profile, left, axis - left, variable(3), scratch, size)
            joint = joint + load(scratch.kinds, size * KINDS)
            _offer(joint, axis - 2 * left + 1, left, variable(MIRROR), scores, frames)


@helper
def _offer_repeats(prior: Prior, profile: Array, period: int, scratch: Scratch, scores: Array, frames: Array) -> None:
    size, widest, kinds = len(profile), scores.shape[1] - 1, scratch.kinds
    for left in range(size - period):
        _score_pair(prior, profile, left, left + period, variable(0), scratch, size + left)
    for start in range(size - period):
        joint = load(prior.log_kinds, 0)
        for j in range(start, start + period):
            joint = joint + load(kinds, j * KINDS)
        for tied in range(min(period, widest - period, size - period - start)):
            joint = joint + (load(kinds, (size + start + tied) * KINDS) - load(kinds, (start + tied) * KINDS))
            if tied + 1 >= LEAST_TIED:
                _offer(joint, period + tied + 1, start, period, scores, frames)


@helper
def _take_best(values: Array, first: int, step: int) -> int:
    """Give the place of the highest of `values[first::step]`, and strike it out."""
    best = first
    for k in range(first, len(values), step):
        if values[k] > values[best]:
            best = k
    values[best] = -np.inf
    return best


@helper
def _score_pair(prior: Prior, profile: Array, left: int, right: int, flip: int, scratch: Scratch, row: int) -> None:
    """Score two tied columns into `scratch.kinds[row]`. A `flip` of 3 complements the right one."""
    a, c = profile[left, 0] + profile[right, flip], profile[left, 1] + profile[right, flip ^ 1]
    g, t = profile[left, 2] + profile[right, flip ^ 2], profile[left, 3] + profile[right, flip ^ 3]
    score_column(prior, a, c, g, t, scratch.fits, scratch.kinds, row)
    store(scratch.kinds, row * KINDS, load(scratch.kinds, row * KINDS) + (profile[left, 4] + profile[right, 4]))


@inline
def _offer(joint: Any, width: int, start: int, tie: int, scores: Array, frames: Array) -> None:
    """Keep a frame if it is the best of its shape and width. `joint` has its log-odds by kind."""
    shape = 2 if tie == MIRROR else min(tie, 1)
    if lanes_above(joint, scores[shape, width] - 2.0):
        top = largest(joint)
        score = top + math.log(total(vecmath.exp(joint - top)))
        if score > scores[shape, width]:
            scores[shape, width], frames[shape, width, 0], frames[shape, width, 1] = score, start, tie
