"""Motif matrices. Each is a (width, 4) array whose columns are A, C, G and T."""

import numpy as np

from motifdask.core.arrays import Array

UNIFORM = np.full(4, 0.25)
ASSUMED_SITES = 20
"""Stand behind a matrix that does not say how many sites it was made of, as in the MEME Suite."""
IUPAC = "-ACMGRSVTWYHKDBN"
"""The letter for each set of bases, where A is 1, C is 2, G is 4 and T is 8."""


def to_probabilities(counts: Array, pseudocount: float = 0.0) -> Array:
    """Add `pseudocount` to each count, and scale each position to a sum of one."""
    padded = np.asarray(counts, np.float64) + pseudocount
    probabilities: Array = padded / padded.sum(1, keepdims=True)
    return probabilities


def to_log_odds(probabilities: Array, background: Array = UNIFORM) -> Array:
    """Give log-odds in bits. The probabilities must be positive."""
    odds: Array = np.log2(probabilities / background)
    return odds


def reverse_complement(matrix: Array) -> Array:
    """Give the same motif as read on the other strand."""
    return matrix[::-1, ::-1]


def information(probabilities: Array, background: Array = UNIFORM) -> Array:
    """Give the relative entropy of each position, in bits."""
    bits: Array = (probabilities * to_log_odds(np.maximum(probabilities, 1e-30), background)).sum(1)
    return bits


def consensus(probabilities: Array) -> str:
    """Spell the most likely base of each position."""
    return "".join(["ACGT"[base] for base in probabilities.argmax(1).tolist()])


def pattern(probabilities: Array) -> str:
    """Spell each position as the IUPAC letter of the bases at least half as likely as its best."""
    likely = probabilities >= 0.5 * probabilities.max(1, keepdims=True)
    return "".join([IUPAC[bases] for bases in (likely @ [1, 2, 4, 8]).tolist()])
