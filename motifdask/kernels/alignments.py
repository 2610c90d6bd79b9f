"""Searches among alignments that take at most one site from each stretch of text: by sampling, and greedily.

`sites` (int64) holds each stretch's place, or -1. The matrix is integrated out under a Dirichlet prior.
"""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.kernels.jit import helper, kernel, variable
from motifdask.kernels.strips import SCALE, Strip, base_at, scan, set_log

PSEUDOCOUNT = 0.4
"""More lets an alignment leave a poor start; less holds on to a faint motif."""
SITE_ODDS = 4.0
"""The prior odds that a stretch holds a site: recall against precision."""
_SHIFT_EVERY = 4
"""Sweeps between tries of another phase: escape from a shifted motif, against time."""
_ODDS = np.exp(np.arange(2048) * (2 / SCALE))


class Aligning(NamedTuple):
    """The stretches of a strip, and tables by count."""

    edges: Array  # int64 (stretches + 1)
    priors: Array  # float64 (stretches): the log-odds of a site at one start
    counts: Array  # int32 (4 * MAX_WIDTH + 1): by column and base; the last is the total of a column
    logs: Array  # int16 (2, 2 * stretches + 1): log of a count, and of a quarter of a total, with pseudocounts
    gammas: Array  # float64, as logs: the sum of those logs below each count, in nats
    spare: Array  # int64 (3, stretches)
    greedy: Array  # float64 (stretches): the draws that always take the best


def make_aligning(edges: Array) -> Aligning:
    """Prepare the stretches between neighbouring `edges`."""
    counts = np.arange(2 * len(edges) - 1)
    logs = np.log([counts + PSEUDOCOUNT, counts / 4 + PSEUDOCOUNT])
    scaled = np.rint(logs * SCALE).astype(np.int16)
    spare, greedy = np.empty((3, len(edges) - 1), np.int64), np.full(len(edges) - 1, -1.0)
    priors = np.log(SITE_ODDS / np.diff(edges))
    return Aligning(edges, priors, np.zeros(4 * MAX_WIDTH + 1, np.int32), scaled, logs.cumsum(1) - logs, spare, greedy)


@helper
def _count(bases: Array, counts: Array, width: int, palindrome: bool, place: int, sign: int) -> None:
    """Add a site to the counts or take it out. For a palindrome it counts on both strands."""
    if place >= 0:
        for strand in range(1 + palindrome):
            for j in range(width):
                counts[np.uint64(4 * j + base_at(bases, place ^ strand, width, j))] += sign
            counts[4 * MAX_WIDTH] += sign


@helper
def _set_matrix(logs: Array, counts: Array, table: Array, width: int) -> None:
    total = table[1, counts[4 * MAX_WIDTH]]
    for i in range(4 * width):
        set_log(logs, width, i, table[0, np.uint32(counts[i])] - total)


@helper
def _rescore(strip: Strip, state: Aligning, width: int, palindrome: bool, sites: Array) -> float:
    """Count `sites` afresh, and give their log posterior odds against no site at all."""
    counts, score, columns, halves = state.counts, 0.0, 0.0, math.log(strip.strands)
    for i in range(len(counts)):
        counts[i] = 0
    for group in range(len(sites)):
        if sites[group] >= 0:
            at = sites[group] >> 1
            _count(strip.bases, counts, width, palindrome, sites[group], variable(1))
            score += np.int16(strip.cost[at + width] - strip.cost[at]) / SCALE
            score += state.priors[group] - halves
    for i in range(4 * width):
        columns += state.gammas[0, counts[i]]
    return score + (columns - width * state.gammas[1, counts[4 * MAX_WIDTH]]) / (1 + palindrome)


@helper
def _best_hit(hits: Array, found: int) -> tuple[int, int]:
    place, score = -1, 0
    for h in range(found):
        if hits[h, 1] > score:
            place, score = hits[h, 0], hits[h, 1]
    return place, score


