"""The one rule by which known motifs name a matrix.

A small p-value needs only a part of each matrix to agree. So a significant match names a motif only if most of the
known motif is found in it, and of those that do, the one most like the whole motif comes first.
"""

from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import information, reverse_complement
from motifdask.core.motif import Motif
from motifdask.methods.compare.known import Library, Match
from motifdask.methods.compare.likeness import best_alignment

LIKE = 0.1
"""The greatest E-value of a name. Higher names more short motifs, and more by chance."""
_COVERED = 0.7
"""Of the known motif's information. Lower lets a dimer name its half site; higher refuses motifs that lack flanks."""
_SIMILAR = 0.5
"""Lower lets a short word name a wide motif that holds it; higher leaves a dimer without the name of its half site."""
_FAINT = 0.5
"""A column that leans this share as far as the known one covers it. Lower counts noise; higher fails blurred motifs."""
_CANDIDATES = 20
"""Matches that are judged. More take time, and seldom fit better."""


class Fit(NamedTuple):
    """How well a known motif stands for a whole motif."""

    is_like: bool  # it may name the motif
    similarity: float
    covered: float  # the share of its information that the motif has too


def fit_of(matrix: Array, known: Array, offset: int, e_value: float) -> Fit:
    """Judge `known`, which is on the strand of `matrix` and starts under its column `offset`."""
    above = np.full(known.shape, 0.25)
    start, stop = max(offset, 0), min(len(matrix), offset + len(known))
    above[start - offset : stop - offset] = matrix[start:stop]
    leaning = ((above - 0.25) * (known - 0.25)).sum(1) / (((known - 0.25) ** 2).sum(1) + 1e-12)
    bits = information(known)
    covered = round(float(bits @ (leaning / _FAINT).clip(0, 1) / (bits.sum() + 1e-12)), 6)
    alike = round(best_alignment(matrix, known, strands=1).similarity, 6)
    return Fit(bool(e_value <= LIKE and covered >= _COVERED and alike >= _SIMILAR), alike, covered)


def precedence(fit: Fit) -> float:
    """Give the key that puts names first, the most like at the head, and leaves other matches in their order."""
    return -fit.similarity if fit.is_like else 0.0


class Judged(NamedTuple):
    """A match with its verdict."""

    match: Match
    known: Motif
    matrix: Array  # of the known motif, on the strand of the query
    e_value: float
    fit: Fit


def judged_matches(library: Library, motif: Motif, count: int) -> list[Judged]:
    """Give the `count` best matches of `motif`: those that name it, and then the others by their p-values."""
    judged: list[Judged] = []
    for match in library.best_matches(motif, _CANDIDATES):
        known, e_value = library.motifs[match.target], match.p_value * len(library.motifs)
        if e_value > LIKE and len(judged) >= count:
            break
        matrix = reverse_complement(known.probabilities) if match.reverse else known.probabilities
        judged.append(Judged(match, known, matrix, e_value, fit_of(motif.probabilities, matrix, match.offset, e_value)))
    return sorted(judged, key=lambda one: precedence(one.fit))[:count]
