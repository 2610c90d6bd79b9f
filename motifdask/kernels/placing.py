"""How many sequences have a site of each matrix of a library, and whether the best sites gather at the summits."""

import math

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.best import windows_above
from motifdask.kernels.jit import helper, kernel
from motifdask.kernels.windows import Hits, Text


@helper
def _log_binomial_tail(least: int, trials: int, chance: float) -> float:
    if least <= trials * chance:  # At least a half, which the price of the windows makes one.
        return 0.0
    total = term = 1.0
    for more in range(least, trials):
        term *= (trials - more) / (more + 1) * chance / (1 - chance)
        total += term
    ways = math.lgamma(trials + 1.0) - math.lgamma(least + 1.0) - math.lgamma(trials - least + 1.0)
    return ways + least * math.log(chance) + (trials - least) * math.log(1 - chance) + math.log(total)


@helper
def _count_starts(room: Array, width: int, before: Array) -> None:
    """Count before each position the windows of this `width` that hold no unknown base."""
    count = 0
    for i in range(len(before)):
        before[i] = count
        count += room[i] >= width


@helper
def _add_site(start: int, middle: int, first: int, end: int, before: Array, sizes: Array, windows: Array) -> None:
    """Count a site into each central window that holds it, and add the chance of that. `middle` is in half bases."""
    away, each = abs(2 * start - middle), 1 / (before[end] - before[first])
    for k in range(len(sizes)):
        low, high = max((middle - sizes[k] + 2) >> 1, first), min(((middle + sizes[k] - 1) >> 1) + 1, end)
        windows[0, k] += away < sizes[k]
        windows[1, k] += max(before[np.uint64(max(high, first))] - before[np.uint64(low)], 0) * each


@helper
def _best_window(sites: int, inside: Array, chances: Array) -> tuple[int, float]:
    best, most, its_chance = 0, -math.inf, 0.5
    for k in range(len(inside)):
        # With unequal chances the binomial of their mean has the heavier tail (Hoeffding 1956).
        chance, share = min(max(chances[k] / sites, 1e-9), 1 - 1e-9), min(max(inside[k] / sites, 1e-9), 1 - 1e-9)
        ratio = share * math.log(share / chance) + (1 - share) * math.log((1 - share) / (1 - chance))
        if (signed := ratio if share > chance else -ratio) > most:
            best, most, its_chance = k, signed, chance
    return best, min(_log_binomial_tail(int(inside[best]), sites, its_chance) + math.log(len(inside)), 0.0)


@kernel
def place_sites(
    text: Text,
    logs: Array,
    odds: Array,
    edges: Array,
    cutoffs: Array,
    summits: Array,
    sizes: Array,
    scratch: tuple[Hits, Array, Array, Array, Array, Array],
    out: Array,
) -> None:
    """Fill `out` (3, matrices): the sequences with a site, the log p-value of centrality, and that window's size.

    Matrix m is `odds[edges[m] : edges[m + 1]]`; in order of width they take less time. `logs` and the first four of
    `scratch` are as for `windows_above`, and the others float64 (2, sizes) and int32 (codes + 1). `summits` are
    positions in `text`, in half bases, and `sizes` those of the central windows, in bases. The last two rows of `out`
    stay as they are if there is nothing to test.
    """
    hits, starts, reverse, scores, windows, before = scratch
    inside, chances, width = windows[0], windows[1], 0
    for m in range(len(cutoffs)):
        first, end = edges[m], edges[m + 1]
        if end - first != width:
            width = end - first
            _count_starts(text.room, width, before)
        size = windows_above(text, logs[4 * first :], odds[first:end], cutoffs[m], hits, starts, reverse, scores)
        for k in range(len(sizes)):
            inside[k] = chances[k] = 0.0
        carriers = owner = site = 0
        while site < size:
            while text.bounds[owner + 1] <= starts[site]:
                owner += 1
            best = site
            while site < size and starts[site] < text.bounds[owner + 1]:
                if scores[site] > scores[best] + 1e-6:
                    best = site
                site += 1
            middle = summits[owner] - width + 1
            _add_site(starts[best], middle, text.bounds[owner], text.bounds[owner + 1], before, sizes, windows)
            carriers += 1
        out[0, m] = carriers
        if carriers and len(sizes):
            window, out[1, m] = _best_window(carriers, inside, chances)
            out[2, m] = sizes[window]
