"""The scorer of windows that discover, vote, refine and enrich share."""

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from motifdask.core import matrices
from motifdask.core.arrays import Array
from motifdask.core.matrices import Counts, LogOdds, Probabilities
from motifdask.core.sequences import COMPLEMENT, UNKNOWN, Sequences

_USUAL_HITS = 1 << 18
"""For which each thread keeps room: memory against scanning again."""
_kept = threading.local()


class Hits(NamedTuple):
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

    def holders(self) -> int:
        """Count the sequences that have one of some hits that are in order."""
        return int(np.count_nonzero(self.owners[1:] != self.owners[:-1])) + (len(self.owners) > 0)

    def kinds(self) -> Array:
        """Give the kind of each of some hits that are in order, as `kernels.cutoffs` numbers them."""
        from motifdask.kernels.cutoffs import sort_hits

        sort_hits(*self, np.empty_like(self.starts), kinds := np.empty(len(self.starts), np.int8))
        return kinds

    def apart(self) -> Self:
        """Resolve overlaps, best first, among hits that are in order. Of equals the first on its own strand stays."""
        return self.take(self.kinds().nonzero()[0])


class Scanner:
    """Sequences laid out for many scans."""

    def __init__(self, sequences: Sequences, strands: int) -> None:
        """Prepare `sequences` for scans of one or both `strands`."""
        from motifdask.kernels import best, owners, sift  # Here, so that who needs only `Hits` does not wait for numba.

        self.sequences, self.strands, self._kernels, self._sift = sequences, strands, best, sift
        self._text = sift.Text(*sift.lay_out(sequences.codes), len(sequences.codes))
        self._owners = owners.make_owners(sequences.bounds)

    def follow(self, sequences: Sequences, changed: Sequences, places: Array) -> None:
        """Go on with `sequences`, which differ from the present ones in those `changed`, at these `places`."""
        self.sequences = sequences
        for whole, part in zip(self._text[:2], self._sift.lay_out(changed.codes), strict=True):
            whole[places] = part[: len(places)]

    def scan(self, probabilities: Probabilities) -> Hits:
        """Find each sequence's best window under a matrix with no zero, against uniform bases."""
        return self.best(matrices.to_log_odds(probabilities))

    def best(self, odds: LogOdds) -> Hits:
        """Find each sequence's best window."""
        (places,), (scores,) = self.best_of_each([odds], -math.inf)
        return Hits(np.arange(len(places)), places >> 1, places & 1 > 0, scores, len(odds))

    def best_of_each(self, stack: Sequence[LogOdds], lowest: Array | float) -> tuple[Array, Array]:
        """Give the place and the bits of each sequence's best window under each matrix: (matrices, sequences).

        A place is twice the start, and one more on the minus strand. Below `lowest` a score is minus infinity.
        """
        places = np.tile(2 * self.sequences.bounds[:-1], (len(stack), 1))
        scores, floors = np.full(places.shape, -np.inf), np.zeros(len(stack)) + lowest
        matrices = self._sift.make_stack(np.concatenate(stack), np.array(list(map(len, stack))), floors, self.strands)
        self._kernels.best_windows(self._text, matrices, self._owners, places, scores)
        return places, scores

    def holders(self, stack: Sequence[LogOdds], lowest: Array) -> Array:
        """Count for each matrix the sequences with a window that scores at least its item of `lowest`."""
        step = max(_USUAL_HITS // len(self.sequences), 1)
        parts = (self.best_of_each(stack[k : k + step], lowest[k : k + step])[1] for k in range(0, len(stack), step))
        return np.concatenate([(scores > -np.inf).sum(1) for scores in parts])

    def above(self, odds: LogOdds, lowest: float) -> Hits:
        """Find all windows that score at least `lowest` bits, on their better strand. They may overlap."""
        stack = self._sift.make_stack(odds, np.array([len(odds)]), np.array([lowest], float), self.strands)
        if not hasattr(_kept, "lists"):
            _kept.lists = _empty_lists(_USUAL_HITS)
        lists, scan = _kept.lists, (self._text, stack, self._owners)
        if (size := self._kernels.list_hits(*scan, *lists)) < 0:
            size = self._kernels.list_hits(*scan, *(lists := _empty_lists(self._text.size + self._sift.BLOCK)))
        owners, starts, reverse, scores = lists
        return Hits(owners[:size].copy(), starts[:size].copy(), reverse[:size].copy(), scores[:size].copy(), len(odds))

    def sum_odds(self, odds: Array, widths: Array, floors: Array, shifts: Array, weights: Array | None = None) -> Array:
        """Add up, for each matrix and sequence, the odds of the windows that reach the matrix's item of `floors`.

        `odds` has the columns of matrices of these `widths`. They and the floors are in nats. `shifts` is the running
        sum from `add_up_shifts` of what each code adds to such a window. Gives float32 (1, matrices, sequences). With
        `weights` for the codes there is a second sum, weighted at each window's middle.
        """
        sums = np.zeros((1 + (weights is not None), len(floors), len(self.sequences)), np.float32)
        weights = np.empty(0, np.float32) if weights is None else weights
        stack = self._sift.make_stack(odds, widths, floors, self.strands)
        self._kernels.sum_odds(self._text, stack, self._owners, shifts, weights, sums)
        return sums

    def bases(self, hits: Hits, flank: int = 0) -> Array:
        """Give the codes of `hits` on their own strands: (hits, width + 2 * flank), UNKNOWN off the sequence."""
        steps, bounds = np.arange(-flank, hits.width + flank), self.sequences.bounds
        minus = hits.reverse[:, None]
        places = hits.starts[:, None] + np.where(minus, steps[::-1], steps)
        if flank:  # The last code of each sequence is UNKNOWN, and so is the one before its first.
            places = np.clip(places, bounds[hits.owners, None] - 1, bounds[hits.owners + 1, None] - 1)
        codes = self.sequences.codes[places]
        oriented: Array = np.where(minus, COMPLEMENT[codes], codes)
        return oriented

    def counts(self, hits: Hits, flank: int = 0) -> Counts:
        """Count the `bases` by column: (width + 2 * flank, 4). An unknown base is a quarter of each."""
        tally = np.array([np.bincount(column, minlength=UNKNOWN + 1) for column in self.bases(hits, flank).T])
        return Counts(tally[:, :UNKNOWN] + tally[:, UNKNOWN:] / 4)


def _empty_lists(size: int) -> tuple[Array, Array, Array, Array]:
    return np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size, bool), np.empty(size)
