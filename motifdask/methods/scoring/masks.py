"""What is hidden of a motif before the search goes on."""

from typing import NamedTuple

import numpy as np

from motifdask.core.matrices import LogOdds
from motifdask.core.sequences import Sequences
from motifdask.methods.scoring.scanner import Scanner


class Mask(NamedTuple):
    """The windows that reach a cut-off, with some bases on either side. It means the same in any set of sequences."""

    odds: LogOdds
    cutoff: float
    left: int = 0
    right: int = 0
    spared: LogOdds | None = None  # a window stays if this like motif matches better there

    def applied(self, sequences: Sequences, strands: int) -> Sequences:
        """Hide it in `sequences`."""
        scanner, bounds = Scanner(sequences, strands), sequences.bounds
        found = scanner.above(self.odds, self.cutoff)
        if self.spared is not None:
            others, tops = scanner.above(self.spared, self.cutoff), np.full(len(sequences.codes), -np.inf, np.float32)
            np.maximum.at(
                tops, (others.starts[:, None] + np.arange(others.width)).ravel(), others.scores.repeat(others.width)
            )
            found = found.take(found.scores > tops[found.starts + found.width // 2])
        before, after = (np.where(found.reverse, *pair) for pair in ((self.right, self.left), (self.left, self.right)))
        firsts = np.maximum(found.starts - before, bounds[found.owners])
        return sequences.masked(
            firsts, np.minimum(found.starts + found.width + after, bounds[found.owners + 1]) - firsts
        )
