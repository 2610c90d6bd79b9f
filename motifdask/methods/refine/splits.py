"""Which sequences a method may learn from, and which are held out to test what it learnt."""

from typing import NamedTuple

from motifdask.core.arrays import Array


class Split(NamedTuple):
    """Numbers of sequences, in random order."""

    training: Array
    test: Array


def split(order: Array, held: int) -> Split:
    """Hold out the last `held` of a random `order`, but never all."""
    kept = max(len(order) - held, 1)
    return Split(order[:kept], order[kept:])
