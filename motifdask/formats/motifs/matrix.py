"""From the numbers in a file to a motif: what all dialects share."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.limits import MAX_WIDTH, MIN_WIDTH
from motifdask.core.matrices import UNIFORM, information, normalised
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt
from motifdask.formats.motifs.cells import numbers
from motifdask.formats.motifs.entries import OddMatrixError, tell, warn

_LOG_BASES = {"2": 2.0, "e": math.e, "10": 10.0}
_WEIGHTS = "Weights and energies cannot be used: give the counts or probabilities that they were made from"
_MOST_LENGTHS = 100
"""Ways to choose the lengths of a motif's spacers. Each costs as much as a motif."""


def even(totals: Array) -> bool:
    """Tell whether the `totals` of the positions are alike."""
    return bool(np.ptp(totals) <= 0.03 * totals.max())


def log10_of(text: str | None) -> float | None:
    """Give the logarithm of a number such as 1.2e-2500, which may be too small for a float."""
    mantissa, _, exponent = (text if text and numbers([text]) else "0").lower().partition("e")
    return math.log10(float(mantissa)) + int(exponent or 0) if 0 < float(mantissa) < math.inf else None


def check_width(width: int, name: str, place: str) -> None:
    """Refuse a width outside the limits."""
    if not MIN_WIDTH <= width <= MAX_WIDTH:
        raise OddMatrixError(f"{_subject(name, place)} has width {width:,}; the limits are {MIN_WIDTH} and {MAX_WIDTH}")


def check_spacers(motif: Motif, place: str) -> None:
    """Refuse spacers that are not inside the motif, or that make it too wide or too many."""
    subject, places = _subject(motif.name, place), [position for position, _ in motif.spacers]
    if places != sorted(set(places)) or not all(0 < at < motif.width and more > 0 for at, more in motif.spacers):
        raise OddMatrixError(f"{subject} has a spacer that is not between two of its positions")
    check_width(len(motif.probabilities) + sum(more for _, more in motif.spacers), motif.name, place)
    if (ways := math.prod(more + 1 for _, more in motif.spacers)) > _MOST_LENGTHS:
        raise OddMatrixError(f"{subject} has spacers of {ways:,} lengths in all; the limit is {_MOST_LENGTHS}")


def make_motif(
    name: str, rows: Sequence[list[float]] | Array, place: str, description: str = "", background: Array | None = None
) -> Motif:
    """Read (width, 4) `rows` as what they are: probabilities, counts or log-odds. `place` starts messages."""
    check_width(len(rows), name, place)
    values, subject = np.array(rows, np.float64), _subject(name, place)
    if not 0 < np.abs(values).max() < 1e15:
        raise OddMatrixError(f"{subject} " + ("holds a number that is too large" if values.any() else "is all zeros"))
    if values.min() < 0:
        return Motif(name, _from_log_odds(values, background, subject), None, description)
    totals = values.sum(1)
    if not totals.all():
        warn(f"{subject} has only zeros at position {totals.argmin() + 1}, which is read as N")
    filled, shares = values[totals > 0], normalised(values + (totals == 0)[:, None])
    least, most = totals[totals > 0].min(), totals.max()
    if least >= 0.94 and most <= 1.06:
        tell("numbers", "probabilities")
        return Motif(name, shares, None, description)
    if (most > 1.25 * least and most < 20 and not _are_mean_counts(filled)) or most < 1.5 or _are_energies(filled):
        sums = f"its positions sum to between {least:.3g} and {most:.3g}"
        raise OddMatrixError(f"{subject} holds neither probabilities nor counts: {sums}. {_WEIGHTS}")
    if most > 4 * least:
        warn(f"{subject} has between {least:g} and {most:g} counts a position: check the file")
    tell("numbers", "counts")
    return Motif(name, shares, round(float(most), 3), description)


def as_rna(motif: Motif, rna: bool) -> Motif:
    """Mark a motif that is spelled with U. RNA has one strand."""
    return replace(motif, rna=True, strands=1) if rna else motif


def annotated(motif: Motif, sites: str | None, evalue: str | None, background: Array | None) -> Motif:
    """Add what the MEME Suite says about a motif, where it is usable."""
    count = (numbers([sites or ""]) or [0.0])[0]
    known = count if 0 < count < 1e15 else motif.sites
    return replace(motif, sites=known, log10_evalue=log10_of(evalue), background=background)


def to_background(shares: Sequence[float] | None) -> Array | None:
    """Scale four positive numbers to a sum of one."""
    usable = shares is not None and len(shares) == 4 and all(0 < share < 1e15 for share in shares)
    return normalised(np.array([shares])).ravel() if usable else None


def _subject(name: str, place: str) -> str:
    return f"{place}: motif {excerpt(name)}" if name else f"{place}: the motif"


def _are_mean_counts(values: Array) -> bool:
    """Tell whole counts, and the means of a few such matrices that clustered libraries hold, from weights."""
    means = (6, 7, 8, 9, 12) if np.ptp(values.max(1)) else (1,)  # Weights are often scaled to the best base.
    return any(np.abs(values * k - (values * k).round()).max() < 2e-3 for k in means)


def _are_energies(values: Array) -> bool:
    """Tell energies, in which one base of a position is low, from counts, in which one is high."""
    low, second, third, high = np.sort(values, 1).sum(0)
    # From the lowest base (0) to the highest (1), the other two average less than 0.33 in every matrix of JASPAR.
    limit = 0.9 if even(values.sum(1)) else 0.25 if not low and (values % 1).any() else 0.55
    return bool(low < 0.6 * high and (second + third) / 2 - low > limit * (high - low))


def _from_log_odds(scores: Array, background: Array | None, subject: str) -> Array:
    """Undo log-odds, in the base in which every position sums to one. Any numbers near zero do, but leave no motif."""
    backgrounds = ({} if background is None else {"the file's": background}) | {"a uniform": UNIFORM}
    for (label, base), (which, expected) in itertools.product(_LOG_BASES.items(), backgrounds.items()):
        odds = base ** np.minimum(scores, 10) * expected
        if np.abs(odds.sum(1) - 1).max() <= 0.02 and information(normalised(odds), expected).max() >= 0.1:
            tell("numbers", f"log-odds in base {label}")
            warn(f"{subject} holds log-odds; they were read in base {label} against {which} background")
            return normalised(odds)
    raise OddMatrixError(f"{subject} has negative values, and no base of log-odds fits them. {_WEIGHTS}")
