"""HOMER's format: `>consensus name threshold`, then the probabilities of each position. `plain` reads the rows."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.matrices import pattern
from motifdask.core.motif import Motif
from motifdask.formats.motifs.layout import Block
from motifdask.formats.motifs.matrix import numbers, word
from motifdask.formats.sequences.letters import is_dna

_FLOOR = 0.001  # HOMER's own smallest probability
_FALSE_RATE = 1e-4
_LEAST_RECALL = 0.5
_MOST_RECALL = 0.99
_STEP = 0.002


def title(block: Block) -> tuple[str, str] | None:
    """Give the name, and no description, if `block` is HOMER's."""
    if block.row_bases or not block.rows or len(block.rows[0]) != 4:
        return None
    line = "".join(block.titles[-1:])
    fields = line[1:].split("\t") if line.count("\t") > 1 else line[1:].split()
    if line.startswith(">") and len(fields) > 2 and is_dna(fields[0].strip()) and numbers([fields[2].strip()]):
        return fields[1].strip(), ""
    return None


def write(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield the lines of a file."""
    for motif in motifs:
        floored = np.maximum(motif.probabilities, _FLOOR)
        floored[np.arange(motif.width), floored.argmax(1)] -= floored.sum(1) - 1
        rows = floored.round(6)
        name = "/".join(filter(None, (word(motif.name), word(motif.description))))
        yield f">{pattern(rows)}\t{name}\t{threshold(rows):.6f}"
        yield from ("\t".join(f"{share:.6f}" for share in row) for row in rows.tolist())


def threshold(probabilities: Array) -> float:
    """Choose the score, in HOMER's units of ln(p / 0.25), from which a window is a site.

    It is the score that one random window in 10,000 reaches, but low enough to keep half of the
    motif's own sites, and no lower than is needed to keep 99 % of them.
    """
    scores = np.log(probabilities / 0.25)
    lowest = scores.min(1, keepdims=True)
    # Rounding down keeps a word's true score at or above its bin.
    bins = np.floor((scores - lowest) / _STEP).astype(np.int64)
    by_chance, by_motif = _tail(bins, np.full_like(scores, 0.25)), _tail(bins, probabilities)
    rare = np.count_nonzero(by_chance > _FALSE_RATE)
    highest, least = (np.count_nonzero(by_motif >= recall) - 1 for recall in (_LEAST_RECALL, _MOST_RECALL))
    return math.floor(float(min(max(rare, least), highest) * _STEP + lowest.sum()) * 1e4 - 1) / 1e4


def _tail(bins: Array, shares: Array) -> Array:
    """Give the chance of each total of `bins` or more, when each position's base is drawn by `shares`."""
    chances = np.ones(1)
    for steps, weights in zip(bins.tolist(), shares.tolist(), strict=True):
        longer = np.zeros(len(chances) + max(steps))
        for step, weight in zip(steps, weights, strict=True):
            longer[step : step + len(chances)] += weight * chances
        chances = longer
    return np.cumsum(chances[::-1])[::-1]
