"""Primers and adapters: bases with which nearly all sequences start or end, and which would outweigh any motif."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, Sequences

_FLANK_SHARE, _FLANK_BASES, _FLANK_SEQUENCES, _LEAST_LEFT = 0.85, 6, 8, 8
"""A constant flank has the same base in 85 % of at least 8 sequences, at 6 or more places from the end, and leaves 8.
Laxer limits catch primers with more errors, and more often hide the end of aligned sites."""
_LONGEST_FLANK = 150


def without_primers(sequences: Sequences) -> tuple[Sequences, tuple[int, int]]:
    """Hide the bases with which nearly all sequences start or end, and say how many those are."""
    lengths, bounds = sequences.lengths, sequences.bounds
    if len(sequences) < _FLANK_SEQUENCES:
        return sequences, (0, 0)
    left, right = _constant(sequences, bounds[:-1], 1), _constant(sequences, bounds[1:] - 2, -1)
    if not (left or right) or left + right + _LEAST_LEFT > np.median(lengths):
        return sequences, (0, 0)
    sizes = np.minimum(lengths, [[left], [right]])
    return sequences.masked(np.r_[bounds[:-1], bounds[1:] - 1 - sizes[1]], sizes.ravel()), (left, right)


def _constant(sequences: Sequences, ends: Array, step: int) -> int:
    size, lengths = 0, sequences.lengths
    while size < _LONGEST_FLANK:
        column = sequences.codes[ends[lengths > size] + step * size]
        if np.bincount(column, minlength=UNKNOWN)[:UNKNOWN].max() < _FLANK_SHARE * len(sequences):
            break
        size += 1
    return size if size >= _FLANK_BASES else 0
