"""Making each stretch of sequence one sighting: a handful of copies, or a primer, would outweigh any real motif."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, Sequences
from motifdask.kernels import copies

_SHORTEST_COPY = 28
"""Matching bases that make a copy whatever the motifs' widths. Fewer would hide long, sharp motifs."""
_SHORT_READ = 24
"""Sequences under this length are compared whole, since an alignment needs more to start from."""
_FLANK_SHARE, _FLANK_BASES, _FLANK_SEQUENCES, _LEAST_LEFT = 0.85, 6, 8, 8
"""A constant flank has the same base in 85 % of at least 8 sequences, at 6 or more places from the end, and leaves 8.
Laxer limits catch primers with more errors, and more often hide the end of aligned sites."""
_LONGEST_FLANK = 150


class Sightings(NamedTuple):
    """Sequences with what is not independent hidden, and how much that was."""

    sequences: Sequences
    flanks: tuple[int, int] = (0, 0)  # constant bases at the start and at the end of each sequence
    copied_bases: int = 0
    touched: int = 0  # sequences that lost bases as copies
    whole: int = 0  # those of them that lost all


def independent(sequences: Sequences, widest: int) -> Sightings:
    """Hide constant flanks, and all but the first copy of whatever is too long to be a motif of `widest` bases."""
    sequences, flanks = without_flanks(sequences)
    kept = without_copies(sequences, widest)
    lost, left = (sequences.tally(kept.codes != other) for other in (sequences.codes, UNKNOWN))
    return Sightings(kept, flanks, int(lost.sum()), int((lost > 0).sum()), int(((lost > 0) & (left == 0)).sum()))


def without_flanks(sequences: Sequences) -> tuple[Sequences, tuple[int, int]]:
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


def without_copies(sequences: Sequences, widest: int) -> Sequences:
    """Hide repeated reads, the later of two overlapping windows, and all but the first copy of long repeats."""
    codes, bounds = sequences.codes, sequences.bounds
    table, copied = np.full(1 << min((4 * len(codes)).bit_length(), 24), -1, np.int32), np.zeros(len(codes), bool)
    word = min(max(len(codes).bit_length() // 2 + 4, 11), 15)  # Few words are shared by chance.
    copies.mark_copies(codes, word, max(widest + 6, _SHORTEST_COPY), table, copied)
    seen = set()
    for k in np.flatnonzero(sequences.tally(codes != UNKNOWN) < _SHORT_READ).tolist():
        if (read := codes[bounds[k] : bounds[k + 1]].tobytes().strip(bytes([UNKNOWN]))) in seen:
            copied[bounds[k] : bounds[k + 1]] = True
        seen.add(read)
    return replace(sequences, codes=np.where(copied, np.uint8(UNKNOWN), codes))
