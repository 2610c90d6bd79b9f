"""The background model: how likely each base is where no motif stands."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.sequences import Sequences, reverse_complements
from motifdask.kernels import markov
from motifdask.kernels.sites import count_stretches

_SMOOTHING = 16.0
"""Counts that pull each order towards the one below: less noise in small inputs, against less detail."""
_PULL = 100.0
"""Bases' worth of the overall composition in the local one. Less absorbs skewed regions, and skewed motifs too."""
_HIGHEST_AUTOMATIC = 2
"""A higher order discounts more common words, and begins to learn the motif."""


@dataclass(frozen=True)
class Background:
    """A Markov chain. Tables are (order + 1, 4 ** order, 4): by order, context and base."""

    tables: Array
    own: Array  # as `tables`, for the text that was counted: each base leaves itself out
    counts: Array  # (4 ** order, 4): of the highest order, on the strands that were counted

    @property
    def order(self) -> int:
        """How many bases the chain remembers."""
        return len(self.tables) - 1

    def gain_without(self, words: Array, weights: Array) -> float:
        """Give the nats that the rest of the text gains if the chain is fitted again without some of its `words`.

        `words` is (sites, bases) of codes, each with a weight. A chain learns a common motif, to that motif's cost.
        """
        size, sites = self.order + 1, np.zeros(self.counts.size)
        count_stretches(words, weights.astype(float), size, sites)
        whole = self.counts + _SMOOTHING / 4
        rest = (whole - (sites + sites[reverse_complements(size)]).reshape(-1, 4)).clip(_SMOOTHING / 4)
        before, after = (np.log(one / one.sum(1, keepdims=True)) for one in (whole, rest))
        return float((rest * (after - before)).sum() / 2)

    def tempered(self, trust: float) -> Self:
        """Pull the chain towards order 0, all the way if `trust` is 0, to give back what it has learnt of a motif."""
        tables, own = (one[:1, :1] + trust * (one - one[:1, :1]) for one in (self.tables, self.own))
        return type(self)(tables, own, self.counts)

    def shift_table(self, unit: int, *, both_ways: bool) -> Array:
        """Give the log of a base's frequency less that of its probability under a chain of order 2, in a `unit`.

        The result is numbered by the five codes around the base, with three bits for each. It is int16, as is the sum
        over any window.
        """
        logs = np.zeros((8, 8, 8))
        logs[:, :, :4] = np.log(self.tables[0, 0] / self.own[0, 0])
        logs[:, :4, :4] = np.log(self.tables[0, 0] / self.own[1, :4])
        logs[:4, :4, :4] = np.log(self.tables[0, 0] / self.own[2]).reshape(4, 4, 4)
        ahead, behind = logs[:, :, :, None, None], logs[np.ix_(*[np.arange(8) ^ 3] * 3)].T
        table = np.broadcast_to(ahead + (behind if both_ways else ahead), (8,) * 5) * (unit / 2)
        rounded: Array = np.rint(table).clip(-(most := 2**15 // (MAX_WIDTH + 1)), most).astype(np.int16)
        return rounded.ravel()

    def log_probabilities(self, codes: Array, *, adaptive: bool, both_ways: bool) -> Array:
        """Give the log-probability of each of `codes`, float32, and 0 at unknown bases.

        An `adaptive` background follows the local composition and expects simple repeats.
        `both_ways` averages over reading each strand, so that neither is favoured.
        """

        def read(codes: Array) -> Array:
            out, inverses = np.empty(len(codes), np.float32), 1 / self.tables[0, 0]
            markov.predict(codes, self.own, out)
            if adaptive:
                markov.adapt(codes, self.tables * inverses, inverses, _PULL, out)
            return out

        out = read(codes)
        if both_ways:
            out *= read(codes[::-1] ^ np.uint8(3))[::-1]  # An unknown base stays above 3.
        np.log(out, out=out)
        out /= 1 + both_ways
        return out


def fit_background(sequences: Sequences, order: int | None, strands: int, *, is_input: bool = True) -> Background:
    """Fit a chain of `order` to `sequences`; for None, of the order that predicts them best, less simple repeats.

    Each order is smoothed towards the one below. With `is_input`, the chain will score the very
    sequences that it is fitted to, so each base is predicted from all the others.
    """
    top = _HIGHEST_AUTOMATIC if order is None else order
    words = np.zeros((top + 1, 4 ** (top + 1)))
    codes = sequences.codes
    if order is None:  # Having learnt them, the chain would fit all else so badly that a vague matrix does better.
        markov.hide_repeats(sequences.codes, codes := codes.copy())
    markov.count_words(codes, top, words)
    tables, own = np.full((2, top + 1, 4**top, 4), 0.25)
    fits, counted = [], []
    for k in range(top + 1):
        counts = words[k, : 4 ** (k + 1)]
        counts = (counts + counts[reverse_complements(k + 1)] if strands == 2 else counts).reshape(-1, 4)
        counted.append(counts)
        shorter = np.arange(4**k) % 4 ** max(k - 1, 0)
        totals = counts.sum(1, keepdims=True)
        tables[k, : 4**k] = (counts + _SMOOTHING * tables[k - 1, shorter]) / (totals + _SMOOTHING)
        others = np.maximum(counts - 1, 0) + _SMOOTHING * own[k - 1, shorter]
        own[k, : 4**k] = others / (np.maximum(totals - 1, 0) + _SMOOTHING)
        fits.append((counts * np.log(own[k, : 4**k])).sum() / max(counts.sum(), 1.0))
    chosen = int(np.argmax(fits)) if order is None else order
    return Background(tables[: chosen + 1], (own if is_input else tables)[: chosen + 1], counted[chosen])
