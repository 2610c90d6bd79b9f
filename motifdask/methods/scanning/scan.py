"""Every window that scores well under some matrix, with its exact p-value.

Log-odds are rounded to at most 1,000 levels, the same that FIMO uses. Sums of these are exact,
and their distribution under the background can be computed in full.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities, reverse_complement, to_log_odds
from motifdask.core.sequences import COMPLEMENT, UNKNOWN
from motifdask.methods.scanning.pvalues import tail_probabilities
from motifdask.methods.scanning.sieve import Sieve, Text

_LEVELS = 1000
_LETTERS = np.frombuffer(b"ACGTN", np.uint8)


class Scorer(NamedTuple):
    """A matrix in whole numbers, with the p-values of the totals that count as hits."""

    levels: Array  # int (width, 4), from 0
    scale: float  # levels in one bit
    floor: float  # the bits of a total of 0
    cutoff: int  # the lowest total that is a hit
    tail: Array  # the p-value of each total from `cutoff` up; empty if no word is a hit
    best_p: float  # of the best word
    sieves: tuple[Sieve, Sieve]  # for the forward and the reverse strand

    def bits(self, totals: Array | int) -> Array:
        """Convert totals to log-odds."""
        return np.asarray(totals / self.scale + self.floor)


def make_scorer(probabilities: Probabilities, background: Array, p_value: float) -> Scorer:
    """Prepare a matrix of positive `probabilities` for finding the windows of at most this `p_value`."""
    odds = to_log_odds(probabilities, background)
    lowest = math.floor(odds.min() if odds.min() < odds.max() else odds.max() - 1)
    scale = max(math.floor(_LEVELS / (odds.max() - lowest)), 1)
    levels = np.floor((odds - lowest) * scale + 0.5).astype(np.int64)
    tail = tail_probabilities(levels, background)
    cutoff = int(np.count_nonzero(tail > p_value))
    sieves = Sieve.of(levels, cutoff), Sieve.of(reverse_complement(levels), cutoff)
    return Scorer(levels, scale, lowest * len(levels), cutoff, tail[cutoff:].copy(), float(tail[-1]), sieves)


class Block(NamedTuple):
    """A stretch of the sequences laid end to end, each followed by an unknown base."""

    origin: int  # where it starts
    size: int  # windows start in its first `size` codes; the rest is shared with the next block
    codes: Array


class ScanHits(NamedTuple):
    """Parallel arrays, one item a hit."""

    motifs: Array  # int32: the index of the scorer
    starts: Array  # int64: in the sequences laid end to end
    reverse: Array  # bool
    scores: Array  # float64: bits
    p_values: Array  # float64
    texts: Array  # bytes of a fixed width, as read on the hit's strand


class Best:
    """The hits with the smallest p-values, `limit` at most. Which ones does not depend on the order of adding."""

    def __init__(self, limit: int) -> None:
        """Start with none."""
        self.limit, self._size = limit, 0
        self._parts = [ScanHits(*(np.empty(0, kind) for kind in ("i4", "i8", "?", "f8", "f8", "S1")))]
        self.below = math.inf  # every hit with a smaller p-value is kept, and no other

    def add(self, hits: ScanHits, below: float = math.inf) -> None:
        """Take in `hits`, from which those with a p-value of `below` or more were dropped."""
        self._parts.append(hits)
        self._size, self.below = self._size + len(hits.starts), min(self.below, below)
        if self._size > 1.25 * self.limit:
            self.hits()

    def hits(self) -> ScanHits:
        """Give all that are kept."""
        merged = ScanHits(*map(np.concatenate, zip(*self._parts, strict=True)))
        self._parts = []
        if len(merged.starts) > self.limit:
            self.below = min(self.below, float(np.partition(merged.p_values, self.limit)[self.limit]))
        if self.below < math.inf:
            kept = merged.p_values < self.below
            merged = ScanHits(*(column[kept] for column in merged))
        self._parts, self._size = [merged], len(merged.starts)
        return merged


def scan_block(
    scorers: Sequence[Scorer], strands: int, limit: int, below: float, block: Block
) -> tuple[ScanHits, float, Array]:
    """Find the best `limit` hits with a p-value under `below` that start in `block`.

    Also gives the new bound on the p-value, and the number of windows that each scorer was tried on.
    """
    widths = [len(scorer.levels) for scorer in scorers]
    text, best = Text(block.codes, max(widths)), Best(limit)
    windows = np.lib.stride_tricks.sliding_window_view(text.codes, max(widths))
    best.below = below
    for index, scorer in enumerate(scorers):
        if (too_weak := int(np.count_nonzero(scorer.tail >= best.below))) == len(scorer.tail):
            continue
        lowest = scorer.cutoff + too_weak
        for reverse in (False, True)[:strands]:
            if len(starts := text.sift(scorer.sieves[reverse], lowest, block.size)):
                words = windows[starts, : widths[index]]
                best.add(_hits(index, scorer, lowest, words, starts + block.origin, reverse))
    return best.hits(), best.below, strands * _windows(block, widths)


def _hits(index: int, scorer: Scorer, lowest: int, words: Array, starts: Array, reverse: bool) -> ScanHits:
    """Score `words` exactly, and keep those that reach `lowest` and have no unknown base."""
    width = len(scorer.levels)
    words = COMPLEMENT.take(words[:, ::-1]) if reverse else words
    levels = np.full((width, UNKNOWN + 1), -scorer.sieves[0].best - 1, np.int32)
    levels[:, :UNKNOWN] = scorer.levels
    totals = levels[np.arange(width), words].sum(1)
    kept = np.flatnonzero(totals >= lowest)
    totals = totals[kept]
    return ScanHits(
        motifs=np.full(len(kept), index, np.int32),
        starts=starts[kept],
        reverse=np.full(len(kept), reverse),
        scores=scorer.bits(totals),
        p_values=scorer.tail[totals - scorer.cutoff],
        texts=_LETTERS.take(words[kept]).view(f"S{width}")[:, 0],
    )


def _windows(block: Block, widths: Sequence[int]) -> Array:
    """Count, for each of `widths`, the windows without an unknown base that start in `block`."""
    edges = np.flatnonzero(np.diff(block.codes != UNKNOWN, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    counts = {width: (np.minimum(stops - width + 1, block.size) - starts).clip(0).sum() for width in set(widths)}
    return np.array([counts[width] for width in widths], np.int64)
