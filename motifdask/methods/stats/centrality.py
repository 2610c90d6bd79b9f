"""Whether sites gather around the summits of their peaks, by the test of CentriMo (Bailey and Machanick 2012)."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import Sequences

_WIDER = 1.25
"""Each window tried is this much wider than the last. A finer series fits better, and has more tries to pay for."""
_HOPELESS = 0.5
"""A log-likelihood ratio that cannot pay for the windows tried."""


class Centrality(NamedTuple):
    """The central window that stands out most."""

    log10_p: float  # allows for the windows tried
    width: int  # in bases, for the middles of the sites


def centralities(sequences: Sequences, width: int, starts: Array, present: Array) -> list[Centrality | None]:
    """Test the best sites of several motifs of one `width`. None stands for a motif whose sites cannot move.

    `starts` and `present` are (motifs, sequences). A site could have stood wherever its sequence has no unknown base.
    """
    from motifdask.kernels.central import tally_sites

    middles = sequences.bounds[:-1] + sequences.summits - (width - 1) / 2
    furthest = max((sequences.lengths.max() + 1 - width) / 2, 1)
    reaches = np.unique(np.floor(_WIDER ** np.arange(math.log(furthest) / math.log(_WIDER) + 1))) - 0.5
    inside, chances = np.zeros((len(starts), len(reaches) + 1), np.int64), np.zeros((len(starts), len(reaches)))
    fits = np.empty(len(sequences.codes), bool)
    codes, bounds = sequences.codes, sequences.bounds
    if not tally_sites(codes, bounds, width, middles, reaches, starts, present, fits, inside, chances):
        return [None] * len(starts)
    inside, totals = inside.cumsum(1)[:, :-1], inside.sum(1, keepdims=True)
    # With unequal chances the binomial of their mean has the heavier tail (Hoeffding 1956).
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
    if least <= trials * chance:  # The terms fall away from the mean, so the other tail is added up.
        return math.log1p(-math.exp(log_binomial_tail(trials - least + 1, trials, 1 - chance))) if least > 0 else 0.0
    first = math.lgamma(trials + 1) - math.lgamma(least + 1) - math.lgamma(trials - least + 1)
    first += least * math.log(chance) + (trials - least) * math.log1p(-chance)
    term, total, odds = 1.0, 1.0, chance / (1 - chance)
    for more in range(least, trials):
        term *= (trials - more) / (more + 1) * odds
        total += term
        if term < 1e-9:
            break
    return min(first + math.log(total), 0.0)
