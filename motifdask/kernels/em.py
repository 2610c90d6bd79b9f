"""Expectation maximisation of motif models, scored by their evidence."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels import vecmath
from motifdask.kernels.columns import COMPONENTS, KINDS, Prior, integrate, pool, spread
from motifdask.kernels.jit import helper, kernel
from motifdask.kernels.posterior import OOPS, expect
from motifdask.kernels.simd import convert, load, local, maximum, splat, store, where
from motifdask.kernels.windows import PADDING, SCALE, Hits, Text, count_windows, find_hits

_QUICK_PSEUDOCOUNT = 0.25
"""In a seed's first iterations. More lets it move away from its word; less keeps it from fading."""
_CELLS, _TALLY = 4 * PADDING, 8 * PADDING


class Scratch(NamedTuple):
    """Working arrays of one EM run."""

    hits: Hits
    windows: Array  # int32 (sequences)
    logs: Array  # int32 (4 * PADDING)
    kept: Array  # int32 (L + PADDING): positions of the hits that the M-step counts
    kept_weights: Array  # float32 (L + PADDING)
    fits: Array  # float32 (3 * PADDING, COMPONENTS)
    kinds: Array  # float32 (3 * PADDING, KINDS)


class Models(NamedTuple):
    """A batch of M models, of widths up to W. A row of counts is flat, by column and base."""

    widths: Array  # int64 (M)
    ties: Array  # int64 (M): see `columns.pool`
    counts: Array  # float32 (M, 4 * W rounded up to 32)
    matrices: Array  # float32, as counts: probabilities
    sites: Array  # float64 (M): the expected number
    evidence: Array  # float64 (M): log Bayes factor against the background alone


def make_scratch(text: Text, hits: Hits) -> Scratch:
    """Allocate the working arrays for `text`."""
    return Scratch(
        hits=hits,
        windows=np.empty(len(text.owners.bounds) - 1, np.int32),
        logs=np.zeros(4 * PADDING, np.int32),
        kept=np.empty(len(text.codes), np.int32),
        kept_weights=np.empty(len(text.codes), np.float32),
        fits=np.empty((3 * PADDING, COMPONENTS), np.float32),
        kinds=np.empty((3 * PADDING, KINDS), np.float32),
    )


@kernel
def run_em(
    text: Text,
    prior: Prior,
    model: int,
    models: Models,
    quick: int,
    steps: int,
    tolerance: float,
    negligible: float,
    scratch: Scratch,
) -> None:
    """Improve each of `models` in place, starting from its counts and its expected sites.

    The first `quick` of at most `steps` iterations estimate the matrix with a plain pseudocount.
    A run ends when the evidence gains less than `tolerance`, or when the model has moved so little that the next
    iteration would. A window counts only if its odds are at least `negligible` times the number of windows in an
    average sequence.
    """
    before = local(_CELLS, np.float32)
    for m in range(len(models.widths)):
        width, tie = models.widths[m], models.ties[m]
        counts, matrix = models.counts[m], models.matrices[m]
        totals = count_windows(text, width, scratch.windows)
        cutoff = cutoff_for(model, negligible, totals[0] / len(scratch.windows))
        sites, evidence = models.sites[m], -np.inf
        if quick == 0:
            integrate(prior, counts, width, tie, scratch.fits, scratch.kinds, matrix)
        for step in range(steps):
            if step < quick:
                _add_pseudocounts(counts, width, tie, matrix)
            found, earlier = score_windows(text, matrix, width, cutoff, scratch), sites
            sites, log_odds = expect(scratch.hits, found, width, text.strands, model, sites, scratch.windows, totals)
            _count_bases(text, found, width, negligible, scratch, counts)
            if step + 1 < min(quick, steps):
                continue
            for i in range(4 * width):
                log_odds, before[i] = log_odds - counts[i] * scratch.logs[i] / SCALE, matrix[i]
            log_odds += integrate(prior, counts, width, tie, scratch.fits, scratch.kinds, matrix)
            # The E-step and the M-step to come would each gain about the divergence of the new model from the old.
            moved = (sites - earlier) ** 2 / (sites + earlier + 1e-9) + sites * _divergence(matrix, before, width)
            gain, evidence = min(log_odds - evidence, 2 * moved), log_odds
            if gain < tolerance * (1.0 + 0.02 * abs(evidence)):
                break
        models.sites[m], models.evidence[m] = sites, evidence


