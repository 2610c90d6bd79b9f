"""Orders in which like things stand together, for the rows and columns of a heat map."""

import itertools
from collections.abc import Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.methods.compare.likeness import best_alignment

_LANDMARKS = 1000
"""So many profiles form the tree, and the others stand beside their nearest. More cost their square."""
_BLOCK = 5000


def matrix_order(matrices: Sequence[Array], strands: int) -> Array:
    """Order a few hundred matrices by likeness, and otherwise as they are given."""
    alike = np.eye(len(matrices))
    for a, b in itertools.combinations(range(len(matrices)), 2):
        alike[a, b] = alike[b, a] = best_alignment(matrices[a], matrices[b], strands).similarity
    return _leaves(alike, np.arange(len(matrices)))


def profile_order(profiles: Array) -> Array:
    """Order any number of rows of weights by their cosine, and otherwise along the diagonal. Empty rows come last."""
    lengths = np.linalg.norm(profiles, axis=1)
    filled = np.flatnonzero(lengths)
    if not len(filled):
        return np.arange(len(profiles))
    unit = profiles[filled] / lengths[filled, None]
    # Taken evenly along the diagonal, landmarks stand for every large group whatever the order of the rows.
    peaks = unit.argmax(1)
    picks = np.linspace(0, len(unit) - 1, min(len(unit), _LANDMARKS)).round().astype(int)
    chosen = np.argsort(peaks, kind="stable")[picks]
    landmarks = unit[chosen[_leaves(unit[chosen] @ unit[chosen].T, peaks[chosen])]]
    nearest = [(unit[start : start + _BLOCK] @ landmarks.T).argmax(1) for start in range(0, len(unit), _BLOCK)]
    return np.concatenate([filled[np.argsort(np.concatenate(nearest), kind="stable")], np.flatnonzero(lengths == 0)])


def _leaves(alike: Array, keys: Array) -> Array:
    """List the leaves of the tree of average linkage. Of two branches, that with the least key comes first."""
    alike = alike.astype(np.float64)
    np.fill_diagonal(alike, -np.inf)
    branches = {k: [k] for k in range(len(keys))}
    least, chain = keys.tolist(), list[int]()
    # Follow nearest neighbours until two are each other's. Importing scipy for this takes longer than a small run.
    while len(branches) > 1:
        chain = chain or [next(iter(branches))]
        row = alike[chain[-1]]
        if len(chain) == 1 or row[chain[-2]] < row.max():
            chain.append(int(row.argmax()))
            continue
        a, b = sorted((chain.pop(), chain.pop()), key=lambda k: (least[k], k))
        sizes = len(branches[a]), len(branches[b])
        alike[a] = alike[:, a] = (sizes[0] * alike[a] + sizes[1] * alike[b]) / sum(sizes)
        alike[b] = alike[:, b] = -np.inf
        branches[a] += branches.pop(b)
    return np.array(*branches.values())
