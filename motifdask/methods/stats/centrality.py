"""Whether sites gather around the summits of their peaks, by the test of CentriMo (Bailey and Machanick 2012)."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, Sequences

_WIDER = 1.25
"""Each window tried is this much wider than the last. A finer series fits better, and has more tries to pay for."""
_HOPELESS = 0.5
"""A log-likelihood ratio that cannot pay for the windows tried."""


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


def centralities(sequences: Sequences, width: int, starts: Array, present: Array) -> list[Centrality | None]:
    """Test the best sites of several motifs of one `width`. None stands for a motif whose sites cannot move.

    `starts` and `present` are (motifs, sequences). A site could have stood wherever its sequence has no unknown base.
    """
    allowed, firsts, ends = _Starts(sequences, width), sequences.bounds[:-1], sequences.bounds[1:]
    places = allowed.before(ends) - allowed.before(firsts)
    if places.max() < 3:
        return [None] * len(starts)
    middles, furthest = firsts + sequences.summits - (width - 1) / 2, ((ends - firsts).max() - width) / 2
    reaches = np.unique(np.floor(_WIDER ** np.arange(math.log(furthest) / math.log(_WIDER) + 1))) - 0.5
    low, high = np.ceil(middles - reaches[:, None]), np.floor(middles + reaches[:, None]) + 1
    room = allowed.before(high.clip(firsts, ends)) - allowed.before(low.clip(firsts, ends))
    motifs, owners = np.nonzero(present)
    cells = motifs * (len(reaches) + 1) + np.searchsorted(reaches, np.abs(starts[present] - middles[owners]))
    inside = np.bincount(cells, minlength=len(starts) * (len(reaches) + 1)).reshape(len(starts), -1).cumsum(1)
    inside, totals = inside[:, :-1], inside[:, -1:]
    # With unequal chances the binomial of their mean has the heavier tail (Hoeffding 1956).
    chances = np.einsum("ms,rs->mr", present.astype(float), room / places.clip(1))
    chances, shares = ((one / totals.clip(1)).clip(1e-9, 1 - 1e-9) for one in (chances, inside))
    ratios = shares * np.log(shares / chances) + (1 - shares) * np.log((1 - shares) / (1 - chances))
    ratios *= np.sign(shares - chances)

    def tested(motif: int, best: int) -> Centrality:
        figures = int(inside[motif, best]), int(totals[motif, 0]), float(chances[motif, best])
        log_p = log_binomial_tail(*figures) if figures[1] * ratios[motif, best] > _HOPELESS else 0.0
        return Centrality(min(log_p + math.log(len(reaches)), 0.0) / math.log(10), int(2 * reaches[best] + 1))

    bests = ratios.argmax(1).tolist()
    return [tested(motif, best) if totals[motif, 0] else None for motif, best in enumerate(bests)]


def log_binomial_tail(least: int, trials: int, chance: float) -> float:
    """Give the natural log of the probability of `least` or more successes."""
    first = math.lgamma(trials + 1) - math.lgamma(least + 1) - math.lgamma(trials - least + 1)
    first += least * math.log(chance) + (trials - least) * math.log1p(-chance)
    more = np.arange(least, trials)
    steps = np.log((trials - more) / (more + 1) * chance / (1 - chance))
    return min(first + float(np.logaddexp.reduce(np.cumsum(steps), initial=0.0)), 0.0)
