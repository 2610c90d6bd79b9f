"""Whether sites gather around the summits of their peaks, by the test of CentriMo (Bailey and Machanick 2012)."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, Sequences
from motifdask.methods.scanning.best_hits import BestHits

_WIDER = 1.25
"""Each window tried is this much wider than the last. A finer series fits better, and has more tries to pay for."""


class Centrality(NamedTuple):
    """The central window that stands out most."""

    log10_p: float  # allows for the windows tried
    width: int  # in bases, for the middles of the sites


class _Starts:
    """The positions in `codes` at which a window of one width holds no unknown base."""

    def __init__(self, sequences: Sequences, width: int) -> None:
        gaps = np.flatnonzero(sequences.codes == UNKNOWN)
        self._firsts = np.r_[0, gaps[:-1] + 1]
        self._counts = np.maximum(gaps - self._firsts - width + 1, 0)
        self._totals = self._counts.cumsum() - self._counts

    def before(self, places: Array) -> Array:
        """Count those before each of `places`."""
        runs = np.searchsorted(self._firsts, places, "right") - 1
        counts: Array = self._totals[runs] + np.minimum(places - self._firsts[runs], self._counts[runs])
        return counts


def centrality(sequences: Sequences, hits: BestHits, summits: Array | None) -> Centrality | None:
    """Test `hits`, at most one to a sequence. Without `summits` the middles count. None if they cannot move.

    A hit could have stood wherever its sequence has no unknown base. One that lies on unknown bases does not count.
    """
    starts = _Starts(sequences, hits.width)
    hits = hits.take(starts.before(hits.starts + 1) > starts.before(hits.starts))
    firsts, ends = sequences.bounds[hits.owners], sequences.bounds[hits.owners + 1]
    places = starts.before(ends) - starts.before(firsts)
    if not len(places) or places.max() < 3:
        return None
    middles = ((firsts + ends) / 2 - 1 if summits is None else firsts + summits[hits.owners]) - (hits.width - 1) / 2
    away, furthest = np.abs(hits.starts - middles), ((ends - firsts).max() - hits.width) / 2
    reaches = np.unique(np.floor(_WIDER ** np.arange(math.log(furthest) / math.log(_WIDER) + 1))) - 0.5
    inside = (away <= reaches[:, None]).sum(1)
    low, high = np.ceil(middles - reaches[:, None]), np.floor(middles + reaches[:, None]) + 1
    room = starts.before(high.clip(firsts, ends)) - starts.before(low.clip(firsts, ends))
    # With unequal chances the binomial of their mean has the heavier tail (Hoeffding 1956).
    chances = (room / places).mean(1).clip(1e-9, 1 - 1e-9)
    shares = (inside / len(away)).clip(1e-9, 1 - 1e-9)
    ratios = shares * np.log(shares / chances) + (1 - shares) * np.log((1 - shares) / (1 - chances))
    best = int(np.where(shares > chances, ratios, -ratios).argmax())
    log_p = log_binomial_tail(int(inside[best]), len(away), float(chances[best])) + math.log(len(reaches))
    return Centrality(min(log_p, 0.0) / math.log(10), int(2 * reaches[best] + 1))


def log_binomial_tail(least: int, trials: int, chance: float) -> float:
    """Give the natural log of the probability of `least` or more successes."""
    first = math.lgamma(trials + 1) - math.lgamma(least + 1) - math.lgamma(trials - least + 1)
    first += least * math.log(chance) + (trials - least) * math.log1p(-chance)
    more = np.arange(least, trials)
    steps = np.log((trials - more) / (more + 1) * chance / (1 - chance))
    return min(first + float(np.logaddexp.reduce(np.cumsum([0.0, *steps]))), 0.0)