@kernel
def weigh_windows(
    text: Text, model: int, matrix: Array, width: int, sites: float, negligible: float, scratch: Scratch
) -> int:
    """Run one E-step of a flat `matrix`. Returns the number of hits, which are in `scratch.hits`."""
    totals = count_windows(text, width, scratch.windows)
    found = score_windows(text, matrix, width, cutoff_for(model, negligible, totals[0] / len(scratch.windows)), scratch)
    expect(scratch.hits, found, width, text.strands, model, sites, scratch.windows, totals)
    return found


@helper
def cutoff_for(model: int, negligible: float, average: float) -> float:
    """Give the score in nats below which a window is ignored, for the windows of an `average` sequence."""
    # Under oops a sequence's best window is a site, however poor.
    return math.log(negligible * max(average, 1.0) + 1e-300) - (6.0 if model == OOPS else 0.0)


@helper
def score_windows(text: Text, matrix: Array, width: int, cutoff: float, scratch: Scratch) -> int:
    """Find the hits of a flat `matrix` of probabilities, and keep its logs in `scratch.logs`."""
    for i in range(0, 4 * width, 16):
        logs = vecmath.log(maximum(load(matrix, i), 1e-5) * 4.0)
        store(scratch.logs, i, convert(logs * SCALE + 2048.5) - 2048)
    return find_hits(text, scratch.logs, width, cutoff, scratch.hits)


@helper
def _divergence(first: Array, second: Array, width: int) -> float:
    """Give the relative entropy of two flat matrices that differ little."""
    nats = np.float32(0)
    for i in range(4 * width):
        nats += (first[i] - second[i]) * (first[i] - second[i]) / (first[i] + second[i])
    return float(nats)


@helper
def _add_pseudocounts(counts: Array, width: int, tie: int, matrix: Array) -> None:
    free = pool(counts, width, tie, matrix)
    for j in range(0, 4 * free, 4):
        mass = matrix[j] + matrix[j + 1] + matrix[j + 2] + matrix[j + 3]
        extra = _QUICK_PSEUDOCOUNT + 0.02 * mass
        scale = 1.0 / (mass + 4.0 * extra)
        for i in range(j, j + 4):
            matrix[i] = (matrix[i] + extra) * scale
    spread(matrix, width, tie, free)


@helper
def _count_bases(text: Text, found: int, width: int, negligible: float, scratch: Scratch, counts: Array) -> None:
    """The M-step: add up the hits' bases by weight, sixteen columns at a time."""
    positions, weights = scratch.hits.positions, scratch.hits.weights
    kept, kept_weights, tally, one_hot = scratch.kept, scratch.kept_weights, local(_TALLY, np.float32), text.one_hot
    least = 1e-3 * negligible + 1e-30
    for strand in range(text.strands):
        size = 0
        for h in range(found):
            kept[np.uint64(size)], kept_weights[np.uint64(size)] = positions[h], weights[h, strand]
            size += weights[h, strand] > least
        for j in range(0, width, 16):
            a = b = c = d = splat(np.float32(0.0))
            for h in range(size):
                at, weight = np.uint64(kept[h] + j), kept_weights[h]
                a, b = a + where(one_hot[at], weight), b + where(one_hot[at + np.uint64(4)], weight)
                c, d = c + where(one_hot[at + np.uint64(8)], weight), d + where(one_hot[at + np.uint64(12)], weight)
            first = 4 * (strand * PADDING + j)
            store(tally, first, a)
            store(tally, first + 16, b)
            store(tally, first + 32, c)
            store(tally, first + 48, d)
    for i in range(4 * width):
        counts[i] = tally[i] + (tally[4 * (PADDING + width) - 1 - i] if text.strands == 2 else 0.0)
