"""What motif columns are expected to look like, before the data are seen."""

import functools
import itertools
import math

import numpy as np

from motifdask.kernels.columns import COMPONENTS, KINDS, ROWS, STEPS, Prior

# A class of columns is (favoured bases, their mean share together, concentration). It has one
# Dirichlet component for each way to pick the favoured bases. A higher concentration finds
# fainter motifs whose columns are of that class, and bends other columns towards it.
_Class = tuple[int, float, float]
_Kind = tuple[float, dict[_Class, float]]

_FIXED: _Class = (1, 0.97, 12.0)
_STRONG: _Class = (1, 0.82, 12.0)
_WEAK: _Class = (1, 0.55, 14.0)
_EITHER: _Class = (2, 0.88, 12.0)
_LOOSE: _Class = (4, 1.0, 12.0)
_FREE: _Class = (4, 1.0, 60.0)

_MIXTURE: list[_Kind] = [
    # Most real motifs mix columns of every class: some are sharp, some are spaced or soft.
    (0.3, {_FIXED: 0.35, _STRONG: 0.25, _WEAK: 0.15, _EITHER: 0.12, _LOOSE: 0.10, _FREE: 0.03}),
    (0.27, {_FIXED: 0.12, _STRONG: 0.22, _WEAK: 0.24, _EITHER: 0.12, _LOOSE: 0.20, _FREE: 0.10}),
    # A dimer with a long spacer.
    (0.03, {_FIXED: 0.3, _STRONG: 0.15, _FREE: 0.55}),
    # The (l, d) kind: a consensus that tolerates mismatches equally at every position.
    *((0.08, {(1, share, 80.0): 1.0}) for share in (0.99, 0.9, 0.8, 0.7, 0.6)),
]
_FLAT: list[_Kind] = [(1.0, {(4, 1.0, 1.0): 1.0})]


@functools.cache
def column_prior(name: str) -> Prior:
    """Build the prior called "mixture", or "flat": a quarter of a pseudocount for each base."""
    return _build({"mixture": _MIXTURE, "flat": _FLAT}[name])


def _build(kinds: list[_Kind]) -> Prior:
    alphas = np.ones((5, COMPONENTS))
    weights = np.zeros((COMPONENTS, KINDS))
    slots = itertools.count()
    for column_class in dict.fromkeys(key for _, classes in kinds for key in classes):
        size, share, concentration = column_class
        choices = list(itertools.combinations(range(4), size))
        for favoured, k in zip(choices, slots, strict=False):
            alphas[:4, k] = concentration * (1 - share) / max(4 - size, 1)
            alphas[favoured, k] = concentration * share / size
            weights[k, : len(kinds)] = [classes.get(column_class, 0) / len(choices) for _, classes in kinds]
    used = next(slots)
    alphas[:, used:] = alphas[:, :1]
    alphas[4] = alphas[:4].sum(0)
    constants = [math.lgamma(column[4]) - sum(map(math.lgamma, column[:4])) for column in alphas.T]
    log_kinds = np.full(KINDS, -1e9)
    log_kinds[: len(kinds)] = np.log([chance for chance, _ in kinds])
    values, which = np.unique(alphas, return_inverse=True)
    rows = np.array([[math.lgamma(value + (row / STEPS) ** 2) for row in range(ROWS)] for value in values.tolist()])
    arrays = (alphas, constants, rows[which].transpose(0, 2, 1), weights, weights.T, log_kinds)
    a, b, c, d, e, f = (np.ascontiguousarray(array, np.float32) for array in arrays)
    return Prior(a, b, c, d, e, f, len(kinds))
