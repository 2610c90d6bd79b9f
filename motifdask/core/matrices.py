"""Motif matrices. Each is a (width, 4) array whose columns are A, C, G and T.

Counts, probabilities and log-odds are distinct to mypy. Arithmetic gives a plain array, and the functions
here lead back.
"""

import itertools
from collections.abc import Iterable
from typing import NewType, TypeVar, cast

import numpy as np

from motifdask.core.arrays import Array

Counts = NewType("Counts", Array)
"""How often each base stands at each position of some sites. Expected counts need not be whole."""
Probabilities = NewType("Probabilities", Array)
"""Each position sums to one."""
LogOdds = NewType("LogOdds", Array)
"""Bits for each base, against a background."""
_Matrix = TypeVar("_Matrix", bound=Array)

UNIFORM = np.full(4, 0.25)
ASSUMED_SITES = 20
"""Stand behind a matrix that does not say how many sites it was made of, as in the MEME Suite."""
IUPAC = "-ACMGRSVTWYHKDBN"
"""The letter for each set of bases, where A is 1, C is 2, G is 4 and T is 8."""


def normalised(weights: Array, padding: float = 0.0) -> Probabilities:
    """Add `padding` to each of any `weights`, and scale each position to a sum of one, in double precision."""
    padded = np.asarray(weights, np.float64) + padding
    return Probabilities(padded / padded.sum(1, keepdims=True))


def to_probabilities(counts: Counts, pseudocount: float = 0.0) -> Probabilities:
    """Estimate the probabilities, with `pseudocount` added to each count."""
    return normalised(counts, pseudocount)


def to_counts(probabilities: Probabilities, sites: float) -> Counts:
    """Give the counts that are expected in so many `sites`."""
    return Counts(probabilities * sites)


def single_precision(probabilities: Probabilities) -> Probabilities:
    """Give float32, as EM keeps them."""
    return Probabilities(probabilities.astype(np.float32))


def to_log_odds(probabilities: Probabilities, background: Array = UNIFORM) -> LogOdds:
    """Give log-odds in bits. The probabilities must be positive."""
    return LogOdds(np.log2(probabilities / background))


def reverse_complement(matrix: _Matrix) -> _Matrix:
    """Give the same motif as read on the other strand."""
    return cast("_Matrix", matrix[::-1, ::-1])


def spans(stack: Iterable[Array]) -> list[slice]:
    """Say where each matrix stands when they are concatenated. One call on all of them saves many."""
    return [slice(*ends) for ends in itertools.pairwise(itertools.accumulate(map(len, stack), initial=0))]


def information(probabilities: Array, background: Array = UNIFORM) -> Array:
    """Give the relative entropy of each position, in bits."""
    bits: Array = (probabilities * np.log2(np.maximum(probabilities, 1e-30) / background)).sum(1)
    return bits


def informative(bits: Array, least: float = 0.15) -> tuple[int, int]:
    """Give the start and stop of a matrix without its flanks, whose positions have under `least` bits."""
    strong = np.flatnonzero(bits >= min(least, bits.max() / 2, bits.max()))  # A weak matrix keeps its best.
    return int(strong[0]), int(strong[-1]) + 1


def consensus(probabilities: Array) -> str:
    """Spell the most likely base of each position."""
    return "".join(["ACGT"[base] for base in probabilities.argmax(1).tolist()])


def likely_bases(probabilities: Array) -> Array:
    """Mark the bases that are at least half as likely as the best of their position."""
    likely: Array = probabilities >= 0.5 * probabilities.max(1, keepdims=True)
    return likely


def pattern(probabilities: Array) -> str:
    """Spell each position as the IUPAC letter of its `likely_bases`."""
    return "".join([IUPAC[bases] for bases in (likely_bases(probabilities) @ [1, 2, 4, 8]).tolist()])
