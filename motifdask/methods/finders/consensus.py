"""The consensus finder: every word of l bases, counted with up to d mismatches, as in Weeder and MITRA."""

import math

from motifdask.methods.finders.base import Problem, Proposal
from motifdask.methods.finders.shared import ranked, strip_of
from motifdask.methods.finders.words import Words, best_of, stretch_of

_SHAPES = ((6, 0), (7, 0), (8, 1), (9, 1), (10, 1))
"""Lengths and mismatches. Longer finds wider motifs, at four times the table for each base. A second mismatch takes
ten times as long, for motifs that the finders with matrices find anyway."""
_WORD_COST = 0.75 * math.log(4)
"""Nats a base, since longer words have more chances to stand out. More favours short words, less long ones."""


def find(problem: Problem) -> list[Proposal]:
    """Give the most enriched (l, d) patterns. A pattern need not itself occur in the input."""
    strip, stretch, widest = strip_of(problem), stretch_of(problem.sequences), problem.layout.widths[-1]
    best = []
    for length, mismatches in [shape for shape in _SHAPES if shape[0] <= widest] or [(widest, 0)]:
        text = Words(strip, range(length))
        words, ratios = text.enriched(mismatches, stretch)
        scores = ratios - length * _WORD_COST
        best += [(scores[k], text, words[k], mismatches) for k in best_of(scores, 2 * problem.options.keep)]
    best.sort(key=lambda one: -one[0])
    return ranked(problem, strip, ((score, text.places(word, d), text.span) for score, text, word, d in best))
