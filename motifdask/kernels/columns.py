"""The columns of a motif under a two-level Dirichlet mixture.

A motif is of one of up to 16 kinds, and each kind weights the same COMPONENTS Dirichlet
distributions differently. Given base counts, these functions integrate the matrix out.
"""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels import vecmath
from motifdask.kernels.jit import helper, inline
from motifdask.kernels.simd import largest, load, maximum, splat, store, total

COMPONENTS = 48
KINDS = 16
PLAIN, MIRROR = 0, -1
LEAST_PERIOD, LEAST_TIED = 6, 4
"""A direct repeat's least period, and columns in its second copy. Lower admits tight dimers, and simple repeats."""
ROWS, STEPS = 256, 12
"""The table of log Gamma: its reach and precision against its room in the processor's cache."""
_TABULATED = ((ROWS - 2) / STEPS) ** 2
_LOG4 = math.log(4.0)


class Prior(NamedTuple):
    """A prior over matrices, in float32."""

    alphas: Array  # (5, COMPONENTS): the parameters for A, C, G and T, and their sum
    constants: Array  # (COMPONENTS): minus the log of each component's beta function
    table: Array  # (5, ROWS, COMPONENTS): log Gamma of each of `alphas` plus (row / STEPS) ** 2
    by_component: Array  # (COMPONENTS, KINDS): the weight of a component in a kind
    by_kind: Array  # (KINDS, COMPONENTS): the same, transposed
    log_kinds: Array  # (KINDS): the log-probability of each kind
    kinds: int  # how many are in use


@inline
def _add_log_gamma(prior: Prior, part: int, amount: float, sign: float, fits: Array, at: int) -> None:
    """Add `sign` * log Gamma(`alphas[part]` + `amount`) to `fits`; a small amount uses the table."""
    if amount >= _TABULATED:
        for k in range(0, COMPONENTS, 16):
            exact = vecmath.log_gamma(load(prior.alphas, part * COMPONENTS + k) + amount)
            store(fits, at + k, load(fits, at + k) + exact * sign)
        return
    place = math.sqrt(amount) * STEPS
    nearest = max(int(place + 0.5), 1)
    x, first = place - nearest, (part * ROWS + nearest) * COMPONENTS
    below, middle, above = sign * 0.5 * x * (x - 1.0), sign * (1.0 - x * x), sign * 0.5 * x * (x + 1.0)
    for k in range(first, first + COMPONENTS, 16):
        value = load(prior.table, k - COMPONENTS) * below + load(prior.table, k + COMPONENTS) * above
        store(fits, at + k - first, load(fits, at + k - first) + (value + load(prior.table, k) * middle))


@helper
def score_column(prior: Prior, a: float, c: float, g: float, t: float, fits: Array, scores: Array, row: int) -> None:
    """Weigh one column's counts against the uniform distribution.

    Sets `fits[row]` (COMPONENTS) to the components' likelihoods on a common scale, and
    `scores[row]` (KINDS) to the log-odds under each kind.
    """
    count, at = a + c + g + t, row * COMPONENTS
    peak = splat(np.float32(-1e30))
    for k in range(0, COMPONENTS, 16):
        store(fits, at + k, load(prior.constants, k))
    for part, amount in enumerate((a, c, g, t, count)):
        _add_log_gamma(prior, part, amount, -1.0 if part == 4 else 1.0, fits, at)
    for k in range(0, COMPONENTS, 16):
        peak = maximum(peak, load(fits, at + k))
    top = largest(peak)
    for k in range(0, COMPONENTS, 16):
        store(fits, at + k, vecmath.exp(load(fits, at + k) - top))
    first = second = splat(np.float32(1e-30))
    for k in range(0, COMPONENTS, 2):
        first = first + load(prior.by_component, k * KINDS) * fits[row, k]
        second = second + load(prior.by_component, (k + 1) * KINDS) * fits[row, k + 1]
    store(scores, row * KINDS, vecmath.log(first + second) + (top + count * _LOG4))


@helper
def pool(counts: Array, width: int, tie: int, pooled: Array) -> int:
    """Add up the `counts` of tied columns in the first columns of `pooled`, and return how many those are.

    `tie` is PLAIN, MIRROR (each column is the complement of its mirror image) or the period at
    which the columns repeat. Both arrays are flat (at least 4 * width).
    """
    free = (width + 1) // 2 if tie == MIRROR else width if tie == PLAIN else tie
    for i in range(4 * free):
        pooled[i] = counts[i]
    for i in range(4 * free, 4 * width):
        pooled[4 * width - 1 - i if tie == MIRROR else i % (4 * tie)] += counts[i]
    return free


@helper
def spread(matrix: Array, width: int, tie: int, free: int) -> None:
    """Copy the first `free` columns of a flat `matrix` to those that are tied to them."""
    for i in range(4 * free, 4 * width):
        matrix[i] = matrix[4 * width - 1 - i if tie == MIRROR else i - 4 * tie]


@helper
def integrate(prior: Prior, counts: Array, width: int, tie: int, fits: Array, scores: Array, matrix: Array) -> float:
    """Return the marginal log-odds of `counts` against uniform, and set the posterior mean.

    `counts` and `matrix` are flat (at least 4 * width). `fits` and `scores` are scratch, with
    `width` + 1 rows.
    """
    free = pool(counts, width, tie, matrix)
    joint = load(prior.log_kinds, 0)
    for j in range(free):
        i = 4 * j
        score_column(prior, matrix[i], matrix[i + 1], matrix[i + 2], matrix[i + 3], fits, scores, j)
        joint = joint + load(scores, j * KINDS)
    top = largest(joint)
    kinds = vecmath.exp(joint - top)
    mass = total(kinds)
    store(scores, width * KINDS, kinds)
    for j in range(free):
        _posterior_mean(prior, fits, scores, j, width, matrix)
    spread(matrix, width, tie, free)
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
