"""Pseudocounts, and the exact distribution of a matrix's score."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import (
    ASSUMED_SITES,
    UNIFORM,
    Probabilities,
)
from motifdask.core.motif import Motif


def with_pseudocount(motif: Motif, pseudocount: float = 0.1, background: Array = UNIFORM) -> Probabilities:
    """Give the motif's probabilities after sharing `pseudocount` sites out by `background`, as the MEME Suite does."""
    sites = motif.sites or ASSUMED_SITES
    return Probabilities((motif.probabilities * sites + pseudocount * background) / (sites + pseudocount))


def tail_probabilities(scores: Array, background: Array) -> Array:
    """Give, for each total from 0 to the highest, the chance that a random word scores at least that.

    `scores` is a (width, 4) matrix of integers from 0 up. Bases are drawn independently from `background`.
    """
    distribution = np.ones(1)
    for column, shares in zip(scores.tolist(), np.broadcast_to(background, scores.shape).tolist(), strict=True):
        grown = np.zeros(len(distribution) + max(column))
        for score, share in zip(column, shares, strict=True):
            grown[score : score + len(distribution)] += share * distribution
        distribution = grown
    tail: Array = np.minimum(distribution[::-1].cumsum()[::-1], 1.0)
    return tail
