"""Sequences cut into pieces that are fair trials: none very long, and those of input and control alike in length."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.content import KEY
from motifdask.core.sequences import UNKNOWN, Sequences

RECORD = "record"
"""The column of pieces that numbers the sequence which each was cut from."""
_ODD = np.uint64(0x9E3779B97F4A7C15)


def length_gap(sequences: Sequences, control: Sequences) -> float:
    """Give the largest gap between the two distributions of length: 0 if they are equal, 1 if they do not overlap."""
    sets = [np.sort(_extents(one)[1]) for one in (sequences, control)]
    ours, theirs = (np.searchsorted(one, np.concatenate(sets), "right") / len(one) for one in sets)
    return float(np.abs(ours - theirs).max())


def cut_alike(sequences: Sequences, control: Sequences, longest: int) -> tuple[Sequences, Sequences]:
    """Cut both sets so that their lengths have one distribution. The middle of each sequence is always kept whole."""
    ours, theirs = _extents(sequences), _extents(control)
    return _cut(sequences, *ours, theirs[1], longest), _cut(control, *theirs, ours[1], longest)


def cut_long(sequences: Sequences, longest: int) -> Sequences:
    """Cut only the sequences that have more than `longest` bases."""
    starts, lengths = _extents(sequences)
    return _cut(sequences, starts, lengths, lengths, longest)


def _cut(sequences: Sequences, starts: Array, lengths: Array, others: Array, longest: int) -> Sequences:
    """Cut each stretch into pieces as long as that of its quantile in `others`: one centred, more beside."""
    quantiles = (np.argsort(np.argsort(lengths, kind="stable")) + 0.5) / len(lengths)
    sizes = np.minimum(lengths, np.sort(others)[(quantiles * len(others)).astype(int)])
    sizes //= -(-sizes // longest) | 1
    sides = (lengths - sizes) // 2 // sizes
    owners = np.repeat(np.arange(len(sizes)), 2 * sides + 1)
    steps = np.arange(len(owners)) - (np.cumsum(2 * sides + 1) - sides - 1)[owners]
    pieces = sequences.pieces((starts + (lengths - sizes) // 2)[owners] + steps * sizes[owners], sizes[owners])
    keys = pieces.columns[KEY] + steps.astype(np.uint64) * _ODD  # Each piece is sampled and shuffled on its own.
    return pieces.with_columns(**{KEY: keys, RECORD: sequences.owners(starts)[owners]})


def _extents(sequences: Sequences) -> tuple[Array, Array]:
    """Give the start and length of each sequence without the unknown bases at its ends. Blank ones are left out."""
    edges = np.flatnonzero(np.diff(sequences.codes != UNKNOWN, prepend=False))
    if not len(edges):
        return np.zeros(1, int), np.ones(1, int)
    firsts = np.unique(sequences.owners(edges[::2]), return_index=True)[1]
    starts = edges[::2][firsts]
    return starts, edges[1::2][np.r_[firsts[1:] - 1, -1]] - starts