@helper
def _sweep(strip: Strip, state: Aligning, width: int, palindrome: bool, sites: Array, draws: Array) -> None:
    """Choose each stretch's site anew, given the others: by its draw from [0, 1), or the best if that is negative.

    Windows that are likelier under the background than under the motif are never chosen.
    """
    hits, edges, counts, place = strip.hits, state.edges, state.counts, 0
    for group in range(len(sites)):
        _count(strip.bases, counts, width, palindrome, sites[group], variable(-1))
        if max(place, sites[group]) >= 0:  # Otherwise the counts are as they were.
            _set_matrix(strip.logs, counts, state.logs, width)
        found = scan(strip, width, edges[group], edges[group + 1], 0)
        none, place = strip.strands * (edges[group + 1] - edges[group]) / SITE_ODDS, -1
        if draws[group] < 0:
            best, score = _best_hit(hits, found)
            place = best if score and score > SCALE * math.log(none) else -1
        else:
            mass = 0.0
            for h in range(found):
                mass += _ODDS[np.uint32(min(hits[h, 1] >> 1, 2047))]
            left = draws[group] * (mass + none) - none
            for h in range(found):
                if left < 0:
                    break
                left, place = left - _ODDS[np.uint32(min(hits[h, 1] >> 1, 2047))], hits[h, 0]
        sites[group] = place
        _count(strip.bases, counts, width, palindrome, place, variable(1))


@helper
def _copy(source: Array, target: Array) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@kernel
def run_chain(strip: Strip, state: Aligning, width: int, palindrome: bool, draws: Array, best: Array) -> float:
    """Run a collapsed Gibbs sampler from random sites, one sweep for each row of `draws` (sweeps, stretches + 2).

    Now and then all sites try a shift together, by Metropolis' rule. Sets `best` to the
    best alignment that was visited, and returns its score.
    """
    sites, moved, top = state.spare[0], state.spare[1], -np.inf
    for group in range(len(sites)):
        at = state.edges[group] + int(draws[0, group] * (state.edges[group + 1] - state.edges[group]))
        sites[group] = 2 * at if strip.room[at] >= width else -1
    _rescore(strip, state, width, palindrome, sites)
    for sweep in range(1, len(draws)):
        _sweep(strip, state, width, palindrome, sites, draws[sweep])
        if sweep % _SHIFT_EVERY and sweep < len(draws) - 1:
            continue
        shift = int(4 * draws[sweep, -1]) - 2
        shift += shift >= 0
        for group in range(len(sites)):
            place = sites[group] + (-2 * shift if sites[group] & 1 else 2 * shift)
            moved[group] = place if sites[group] >= 0 and place >= 0 and strip.room[place >> 1] >= width else -1
        shifted = _rescore(strip, state, width, palindrome, moved)
        score = _rescore(strip, state, width, palindrome, sites)
        if shifted - score > math.log(draws[sweep, -2] + 1e-300):
            _copy(moved, sites)
            score = _rescore(strip, state, width, palindrome, sites)
        if score > top:
            top = score
            _copy(sites, best)
    return top


@helper
def _reaching(scores: Array, least: int) -> int:
    count = 0
    for k in range(len(scores)):
        count += scores[k] >= least
    return count


@kernel
def grow(strip: Strip, state: Aligning, width: int, seed: int, best: Array) -> float:
    """Grow an alignment from the window that starts at `seed`, adding the best matches to what it has so far.

    The best size is kept, and refined by exchanging and dropping sites. Sets `best`, and returns its score.
    """
    edges, size, top = state.edges, 1, -np.inf
    palindrome = width < 0  # A literal False would have the helpers compiled a second time.
    sites, places, scores = state.spare[0], state.spare[1], state.spare[2]
    for group in range(len(sites)):
        sites[group] = best[group] = 2 * seed if edges[group] <= seed < edges[group + 1] else -1
    while True:
        score = _rescore(strip, state, width, palindrome, sites)
        if size > 1 and score > top:
            top = score
            _copy(sites, best)
        _set_matrix(strip.logs, state.counts, state.logs, width)
        for group in range(len(sites)):
            found = scan(strip, width, edges[group], edges[group + 1], 0) if sites[group] < 0 else 0
            places[group], scores[group] = _best_hit(strip.hits, found)
        before, wanted, least = size, 1 + size // 2, 0
        for bit in range(15, -1, -1):  # Find the highest score that so many reach.
            least += (_reaching(scores, least + (1 << bit)) >= wanted) << bit
        ties = wanted - _reaching(scores, least + 1) if least else 0
        for group in range(len(sites)):
            if scores[group] > least or (scores[group] == least and ties > 0):
                sites[group], size, ties = places[group], size + 1, ties - (scores[group] == least)
        if size == before:
            break
    _rescore(strip, state, width, palindrome, best)
    for _ in range(3):
        _sweep(strip, state, width, palindrome, best, state.greedy)
    return _rescore(strip, state, width, palindrome, best)
