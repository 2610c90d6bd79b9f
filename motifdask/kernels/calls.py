"""From a fitted matrix to lists of sites."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.jit import helper, inline, kernel, variable
from motifdask.kernels.posterior import OOPS, TCM, odds_of
from motifdask.kernels.simd import load, splat, store, total
from motifdask.kernels.windows import LOG4, SCALE, Hits

_LIKELY = 0.35
"""The probability at which a site is called: precision against recall."""
_EXTRA_PRIOR = 2.0
"""Sequences without a further site that the estimate of their rate starts from. More calls fewer, true or false."""


@kernel
def call_sites(
    hits: Hits, found: int, width: int, model: int, further: bool, windows: Array, kept: Array, chances: Array
) -> int:
    """List the sites among the `found` hits of an E-step, in order of position, and return how many.

    Their numbers among the hits go to `kept`, and their probabilities to `chances`. With `further`, a sequence's best
    site is joined by others, at a rate estimated from the data.
    """
    # From here on weights[h] is the probability of being called (or 0) and the odds per sequence.
    weights, best, size = hits.weights, variable(0), variable(0)
    for h in range(found):
        sequence, chance = hits.owners[h], weights[h, 0] + weights[h, 1]
        odds = (odds_of(hits.scores[h, 0]) + odds_of(hits.scores[h, 1])) / windows[np.uint32(sequence)]
        is_likely = (chance >= _LIKELY) | (model != TCM) & (odds >= 2.0)
        chance = max(chance, 1e-30) if model == OOPS else chance * is_likely
        is_rival = (model != TCM) & (h > 0) & (sequence == hits.owners[np.uint64(best)])
        is_beaten = is_rival & (odds <= weights[np.uint64(best), 1])
        weights[np.uint64(best), 0] *= ~is_rival | is_beaten
        weights[h, 0], weights[h, 1], best = chance * ~is_beaten, odds, best + (h - best) * ~is_beaten
    if further:
        _add_further(hits, found, width, len(windows), kept, chances)
    for h in range(found):
        if weights[h, 0] > 0:
            size = _append(hits.positions, kept, chances, size, h, weights[h, 0], width)
    return size


@kernel
def describe(positions: Array, scores: Array, kept: Array, starts: Array, reverse: Array, bits: Array) -> None:
    """Fill the last three with the first of the `kept` hits, each on its better strand."""
    for k in range(len(starts)):
        ahead, behind = scores[kept[k], 0], scores[kept[k], 1]
        starts[k], reverse[k], bits[k] = positions[kept[k]], behind > ahead, max(ahead, behind) / (SCALE * math.log(2))


@helper
def _add_further(hits: Hits, found: int, width: int, sequences: int, kept: Array, odds: Array) -> None:
    """Fit a Poisson rate to the best hits that are clear of the called ones, and call the likely."""
    positions, weights, called, size = hits.positions, hits.weights, hits.sums[0], variable(0)
    for h in range(found):
        called[np.uint32(hits.owners[h])] = -1e18
    for h in range(found):
        called[np.uint32(hits.owners[h]) if weights[h, 0] > 0 else np.uint32(sequences)] = positions[h]
    for h in range(found):
        if abs(positions[h] - called[np.uint32(hits.owners[h])]) >= width:
            size = _append(positions, kept, odds, size, h, min(weights[h, 1], 1e30), width)
    store(odds, size, splat(np.float32(0)))
    rate = 0.2
    for _ in range(20):
        expected = splat(np.float32(0))
        for k in range(0, size, 16):
            some = load(odds, k) * rate
            expected = expected + some / (some + 1.0)
        rate = (total(expected) + 0.1) / (sequences + _EXTRA_PRIOR)
    for k in range(size):
        chance = 1.0 - 1.0 / (1.0 + rate * weights[np.uint32(kept[k]), 1])
        weights[np.uint32(kept[k]), 0] = chance * (chance > _LIKELY)


@inline
def _append(positions: Array, kept: Array, values: Array, size: int, hit: int, value: float, width: int) -> int:
    """Add a hit to the `kept` list, unless the last one overlaps it: then the better one stays."""
    if size and positions[np.uint64(hit)] < positions[np.uint32(kept[np.uint64(size - 1)])] + width:
        if value <= values[np.uint64(size - 1)]:
            return size
        size -= 1
    kept[np.uint64(size)], values[np.uint64(size)] = hit, value
    return size + 1


@kernel
def classify(
    hits: Hits, found: int, width: int, cost: Array, share: float, kept: Array, scores: Array
) -> tuple[int, float]:
    """Apply equations 1 to 4 of the MCOIN paper to the `found` hits of an E-step, whose sites are this `share` of all.

    Counts the predicted sites, and gives their log-likelihood. `kept` and `scores` are scratch space.
    """
    size, threshold, likelihood = variable(0), math.log((1.0 - share) / share), 0.0
    for h in range(found):
        score = max(hits.scores[h, 0], hits.scores[h, 1]) / SCALE
        if score > threshold:
            size = _append(hits.positions, kept, scores, size, h, score, width)
    for k in range(size):
        at = hits.positions[kept[k]]
        likelihood -= np.int16(cost[at + width] - cost[at]) / SCALE + width * LOG4
        likelihood += math.log(share * odds_of(int(scores[k] * SCALE)) + 1.0 - share)
    return size, likelihood
