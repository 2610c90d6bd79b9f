"""Many matrices end to end, so that one operation serves them all, and their scores in single bytes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.kernels.enrichment import NO_SITE
from motifdask.methods.scanning.cutoffs import site_odds

_HEADROOM = 4.0
"""Bits by which a sum may pass the matrix's best word. More tells 16 perfect sites from 32, and makes steps coarser."""


class Stack(NamedTuple):
    """Matrix m is `odds[edges[m] : edges[m + 1]]`."""

    odds: Array  # (columns, 4): bits, as `site_odds` counts them
    edges: Array  # int64 (matrices + 1)

    @classmethod
    def of(cls, matrices: Sequence[Probabilities], background: Array) -> Self:
        """Score `matrices` against a `background`."""
        return cls(site_odds(np.concatenate(matrices), background), np.cumsum([0, *map(len, matrices)]))

    def batches(self, size: int) -> Iterator["Stack"]:
        """Give so many matrices at a time."""
        for first in range(0, len(self.edges) - 1, size):
            edges = self.edges[first : first + size + 1]
            yield Stack(self.odds[edges[0] : edges[-1]], edges - edges[0])


class Scales(NamedTuple):
    """The scores of each matrix, from above its best word down to 0 bits, in NO_SITE steps. Less is no site."""

    tops: Array  # bits
    steps: Array  # bits
    losses: Array  # (columns, 4): steps. A window's loss is the sum over its columns.
    edges: Array

    @classmethod
    def of(cls, stack: Stack) -> Self:
        """Lay out the scales of some matrices."""
        most, firsts = stack.odds.max(1, keepdims=True), stack.edges[:-1]
        best = np.add.reduceat(most[:, 0], firsts)
        steps = (best.clip(1) + _HEADROOM) / NO_SITE
        losses, above = (most - stack.odds) / steps.repeat(np.diff(stack.edges))[:, None], np.rint(_HEADROOM / steps)
        losses[firsts] += above[:, None]
        return cls(best + above * steps, steps, losses, stack.edges)

    def bits(self, losses: Array) -> Array:
        """Give the score that the windows reach which lose at most `losses`, one for each matrix."""
        bits: Array = self.tops - (losses + 0.5) * self.steps
        return bits
