"""How alike two matrices are: the cosine between their departures from uniform, at the best offset and strand."""

import math
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import Probabilities

SAME_MOTIF = 0.65
"""Matrices this alike are forms of one motif. Lower merges related factors; higher reports a motif twice."""
_QUARTER = np.float64(0.25)  # It makes either precision double.


class Alignment(NamedTuple):
    """The best way to lay a second matrix under a first."""

    similarity: float  # 1 for equal matrices
    offset: int  # the column of the first under which the second starts
    reverse: bool  # the second is read on its other strand


def best_alignment(first: Array, second: Array, strands: int = 2) -> Alignment:
    """Align two (width, 4) matrices of probabilities. Columns that overhang count against the similarity."""
    a, b = first.ravel() - 0.25, second.ravel() - 0.25
    overlaps = np.concatenate([np.correlate(a, one, "full")[3::4] for one in (b, b[::-1])[:strands]])
    best = int(overlaps.argmax())
    reverse, place = divmod(best, len(first) + len(second) - 1)
    return Alignment(float(overlaps[best] / math.sqrt(a @ a * (b @ b) + 1e-12)), place - len(second) + 1, bool(reverse))


def similarity(first: Probabilities, second: Probabilities, strands: int = 2) -> float:
    """Give the similarity of the best alignment."""
    return best_alignment(first, second, strands).similarity


def similarity_within(part: Probabilities, whole: Probabilities, strands: int = 2) -> float:
    """Give the cosine between `part` and the stretch of `whole` that is most like it. The rest of `whole` is free."""
    from motifdask.kernels.likeness import best_cosine  # Here, since who only aligns matrices needs no numba.

    return best_cosine(part.ravel() - _QUARTER, whole.ravel() - _QUARTER, strands)


def either_within(first: Probabilities, second: Probabilities, strands: int = 2) -> float:
    """Say how well one of two matrices, whichever fits better, is a stretch of the other."""
    return max(similarity_within(first, second, strands), similarity_within(second, first, strands))
