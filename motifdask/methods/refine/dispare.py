"""The three steps of DISPARE (da Piedade, Tang and Elemento 2009): iteration, choice of window, enhancement."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.matrices import Counts, Probabilities
from motifdask.core.options.refine import RefineOptions
from motifdask.methods.scoring.scanner import Hits, Scanner

_NARROWEST = 6
"""Ranking by mean information favours the narrowest window allowed. Lower loses flanks; higher pads short motifs."""
_PATIENCE = 10
"""Failed rounds of transfers before the next column: the last small gains against time."""
_TRANSFERS = np.array([np.eye(4)[to] - np.eye(4)[source] for source, to in itertools.permutations(range(4), 2)])


class Round(NamedTuple):
    """One round of the iteration."""

    cutoff: float
    site_count: int
    control_count: int
    divergence: float
    converged: bool
    matrix: Probabilities


class Window(NamedTuple):
    """One frame around the sites of the refined matrix."""

    shift: int
    counts: Counts
    ic_per_column: float
    off_centre: float
    information_rank: int
    centring_rank: int

    @property
    def rank_sum(self) -> int:
        """The lowest wins."""
        return self.information_rank + self.centring_rank


def cutoff(positives: Hits, controls: Hits, percentile: float) -> float:
    """Give the score that `percentile` % of the controls' best hits exceed.

    In long sequences so many controls may hold a short consensus that nothing could exceed that
    score. The cut-off then lies just below it.
    """
    ordered = np.sort(controls.scores)
    passing = math.floor(round(len(ordered) * percentile / 100, 6))
    score = float(ordered[-1 - passing]) if passing < len(ordered) else -math.inf
    return math.nextafter(score, -math.inf) if positives.scores.max() == score else score


def divergence(previous: Probabilities, new: Probabilities) -> float:
    """Give the Kullback-Leibler divergence over all columns, in nats."""
    return float((previous * np.log(previous / new)).sum())


def iterate(positives: Scanner, controls: Scanner, matrix: Probabilities, options: RefineOptions) -> Iterator[Round]:
    """Rebuild `matrix` from its best hits above the cut-off, until it settles or has no such hit."""
    for _ in range(options.rounds):
        ours, theirs = positives.scan(matrix), controls.scan(matrix)
        limit = cutoff(ours, theirs, options.percentile)
        sites = ours.above(limit)
        if not len(sites.scores):
            return
        previous, matrix = matrix, matrices.to_probabilities(positives.counts(sites), options.pseudocount)
        change = divergence(previous, matrix)
        converged = change <= options.tolerance
        yield Round(limit, len(sites.scores), int((theirs.scores > limit).sum()), change, converged, matrix)
        if converged:
            return


def frames(width: int, options: RefineOptions, widest: int) -> list[tuple[int, int]]:
    """List, as shift and width, every way to add or drop columns at the two ends and then to move."""
    found = {(options.window[0], options.window[1])} if options.window else set()
    for size in range(max(width - options.shrink, min(width, _NARROWEST)), min(width + options.grow, widest) + 1):
        low, high = sorted((0, width - size))
        found |= {(shift, size) for shift in range(low - options.shift, high + options.shift + 1)}
    return sorted(found, key=lambda frame: frame[::-1])


def ranked_windows(positives: Scanner, sites: Hits, options: RefineOptions, longest: int) -> list[Window]:
    """Count the bases of `sites` in each frame, and rank the frames by information and by centring."""
    shapes = frames(sites.width, options, min(longest, MAX_WIDTH))
    flank = max(max(-shift, shift + size - sites.width) for shift, size in shapes)
    counts = positives.counts(sites, flank)
    bits = np.maximum(matrices.information(matrices.to_probabilities(counts, options.pseudocount)), 1e-12)
    spans = [slice(flank + shift, flank + shift + size) for shift, size in shapes]
    means = np.array([bits[span].mean() for span in spans])
    distances = np.array([_off_centre(bits[span]) for span in spans])
    ranks = (np.searchsorted(np.sort(values), values) + 1 for values in (-means.round(12), distances.round(12)))
    figures = zip(means.tolist(), distances.tolist(), *(rank.tolist() for rank in ranks), strict=True)
    return [Window(span.start - flank, Counts(counts[span]), *row) for span, row in zip(spans, figures, strict=True)]


def _off_centre(bits: Array) -> float:
    return float(abs(bits @ np.arange(len(bits)) / bits.sum() - (len(bits) - 1) / 2))


def chosen_window(windows: list[Window], options: RefineOptions) -> Window:
    """Give the user's window, or the one with the lowest sum of ranks; of equals, the more informative."""
    if options.window:
        return next(window for window in windows if (window.shift, len(window.counts)) == options.window)
    return min(windows, key=lambda window: (window.rank_sum, window.information_rank))


def enhance(carriers: Scanner, counts: Counts, pseudocount: float, rng: np.random.Generator) -> Probabilities:
    """Move random shares of counts between the bases of each column while the best hits' total score rises.

    Transfers are scored on the hits as they stood when their column came up. Finding the hits
    again can only add to that gain, so one scan for each column is enough.
    """
    counts = Counts(counts.copy())
    for j, column in enumerate(counts):
        hits = carriers.scan(matrices.to_probabilities(counts, pseudocount)).above(-math.inf)
        seen = np.bincount(carriers.bases(hits._replace(starts=hits.starts + _steps(hits, j), width=1))[:, 0], None, 4)
        failures = 0
        while failures < _PATIENCE:
            # Cubing favours the small shares that a column near its best still gains from.
            trials = column + _TRANSFERS * (column[_TRANSFERS.argmin(1)] * rng.random(len(_TRANSFERS)) ** 3)[:, None]
            gains = np.log((trials + pseudocount) / (column + pseudocount)) @ seen
            if gains.max() > 1e-3:
                column[:], failures = trials[gains.argmax()], 0
            else:
                failures += 1
    return matrices.to_probabilities(counts, pseudocount)


def _steps(hits: Hits, column: int) -> Array:
    """Say how far right of each hit's start a column of the matrix lies."""
    return np.where(hits.reverse, hits.width - 1 - column, column)
