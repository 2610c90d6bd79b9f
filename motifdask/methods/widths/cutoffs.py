"""From the sites that EM finds likely to the cut-offs that give most nearly those."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import LogOdds
from motifdask.core.sites import Sites
from motifdask.kernels.cutoffs import AS_MANY, FURTHER, MARGIN, MOST_WANTED, TIED, best_cutoff
from motifdask.kernels.sites import score_words
from motifdask.methods.align import read_sites
from motifdask.methods.nulls.pieces import RECORD
from motifdask.methods.scoring.scanner import Hits, Scanner
from motifdask.methods.scoring.sites import Cutoffs

_LEAST_BITS = 4.0
"""No cut-off is lower, unless most sites are. Few sites score less, and very many other windows do."""


class Calling(NamedTuple):
    """How a model's sites are called in any sequences."""

    cutoffs: Cutoffs
    scores: Array  # of EM's sites, rising
    probabilities: Array  # of EM's sites, rising

    def sites(self, hits: Hits) -> Sites:
        """Give hits the probabilities of the sites that score like them."""
        scores = hits.scores
        chances = np.interp(scores, self.scores, self.probabilities) if len(self.scores) else np.zeros(len(scores))
        return Sites(hits.starts, hits.reverse, scores.astype(np.float32), chances.astype(np.float32))


def calling(scanner: Scanner, odds: LogOdds, likely: Sites, model: str) -> Calling:
    """Choose cut-offs from the `likely` sites, so that at least one passes.

    The first passes as many sequences as have such a site. The second keeps the most of their further sites, and the
    fewest other windows.
    """
    sequences, scores = scanner.sequences, np.empty(len(likely.starts))
    score_words(
        read_sites(sequences.codes, likely.starts, likely.reverse, len(odds)), np.ascontiguousarray(odds), scores
    )
    scores.sort()
    if model == "oops" or not len(scores):
        tops = scanner.best(odds).above(-math.inf).scores if model == "oops" else _top_scores(scanner, odds)
        lowest = tops.min(initial=0.0) if model == "oops" else tops.max() if len(tops) else 0.0
        return Calling(Cutoffs(float(lowest) - MARGIN, math.inf), scores, np.sort(likely.probabilities))
    hits = scanner.above(odds, max(scores[0], min(scores[len(scores) // 2], _LEAST_BITS)) - MARGIN)
    kinds = (
        hits._replace(owners=sequences.columns[RECORD][hits.owners]) if RECORD in sequences.columns else hits
    ).kinds()
    groups, at = 2 * np.minimum(kinds, TIED), hits.starts.searchsorted(likely.starts)
    groups[at[hits.starts.take(at, mode="clip") == likely.starts]] += 1
    # The group rides in the last bits of each score, since sorting is several times faster than `argsort`.
    rising = np.sort((hits.scores.view(np.int64) & ~7 | groups).view(float))
    groups = rising.view(np.int64) & 7
    # The closest agreement would wander, where about half of the windows are sites.
    best = min(best_cutoff(rising, groups, 2 * TIED, AS_MANY), float(scores[-1]) - MARGIN)
    further = min(best_cutoff(rising, groups, 2 * FURTHER, MOST_WANTED), float(odds.max(1).sum()) - MARGIN)
    cutoffs = Cutoffs(best, math.inf if model == "zoops" else max(further, best))
    return Calling(cutoffs, scores, np.sort(likely.probabilities))


def _top_scores(scanner: Scanner, odds: LogOdds) -> Array:
    """Give the best scores of some sequences, among which is the best of all. Nearly perfect ones are found soonest."""
    top = float(odds.max(1).sum())
    for lowest in (top - 0.1 * abs(top), -math.inf):
        (scores,) = scanner.best_of_each([odds], lowest)[1]
        if len(found := scores[scores > -math.inf]):
            break
    return np.asarray(found)
