"""The columns of a motif under a two-level Dirichlet mixture.

A motif is of one of up to 16 kinds, and each kind weights the same COMPONENTS Dirichlet
distributions differently. Given base counts, these functions integrate the matrix out.
"""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels import vecmath
from motifdask.kernels.jit import helper
from motifdask.kernels.simd import largest, load, maximum, splat, store, total

COMPONENTS = 48
KINDS = 16
_LOG4 = math.log(4.0)


class Prior(NamedTuple):
    """A prior over matrices, in float32."""

    alphas: Array  # (5, COMPONENTS): the parameters for A, C, G and T, and their sum
    constants: Array  # (COMPONENTS): minus the log of each component's beta function
    by_component: Array  # (COMPONENTS, KINDS): the weight of a component in a kind
    by_kind: Array  # (KINDS, COMPONENTS): the same, transposed
    log_kinds: Array  # (KINDS): the log-probability of each kind
    kinds: int  # how many are in use


@helper
def score_column(prior: Prior, a: float, c: float, g: float, t: float, fits: Array, scores: Array, row: int) -> None:
    """Weigh one column's counts against the uniform distribution.

    Sets `fits[row]` (COMPONENTS) to the components' likelihoods on a common scale, and
    `scores[row]` (KINDS) to the log-odds under each kind.
    """
    alphas, count, at = prior.alphas, a + c + g + t, row * COMPONENTS
    peak = splat(np.float32(-1e30))
    for k in range(0, COMPONENTS, 16):
        value = load(prior.constants, k) - vecmath.log_gamma(load(alphas, 4 * COMPONENTS + k) + count)
        value = value + vecmath.log_gamma(load(alphas, k) + a)
        value = value + vecmath.log_gamma(load(alphas, COMPONENTS + k) + c)
        value = value + vecmath.log_gamma(load(alphas, 2 * COMPONENTS + k) + g)
        value = value + vecmath.log_gamma(load(alphas, 3 * COMPONENTS + k) + t)
        store(fits, at + k, value)
        peak = maximum(peak, value)
    top = largest(peak)
    for k in range(0, COMPONENTS, 16):
        store(fits, at + k, vecmath.exp(load(fits, at + k) - top))
    first = second = splat(np.float32(1e-30))
    for k in range(0, COMPONENTS, 2):
        first = first + load(prior.by_component, k * KINDS) * fits[row, k]
        second = second + load(prior.by_component, (k + 1) * KINDS) * fits[row, k + 1]
    store(scores, row * KINDS, vecmath.log(first + second) + (top + count * _LOG4))


@helper
def integrate(
    prior: Prior, counts: Array, width: int, palindrome: bool, fits: Array, scores: Array, matrix: Array
) -> float:
    """Return the marginal log-odds of `counts` against uniform, and set the posterior mean.

    `counts` and `matrix` are flat (at least 4 * width). A palindrome pools each column with the
    complement of its mirror image. `fits` and `scores` are scratch, with `width` + 1 rows.
    """
    last = 4 * width - 1
    columns = (width + 1) // 2 if palindrome else width
    joint = load(prior.log_kinds, 0)
    for j in range(columns):
        pooled = palindrome and 2 * j + 1 < width
        for i in range(4 * j, 4 * j + 4):
            matrix[i] = counts[i] + counts[last - i] if pooled else counts[i]
        i = 4 * j
        score_column(prior, matrix[i], matrix[i + 1], matrix[i + 2], matrix[i + 3], fits, scores, j)
        joint = joint + load(scores, j * KINDS)
    top = largest(joint)
    kinds = vecmath.exp(joint - top)
    mass = total(kinds)
    store(scores, width * KINDS, kinds)
    for j in range(columns):
        _posterior_mean(prior, fits, scores, j, width, matrix)
        if palindrome and 2 * j + 1 < width:
            for i in range(4 * j, 4 * j + 4):
                matrix[last - i] = matrix[i]
    return top + math.log(mass)


@helper
def _posterior_mean(prior: Prior, fits: Array, scores: Array, j: int, spare: int, matrix: Array) -> None:
    """Turn the counts in column `j` of `matrix` into probabilities; `scores[spare]` weighs the kinds."""
    i, alphas = 4 * j, prior.alphas
    count = matrix[i] + matrix[i + 1] + matrix[i + 2] + matrix[i + 3]
    column = load(scores, j * KINDS)
    shares = load(scores, spare * KINDS) / vecmath.exp(column - largest(column))
    store(fits, spare * COMPONENTS, maximum(shares, 1e-10))
    mass = a = c = g = t = splat(np.float32(0.0))
    for k in range(0, COMPONENTS, 16):
        weight = splat(np.float32(0.0))
        for kind in range(prior.kinds):
            weight = weight + load(prior.by_kind, kind * COMPONENTS + k) * fits[spare, kind]
        weight = weight * maximum(load(fits, j * COMPONENTS + k), 1e-20)
        weight = weight / (load(alphas, 4 * COMPONENTS + k) + count)
        mass = mass + weight
        a = a + weight * load(alphas, k)
        c = c + weight * load(alphas, COMPONENTS + k)
        g = g + weight * load(alphas, 2 * COMPONENTS + k)
        t = t + weight * load(alphas, 3 * COMPONENTS + k)
    share = total(mass)
    pa, pc = total(a) + share * matrix[i], total(c) + share * matrix[i + 1]
    pg, pt = total(g) + share * matrix[i + 2], total(t) + share * matrix[i + 3]
    scale = 1.0 / (pa + pc + pg + pt)
    matrix[i], matrix[i + 1], matrix[i + 2], matrix[i + 3] = pa * scale, pc * scale, pg * scale, pt * scale
