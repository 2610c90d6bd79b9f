"""The known motifs most like a given one, by the statistics of Tomtom (Gupta et al. 2007).

Two columns score minus their Euclidean distance, less the median score of the query's column
against the library, so a column left unaligned counts as an ordinary one (Tanaka et al. 2011).
The null model draws each column of a target from all columns of the library.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import (
    Probabilities,
    reverse_complement,
)
from motifdask.core.motif import Motif
from motifdask.methods.scoring.pvalues import with_pseudocount
from motifdask.methods.stats.fdr import q_values

_BINS = 100
"""Levels of a column's score: exact p-values against time."""


class Match(NamedTuple):
    """The best alignment of one known motif with the query."""

    target: int  # its index in the library
    offset: int  # the column of the query under which it starts
    reverse: bool
    overlap: int
    p_value: float
    q_value: float


class Library:
    """Known motifs, laid out for many queries."""

    def __init__(self, motifs: Sequence[Motif]) -> None:
        """Put all columns end to end: each motif, then its reverse complement."""
        matrices = [with_pseudocount(motif) for motif in motifs]
        self.motifs = motifs
        self._widths = np.array([motif.width for motif in motifs])
        self._columns = np.concatenate([each for one in matrices for each in (one, reverse_complement(one))]).T.copy()

    def best_matches(self, query: Motif, count: int) -> list[Match]:
        """Give the `count` matches with the smallest p-values, best first. A query of one strand is not turned."""
        width, sizes = query.width, self._widths.repeat(2)
        scores = self._column_scores(with_pseudocount(query))
        owner = np.repeat(np.arange(len(sizes)), sizes)
        drawn = scores if query.strands == 2 else scores[:, owner % 2 == 0]
        histograms = np.array([np.bincount(row, minlength=_BINS + 1) for row in drawn]) / drawn.shape[1]
        medians = (histograms.cumsum(1) >= 0.5).argmax(1)

        # Each strand of each target owns one slot for each offset, from 1 - its width to the query's width - 1.
        slots = np.concatenate([[0], np.cumsum(sizes + width - 1)])
        at_first = slots[owner] + np.cumsum(sizes)[owner] - 1 - np.arange(len(owner))
        totals = np.full(slots[-1], medians.sum())
        for column in range(width):
            totals[at_first + column] += scores[column] - medians[column]
        if query.strands == 1:
            totals[np.repeat(np.arange(len(sizes)) % 2 == 1, np.diff(slots))] = -1
        best = np.maximum.reduceat(totals, slots[:-1:2])

        p_values = self._p_values(histograms, medians, best, query.strands)
        rates, matches = q_values(p_values, len(p_values)), []
        for target in np.lexsort((-best, p_values))[:count].tolist():
            size = int(self._widths[target])
            reverse, slot = divmod(int(totals[slots[2 * target] : slots[2 * target + 2]].argmax()), size + width - 1)
            offset = slot - size + 1
            overlap = min(width, offset + size) - max(offset, 0)
            matches.append(Match(target, offset, bool(reverse), overlap, p_values[target], rates[target]))
        return matches

    def _column_scores(self, query: Probabilities) -> Array:
        """Score each column of `query` against each of the library, from 0 to _BINS."""
        distances = np.sqrt(sum((query[:, base, None] - self._columns[base]) ** 2 for base in range(4)))
        far, near = distances.max(), distances.min()
        scores: Array = np.rint((far - distances) * (_BINS / max(far - near, 1e-9))).astype(np.int64)
        return scores

    def _p_values(self, histograms: Array, medians: Array, best: Array, strands: int) -> Array:
        """Give the chance that a random target of each one's width reaches its `best` at some offset and strand."""
        width, widest = len(medians), int(self._widths.max())
        reached, which = np.unique(best, return_inverse=True)
        log_below = {}  # by the span of the query that is aligned: the log of the chance to stay below each score
        for first in range(width):
            distribution = np.ones(1)
            for last in range(first, min(width, first + widest)):
                distribution = np.convolve(distribution, histograms[last])
                tail = np.append(distribution[::-1].cumsum()[::-1], 0.0)
                needed = reached - (medians.sum() - medians[first : last + 1].sum())
                log_below[first, last + 1] = np.log1p(-np.minimum(tail[needed.clip(0, len(tail) - 1)], 1 - 1e-16))
        p_values = np.empty(len(best))
        for size in np.unique(self._widths).tolist():
            never = sum(log_below[max(offset, 0), min(offset + size, width)] for offset in range(1 - size, width))
            p_values[self._widths == size] = -np.expm1(strands * never)[which[self._widths == size]]
        return p_values
