"""The part of a large dataset that the finders search, so that their cost is bounded."""

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.sequences import UNKNOWN, Sequences

SAMPLE_BASES = 100_000
"""The most that a finder sees: rare motifs against time."""
_PIECE = 5_000
"""Longer sequences are drawn in pieces: a more even sample, against sites lost at the cuts."""
_LEAST_COST = 40
"""A shorter sequence counts as this many bases: some finders' time also grows with the number of sequences."""


def sample(sequences: Sequences, rng: np.random.Generator) -> tuple[Sequences, Array | None]:
    """Draw up to SAMPLE_BASES of the `sequences`, whole or in pieces, and say where each code came from.

    If that is all of `sequences`, they are given as they are, with None.
    """
    if np.maximum(sequences.lengths + 1, _LEAST_COST).sum() <= SAMPLE_BASES:
        return sequences, None
    pieces = np.maximum(-(-sequences.lengths // _PIECE), 1)
    owners = np.repeat(np.arange(len(sequences)), pieces)
    starts = sequences.bounds[owners] + _PIECE * (np.arange(len(owners)) - np.repeat(pieces.cumsum() - pieces, pieces))
    sizes = np.minimum(_PIECE + 1, sequences.bounds[owners + 1] - starts)
    order = rng.permutation(len(owners))
    blank = np.minimum.reduceat(sequences.codes, starts) == UNKNOWN
    order = order if blank.all() else order[~blank[order]]
    drawn = np.sort(order[np.maximum(sizes[order], _LEAST_COST).cumsum() <= SAMPLE_BASES])
    origins = np.concatenate([np.arange(starts[k], starts[k] + sizes[k]) for k in drawn])
    codes, bounds = sequences.codes[origins], np.concatenate([[0], sizes[drawn].cumsum()])
    codes[bounds[1:] - 1] = UNKNOWN
    return Sequences(tuple(sequences.names[owner] for owner in owners[drawn]), codes, bounds), origins
