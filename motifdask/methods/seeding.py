"""Starting points for EM: the words of the data that most other sequences nearly share."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels import seeds as kernels
from motifdask.kernels.posterior import TCM
from motifdask.methods.em import Fitter

_MATCH = 0.6
_PAIRS = 30e6
"""Comparisons of a seed with a window that one width may take."""
_FEWEST_SEEDS = 1024
_COPIES = 3
"""Seeds taken from one enriched word."""
_STRETCH = 400
"""Under tcm, the bases in which a seed looks for one match."""


def seed_centres(fitter: Fitter) -> Array:
    """Choose the positions whose windows will be tried as seeds.

    Small inputs try all. Larger ones try those at the centre of the most enriched words and
    spaced words, so that the cost of seeding grows linearly.
    """
    text, size = fitter.text, len(fitter.sequences.codes)
    wanted = max(int(_PAIRS / (size * text.strands)), _FEWEST_SEEDS)
    if wanted >= size:
        return np.arange(size)
    surprise, keys = np.full(size, -np.inf, np.float32), np.zeros(size, np.int32)
    shapes = [(3, 0), (4, 0), *((3, gap) for gap in range(2, 14, 2 if size < 30_000 else 1))]
    for number, (half, gap) in enumerate(shapes):
        kernels.rate_words(text, half, gap, surprise, keys, number << 16)
    order = np.lexsort((keys, -surprise))
    new_word = np.flatnonzero(np.diff(keys[order], prepend=-1))
    copy = np.arange(size) - np.repeat(new_word, np.diff(new_word, append=size))
    return np.sort(order[np.argsort(copy >= _COPIES, kind="stable")[:wanted]])


def rank_seeds(fitter: Fitter, centres: Array, width: int) -> tuple[Array, Array]:
    """Give the starts of the windows around `centres`, and the score of each as a seed."""
    text, size = fitter.text, len(fitter.sequences.codes)
    starts = np.maximum(centres - width // 2, 0)
    starts = starts[text.room[starts] >= width]
    padded = np.zeros(-(-len(starts) // kernels.LANES) * kernels.LANES, np.int64)
    padded[: len(starts)] = starts
    groups = np.union1d(text.bounds, np.arange(0, size, _STRETCH)) if fitter.model == TCM else text.bounds
    scores = np.zeros(len(padded), np.float32)
    kernels.score_seeds(text, width, padded, groups, _MATCH, scores)
    return starts, scores[: len(starts)]
