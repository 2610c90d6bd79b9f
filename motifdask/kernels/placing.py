"""How many sequences have a site of each matrix of a library, and whether the best sites gather at the summits."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.kernels.enrichment import LANES, NO_SITE, add_losses, fill_tables, lesser
from motifdask.kernels.jit import helper, kernel
from motifdask.kernels.simd import lanes_above, load, lowest_bit, splat


class Text(NamedTuple):
    """Sequences end to end, and scratch space. The first two go on for LANES + MAX_WIDTH past the last sequence."""

    codes: Array  # uint8
    pairs: Array  # int8: 4 * this base + the next
    bounds: Array  # int64 (sequences + 1)
    strands: int
    before: Array  # int32 (codes + 1): the windows of the current width before each position that hold no unknown base
    starts: Array  # int64 (sequences): the best site in each
    scores: Array  # float64 (sequences): its bits
    tables: Array  # uint8, for `fill_tables`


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
def _count_starts(text: Text, width: int) -> None:
    count = run = 0
    for i in range(len(text.before) + width - 2):
        run = run + 1 if text.codes[i] < 4 else 0
        count += run >= width
        text.before[max(i - width + 2, 0)] = count


@helper
def _best_sites(text: Text, odds: Array, losses: Array, limit: int, cutoff: float) -> None:
    """Score by `odds` the windows that lose at most `limit`, and keep each sequence's best that reaches `cutoff`."""
    codes, pairs, bounds, strands, before, starts, scores, tables = text
    width, steps, owner = len(odds), fill_tables(losses, tables), 0
    for k in range(len(scores)):
        scores[k] = -math.inf
    for first in range(0, bounds[-1], LANES):
        ahead = behind = splat(np.int8(0))
        for step in range(steps):
            index = load(pairs, first + 2 * step)
            ahead = add_losses(ahead, tables, 32 * step, index)
            behind = add_losses(behind, tables, 32 * step + 16, index)
        # With the top bit flipped, unsigned bytes compare as signed ones.
        near = ~lanes_above((lesser(ahead, behind) if strands == 2 else ahead) ^ -128, limit - 128)
        while near:
            start, near = first + lowest_bit(near), near & (near - 1)
            if start >= bounds[-1] or before[start + 1] == before[start]:
                continue
            word, plus, minus = codes[start : start + width], 0.0, 0.0
            for j in range(width):
                plus += odds[j, word[j]]
                minus += odds[j, np.uint8(3 - word[np.uint64(width - 1 - j)])]
            while bounds[owner + 1] <= start:
                owner += 1
            score = max(plus, minus) if strands == 2 else plus
            if score >= cutoff and score > scores[owner] + 1e-6:
                starts[owner], scores[owner] = start, score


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
    odds: Array,
    losses: Array,
    edges: Array,
    cutoffs: Array,
    summits: Array,
    sizes: Array,
    windows: Array,
    out: Array,
) -> None:
    """Fill `out` (3, matrices): the sequences with a site, the log p-value of centrality, and that window's size.

    Matrix m is `odds[edges[m] : edges[m + 1]]`, and `losses` likewise; in order of width they take less time.
    `cutoffs` (2, matrices) has each in bits and as a loss. `summits` are positions in `text`, in half bases, `sizes`
    those of the central windows, in bases, and `windows` is float64 scratch (2, sizes). The last two rows of `out`
    stay as they are if there is nothing to test.
    """
    inside, chances, width, bounds = windows[0], windows[1], 0, text.bounds
    for m in range(len(edges) - 1):
        first, end = edges[m], edges[m + 1]
        if end - first != width:
            width = end - first
            _count_starts(text, width)
        # Each pair of columns is rounded by up to half a step.
        limit = int(min(cutoffs[1, m] + (width + 1) / 4, NO_SITE))
        _best_sites(text, odds[first:end], losses[first:end], limit, cutoffs[0, m])
        for k in range(len(sizes)):
            inside[k] = chances[k] = 0.0
        carriers = 0
        for k in range(len(summits)):
            if text.scores[k] > -math.inf:
                _add_site(text.starts[k], summits[k] - width + 1, bounds[k], bounds[k + 1], text.before, sizes, windows)
                carriers += 1
        out[0, m] = carriers
        if carriers and len(sizes):
            window, out[1, m] = _best_window(carriers, inside, chances)
            out[2, m] = sizes[window]
