"""The best hit of a matrix in each sequence, and the bases in and around those hits."""

from typing import NamedTuple, Self

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.matrices import Counts, LogOdds, Probabilities
from motifdask.core.sequences import COMPLEMENT, UNKNOWN, Sequences


class BestHits(NamedTuple):
    """Parallel arrays, one item a hit."""

    owners: Array  # the sequence
    starts: Array  # the leftmost base, as a position in `Sequences.codes`
    reverse: Array
    scores: Array  # bits; minus infinity where no window fits
    width: int

    def above(self, cutoff: float) -> Self:
        """Keep the hits that score more than `cutoff`."""
        return self.take(self.scores > cutoff)

    def take(self, kept: Array) -> Self:
        """Keep the hits that a mask or a list of indices names."""
        return type(self)(self.owners[kept], self.starts[kept], self.reverse[kept], self.scores[kept], self.width)


class Scanner:
    """Sequences laid out for many scans. Not for use by two threads at once."""

    def __init__(self, sequences: Sequences, strands: int) -> None:
        """Prepare `sequences` for scans of one or both `strands`."""
        from motifdask.kernels import windows  # Not at the top: who needs only `BestHits` does not wait for numba.

        self.sequences, self.strands = sequences, strands
        self._text = windows.make_plain_text(sequences.codes, sequences.bounds, strands)
        self._scratch = windows.make_hits(self._text)

    def scan(self, probabilities: Probabilities) -> BestHits:
        """Find each sequence's best window under a matrix with no zero."""
        from motifdask.kernels import best

        odds, count = np.ascontiguousarray(matrices.to_log_odds(probabilities)), len(self.sequences)
        scale = (best.REACH - len(odds)) / max(np.abs(odds).max(1).sum(), 1e-9)
        found = np.empty(count, np.int64), np.empty(count, bool), np.empty(count)
        best.best_windows(self._text, np.rint(odds * scale).astype(np.int32).ravel(), odds, self._scratch, *found)
        return BestHits(np.arange(count), *found, len(odds))

    def above(self, odds: LogOdds, lowest: float) -> BestHits:
        """Find all windows that score at least `lowest` bits by `odds`. Of two that overlap, the better stays."""
        from motifdask.kernels import best, windows

        most = len(self.sequences.codes) // len(odds) + 1
        starts, reverse, scores = np.empty(most, np.int64), np.empty(most, bool), np.empty(most)
        logs, exact = np.rint(odds * windows.SCALE).astype(np.int32).ravel(), np.ascontiguousarray(odds, np.float64)
        size = best.windows_above(self._text, logs, exact, float(lowest), self._scratch, starts, reverse, scores)
        starts = starts[:size].copy()
        return BestHits(self.sequences.owners(starts), starts, reverse[:size].copy(), scores[:size].copy(), len(odds))

    def bases(self, hits: BestHits, flank: int = 0) -> Array:
        """Give the codes of `hits` on their own strands: (hits, width + 2 * flank), UNKNOWN off the sequence."""
        steps, bounds = np.arange(-flank, hits.width + flank), self.sequences.bounds
        minus = hits.reverse[:, None]
        places = hits.starts[:, None] + np.where(minus, steps[::-1], steps)
        if flank:  # The last code of each sequence is UNKNOWN, and so is the one before its first.
            places = np.clip(places, bounds[hits.owners, None] - 1, bounds[hits.owners + 1, None] - 1)
        codes = self.sequences.codes[places]
        oriented: Array = np.where(minus, COMPLEMENT[codes], codes)
        return oriented

    def counts(self, hits: BestHits, flank: int = 0) -> Counts:
        """Count the `bases` by column: (width + 2 * flank, 4). An unknown base is a quarter of each."""
        tally = np.array([np.bincount(column, minlength=UNKNOWN + 1) for column in self.bases(hits, flank).T])
        return Counts(tally[:, :UNKNOWN] + tally[:, UNKNOWN:] / 4)
