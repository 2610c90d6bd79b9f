"""Input and control sequences made comparable: cut to like lengths, and grouped by length and GC content."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, Sequences

_PIECES, _SHORTEST_PIECE, _LONGEST_PIECE = 20, 250, 1000
"""A few long sequences are cut into about 20 pieces, within these lengths. More pieces give the test more power, but
cut through more sites, and pieces of one sequence are not quite independent."""
_FEWEST, _MOST_STRATA = 16, 100
"""Sequences in a stratum, and strata. Finer ones remove more of a difference in GC, and waste more sequences."""
_LENGTH_STEP = 1.2
"""Sequences whose known bases differ by this factor are kept apart."""


def cut_alike(sequences: Sequences, control: Sequences) -> tuple[Sequences, Sequences]:
    """Cut both sets so that their lengths have one distribution. The middle of each sequence is always kept whole."""
    ours, theirs, longest = _extents(sequences), _extents(control), _longest_piece(sequences)
    return _cut(sequences, *ours, theirs[1], longest), _cut(control, *theirs, ours[1], longest)


def cut_long(sequences: Sequences, like: Sequences) -> Sequences:
    """Cut only the sequences that are too long to be one trial in a test of the input `like`."""
    starts, lengths = _extents(sequences)
    return _cut(sequences, starts, lengths, lengths, _longest_piece(like))


def _longest_piece(sequences: Sequences) -> int:
    return min(max(len(sequences.codes) // _PIECES, _SHORTEST_PIECE), _LONGEST_PIECE)


def _cut(sequences: Sequences, starts: Array, lengths: Array, others: Array, longest: int) -> Sequences:
    """Cut each stretch into pieces as long as that of its quantile in `others`: one centred, more beside."""
    quantiles = (np.argsort(np.argsort(lengths, kind="stable")) + 0.5) / len(lengths)
    sizes = np.minimum(lengths, np.sort(others)[(quantiles * len(others)).astype(int)])
    sizes //= -(-sizes // longest) | 1
    sides = (lengths - sizes) // 2 // sizes
    owners = np.repeat(np.arange(len(sizes)), 2 * sides + 1)
    steps = np.arange(len(owners)) - (np.cumsum(2 * sides + 1) - sides - 1)[owners]
    return sequences.pieces((starts + (lengths - sizes) // 2)[owners] + steps * sizes[owners], sizes[owners])


def _extents(sequences: Sequences) -> tuple[Array, Array]:
    """Give the start and length of each sequence without the unknown bases at its ends. Blank ones are left out."""
    edges = np.flatnonzero(np.diff(sequences.codes != UNKNOWN, prepend=False))
    if not len(edges):
        return np.zeros(1, int), np.ones(1, int)
    firsts = np.unique(sequences.owners(edges[::2]), return_index=True)[1]
    starts = edges[::2][firsts]
    return starts, edges[1::2][np.r_[firsts[1:] - 1, -1]] - starts


def gc_shares(sequences: Sequences) -> Array:
    """Give the share of G and C among the known bases of each sequence."""
    strong = sequences.tally((sequences.codes == 1) | (sequences.codes == 2))
    shares: Array = strong / np.maximum(sequences.tally(sequences.codes != UNKNOWN), 1)
    return shares


def stratify(sequences: Sequences, whole: Sequences | None = None) -> Array:
    """Number the stratum of each sequence, from 0. Which set a sequence belongs to plays no part.

    If motifs have been hidden, the lengths are those of the `whole` sequences, and the GC contents those of the rest.
    """
    known, shares = sequences.tally((whole or sequences).codes != UNKNOWN), gc_shares(sequences)
    size = max(_FEWEST, len(sequences) // _MOST_STRATA)
    by_length = _runs(np.rint(np.log((known + 1) / (np.median(known) + 1)) / np.log(_LENGTH_STEP)), size)
    strata, count = np.empty(len(sequences), np.int64), 0
    for group in range(by_length.max() + 1):
        members = np.flatnonzero(by_length == group)
        strata[members] = count + _runs(shares[members], size)
        count = strata[members].max() + 1
    return strata


def _runs(values: Array, size: int) -> Array:
    """Group neighbouring values, at least about `size` to a group. Equal values stay together."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    groups, group, filled, left = [], 0, 0, len(values)
    for count in counts.tolist():
        if filled >= size and left >= size // 2:
            group, filled = group + 1, 0
        groups.append(group)
        filled, left = filled + count, left - count
    numbers: Array = np.array(groups)[which]
    return numbers
