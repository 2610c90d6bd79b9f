"""Which sequences a method may learn from, and which are held out to test what it learnt."""

from typing import NamedTuple

from motifdask.core.arrays import Array
from motifdask.core.seeds import generator

ENOUGH_TO_HOLD_OUT = 300
"""Sequences from which a search spares some for a test. With fewer, search and test would both be weak."""
_HELD_OUT = 0.2
"""A larger share gives the test more power, and the search less."""


class Split(NamedTuple):
    """Numbers of sequences, in random order."""

    training: Array
    test: Array


def split(order: Array, held: int) -> Split:
    """Hold out the last `held` of a random `order`, but never all."""
    kept = max(len(order) - held, 1)
    return Split(order[:kept], order[kept:])


def search_split(count: int, dataset_size: int, seed: int) -> Split:
    """Split `count` sequences, a dataset's or its control's, in the way that every search of that dataset shares."""
    held = int(_HELD_OUT * count) if dataset_size >= ENOUGH_TO_HOLD_OUT else 0
    return split(generator(seed, "holdout").permutation(count), held)
