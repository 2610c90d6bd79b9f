"""The dyad finder: pairs of short words a fixed distance apart (van Helden et al. 2000)."""

import math

import numpy as np

from motifdask.methods.finders.base import Problem, Proposal
from motifdask.methods.finders.shared import ranked, strip_of
from motifdask.methods.finders.words import Words, best_of, opposite, stretch_of

_HALVES = (3, 4)
"""Lengths of each word of a pair. Longer is more specific, but needs more sites."""
_WIDEST_GAP = 30
"""Distant halves against time."""
_OF_EACH_SHAPE = 6
"""Pairs kept for each length and gap: runners-up against time."""


def find(problem: Problem) -> list[Proposal]:
    """Give the most enriched pairs. Direct and inverted repeats are fewer, so they need less to stand out."""
    strip, stretch, widest = strip_of(problem), stretch_of(problem.sequences), problem.layout.widths[-1]
    best = []
    for half in sorted({min(half, widest // 2) for half in _HALVES}):
        for gap in range(min(widest - 2 * half, _WIDEST_GAP) + 1):
            text = Words(strip, [*range(half), *range(half + gap, 2 * half + gap)])
            words, ratios = text.enriched(0, stretch)
            left, right = np.divmod(words, 4**half)
            repeated = (left == right) | (left == opposite(right, half))
            scores = ratios - math.log(4) * np.where(repeated, half + 1, 2 * half)
            best += [(scores[k], text, words[k]) for k in best_of(scores, _OF_EACH_SHAPE)]
    best.sort(key=lambda one: -one[0])
    return ranked(problem, strip, ((score, text.places(word, 0), text.span) for score, text, word in best))
