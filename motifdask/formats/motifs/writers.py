"""The text of JASPAR, TRANSFAC and HOMER files, and the spelling of names and counts."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import ASSUMED_SITES, UNIFORM, pattern
from motifdask.core.motif import Motif, spelled
from motifdask.methods.scoring.pvalues import tail_probabilities

_FLOOR = 0.001  # HOMER's own smallest probability
_FALSE_RATE = 1e-4
_LEAST_RECALL = 0.5
_MOST_RECALL = 0.99
_STEP = 0.002


def jaspar(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield a title and four bracketed rows of counts for each motif."""
    for motif in motifs:
        counts = _counts(motif, 0)
        yield f">{word(motif.name)}\t{_phrase(motif.description) or spelled(motif, motif.consensus)}"
        yield from (f"{base}  [ {' '.join(row)} ]" for base, row in zip("ACGT", zip(*counts, strict=True), strict=True))


def transfac(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield the names, and a row of counts for each position."""
    for motif in motifs:
        name, counts = word(motif.name), _counts(motif, 5)
        yield from (f"AC  {name}", "XX", f"ID  {name}", "XX")
        if description := _phrase(motif.description):
            yield from (f"NA  {description}", "XX")
        yield "  ".join(["P0", *(base.rjust(len(counts[0][0])) for base in "ACGT")])
        for position, (row, letter) in enumerate(zip(counts, pattern(motif.probabilities), strict=True), 1):
            yield "  ".join([f"{position:02d}", *row, letter])
        yield from ("XX", "//")


def homer(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield `>consensus name threshold`, then the probabilities of each position."""
    for motif in motifs:
        floored = np.maximum(motif.probabilities, _FLOOR)
        floored[np.arange(motif.width), floored.argmax(1)] -= floored.sum(1) - 1
        rows = floored.round(6)
        name = "/".join(filter(None, (word(motif.name), word(motif.description))))
        yield f">{pattern(rows)}\t{name}\t{_threshold(rows):.6f}"
        yield from ("\t".join(f"{share:.6f}" for share in row) for row in rows.tolist())


def _threshold(probabilities: Array) -> float:
    """Choose the score, in HOMER's units of ln(p / 0.25), from which a window is a site.

    It is the score that one random window in 10,000 reaches, but low enough to keep half of the
    motif's own sites, and no lower than is needed to keep 99 % of them.
    """
    scores = np.log(probabilities / 0.25)
    lowest = scores.min(1, keepdims=True)
    # Rounding down keeps a word's true score at or above its bin.
    bins = np.floor((scores - lowest) / _STEP).astype(np.int64)
    by_chance, by_motif = tail_probabilities(bins, UNIFORM), tail_probabilities(bins, probabilities)
    rare = np.count_nonzero(by_chance > _FALSE_RATE)
    highest, least = (np.count_nonzero(by_motif >= recall) - 1 for recall in (_LEAST_RECALL, _MOST_RECALL))
    return math.floor(float(min(max(rare, least), highest) * _STEP + lowest.sum()) * 1e4 - 1) / 1e4


def word(text: str) -> str:
    """Make one printable word of `text`, since every dialect ends a name at a space."""
    return _phrase(text).replace(" ", "_")


def _phrase(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _counts(motif: Motif, least: int) -> list[list[str]]:
    """Spell the counts at one length, of at `least` so many characters: as whole numbers if they all are."""
    counts = motif.probabilities * (motif.sites or ASSUMED_SITES)
    digits = 0 if np.abs(counts - counts.round()).max() < 1e-3 and counts.max() >= 1 else 4
    size = max(least, len(f"{counts.max():.{digits}f}"))
    return [[f"{count:{size}.{digits}f}" for count in row] for row in counts.tolist()]
