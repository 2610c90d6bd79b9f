"""The price of having searched for a motif, paid by finding it again without knowing which sequences are the input.

The words of the pooled sequences are ranked, and each leads by EM to one matrix. None of that sees a label, so each
matrix can be tested exactly. The word of rank r gets a share of the error rate that falls as 1 / r. A motif that
stands out in the pool therefore pays only a few nats, where spelling it would cost thirty.
"""

import math

import numpy as np

from motifdask.core.matrices import Probabilities
from motifdask.core.options.base import SearchOptions
from motifdask.methods.compare.likeness import either_within
from motifdask.methods.fitting.em import Fit
from motifdask.methods.fitting.frames import grow
from motifdask.methods.fitting.levels import Levels
from motifdask.methods.significance.pool import Pool
from motifdask.methods.words import Words

RANKED = 4000
"""Words that get a share. More reach fainter motifs, and leave less for each."""
_LOG_HARMONIC = math.log(math.log(RANKED) + 0.578)
_TRIES = 3
"""Words from which one motif is sought again: a start that leads astray, against time."""
_SAME = 0.8
"""How like the motif the one found again must be, for its p-value to be the motif's."""
_SITES = 150
"""The sites that a sample needs for a fit: its quality against time."""


class BlindSearch:
    """The matrices that the words of a pool lead to."""

    def __init__(self, pool: Pool, levels: Levels, words: Words, options: SearchOptions) -> None:
        """`levels` and `words`, of which `RANKED` count, are those of the pool's pieces."""
        self._pool, self._levels, self._words, self._options = pool, levels, words, options
        self._tested: dict[int, tuple[Fit, float]] = {}

    def log_p(self, matrix: Probabilities, sites: float, nominal: float) -> float:
        """Give the log p-value of a motif with so many `sites`. `nominal` is its log p-value if it had been given."""
        strands, best = self._pool.strands, 0.0
        for rank in np.flatnonzero(self._words.explained_by(matrix, sites, strands))[:_TRIES].tolist():
            price = math.log(rank + 1) + _LOG_HARMONIC
            if nominal + price > best - 2:  # It could gain little or nothing.
                break
            fit, log_p = self._tested.get(rank) or self._tested.setdefault(rank, self._test(rank))
            if either_within(fit.matrix, matrix, strands) >= _SAME:
                best = min(best, log_p + price)
                if log_p < 0.8 * nominal:
                    break
        return best

    def _test(self, rank: int) -> tuple[Fit, float]:
        word, options = self._words.word(rank), self._options
        level = self._levels.holding(word.excess, _SITES)
        share = self._levels.share(level)
        fit = grow(self._levels.fitter(level), word, word.excess * share, options.min_width, options.max_width)
        return fit, self._pool.comparison.log_p_at_best(self._pool.matrix_scores(fit.matrix), near=fit.sites / share)
