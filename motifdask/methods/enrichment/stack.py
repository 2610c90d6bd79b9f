"""Many matrices end to end, so that one operation serves them all."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities
from motifdask.methods.scanning.cutoffs import site_odds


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
