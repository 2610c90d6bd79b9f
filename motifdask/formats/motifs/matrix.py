"""From the numbers in a file to a motif, and back: what all dialects share."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH, MIN_WIDTH
from motifdask.core.matrices import ASSUMED_SITES, normalised
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt
from motifdask.formats.motifs.entries import OddMatrixError, warn

_NUMBER = r"[+-]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][+-]?\d{1,9})?"
_NUMBERS = re.compile(rf"{_NUMBER}(?:\n{_NUMBER})*+", re.ASCII)
_NUMERIC = re.compile(r"[\[|:]*(?:[+-]?\.?\d[\d.,eE+ -]*+|[+-]?(?:nan?|inf|n/a|#\S+))\]?", re.IGNORECASE)
_LOG_BASES = {"2": 2.0, "e": math.e, "10": 10.0}
_MISSING = re.compile(r"[+-]?(?:nan?|inf|n/a)", re.IGNORECASE)
_MOST_LENGTHS = 100
"""Ways to choose the lengths of a motif's spacers. Each costs as much as a motif."""


def cells(line: str) -> list[str]:
    """Split a row at spaces, semicolons or commas, and turn decimal commas into points.

    A number such as 1,200, which could have a thousands mark, is left so that it reads as no number.
    """
    line = line.replace("\u2212", "-").strip(",; \t")
    if "%" in line:
        line = re.sub(r"(?<=\d)\s?%", "e-2", line)
    if not any(mark in line for mark in ',;"'):
        return line.split()
    bare = re.sub('"[^"]*"', "0", line)
    if ";" in bare:
        words = line.split(";")
    elif re.search(r",(?!\d)|(?<!\d),|,[^\s,]*,|\.", bare) and "," in bare:
        words = re.findall(r'"[^"]*"|[^\s,]+', line)
    else:
        words = re.findall(r'"[^"]*"|\S+', line)
    words = [bare for word in words if (bare := word.strip('" \t'))]
    marked = [word for word in words if "," in word or (";" in line and "." in word)]
    if all(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", word) for word in marked):
        return [word.replace(".", ",") if word in marked else word for word in words]
    return [word.replace(",", ".") for word in words]


def is_numeric(word: str) -> bool:
    """Tell whether `word` is meant as a number, even if it cannot be used as one."""
    return _NUMERIC.fullmatch(word) is not None


def bad_row(place: str, line: str, expected: str = "a row of numbers") -> InputError:
    """Word the refusal of a `line` within a matrix."""
    hint = "; leave out thousands marks" if any(re.fullmatch(r"\d+[, ]\d{3}", word) for word in cells(line)) else ""
    kind = OddMatrixError if any(map(_MISSING.fullmatch, cells(line))) else InputError
    return kind(f"{place}: expected {expected}, found {excerpt(line.strip())}{hint}")


def numbers(words: Sequence[str]) -> list[float] | None:
    """Read `words` if all are numbers."""
    return list(map(float, words)) if _NUMBERS.fullmatch("\n".join(words)) and "\n" not in "".join(words) else None


def base_order(letters: Sequence[str]) -> list[int] | None:
    """Give the places of A, C, G and T (or U) among four `letters`, or None if they are others."""
    spelled = [letter.upper().replace("U", "T") for letter in letters]
    return [spelled.index(base) for base in "ACGT"] if sorted(spelled) == list("ACGT") else None


def log10_of(text: str | None) -> float | None:
    """Give the logarithm of a number such as 1.2e-2500, which may be too small for a float."""
    if text is None or numbers([text]) is None:
        return None
    mantissa, _, exponent = text.lower().partition("e")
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


def make_motif(name: str, rows: Sequence[Sequence[float]] | Array, place: str, description: str = "") -> Motif:
    """Read (width, 4) `rows` as what they are: probabilities, counts or log-odds. `place` starts messages."""
    check_width(len(rows), name, place)
    values, subject = np.array(rows, np.float64), _subject(name, place)
    if not np.abs(values).max() < 1e15:
        raise OddMatrixError(f"{subject} holds a number that is too large")
    if values.min() < 0:
        return Motif(name, _from_log_odds(values, subject), None, description)
    totals = values.sum(1)
    if not totals.any():
        raise OddMatrixError(f"{subject} is all zeros")
    if not totals.all():
        warn(f"{subject} has only zeros at position {totals.argmin() + 1}, which is read as N")
        values[totals == 0], totals = 1.0, totals[totals > 0]
    if np.abs(totals - 1).max() <= 0.06:
        return Motif(name, normalised(values), None, description)
    uneven = totals.max() > 1.25 * totals.min() and totals.max() < 20 and not _are_mean_counts(values)
    if uneven or totals.max() < 1.5:
        raise OddMatrixError(
            f"{subject} holds neither probabilities nor counts: its positions sum to between "
            f"{totals.min():.3g} and {totals.max():.3g}. Weights and log-odds cannot be used in their place"
        )
    if totals.max() > 10 * totals.min():
        warn(f"{subject} has between {totals.min():g} and {totals.max():g} counts a position: check the file")
    return Motif(name, normalised(values), round(float(totals.max()), 3), description)


def annotated(motif: Motif, sites: str | None, evalue: str | None, background: Array | None) -> Motif:
    """Add what the MEME Suite says about a motif, where it is usable."""
    count = (numbers([sites or ""]) or [0.0])[0]
    known = count if 0 < count < 1e15 else motif.sites
    return replace(motif, sites=known, log10_evalue=log10_of(evalue), background=background)


def to_background(shares: Sequence[float] | None) -> Array | None:
    """Scale four positive numbers to a sum of one."""
    if shares is None or len(shares) != 4 or not all(0 < share < 1e15 for share in shares):
        return None
    return normalised(np.array([shares])).ravel()


def word(text: str) -> str:
    """Make one printable word of `text`, since every dialect ends a name at a space."""
    return "_".join(phrase(text).split())


def phrase(text: str) -> str:
    """Make `text` one printable line."""
    if not text.isprintable():
        text = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(text.split())


def spelled_counts(motif: Motif) -> list[list[str]]:
    """Spell the counts of each position: whole numbers if they all are, and otherwise with decimals."""
    counts = motif.probabilities * (motif.sites or ASSUMED_SITES)
    digits = 0 if np.abs(counts - counts.round()).max() < 1e-3 and counts.max() >= 1 else 4
    return [[f"{count:.{digits}f}" for count in row] for row in counts.tolist()]


def _subject(name: str, place: str) -> str:
    return f"{place}: motif {excerpt(name)}" if name else f"{place}: the motif"


def _are_mean_counts(values: Array) -> bool:
    """Tell whole counts, and the means of a few such matrices that clustered libraries hold, from weights."""
    if not (values % 1).any():
        return True
    scaled_to_best = np.ptp(values.max(1)) == 0
    return not scaled_to_best and any(np.abs(values * k - (values * k).round()).max() < 2e-3 for k in (6, 7, 8, 9, 12))


def _from_log_odds(scores: Array, subject: str) -> Array:
    """Undo log-odds against a uniform background, in the base in which every position sums to one."""
    for label, base in _LOG_BASES.items():
        shares = base ** np.minimum(scores, 10) / 4
        if np.abs(shares.sum(1) - 1).max() <= 0.02:
            warn(f"{subject} holds log-odds; they were read in base {label} against a uniform background")
            return normalised(shares)
    raise OddMatrixError(
        f"{subject} has negative values: these are log-odds or weights of unknown base and background. "
        "Give counts or probabilities"
    )
