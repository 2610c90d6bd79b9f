"""What another program's output says, before it is checked against the input."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from motifdask.core.arrays import Array


class Site(NamedTuple):
    """One site, 0-based and half-open."""

    sequence: str  # as the file names it
    start: int
    stop: int
    strand: str  # "+" or "-"; empty if the text must tell
    text: str  # as read on its strand, with N for any base; empty if the file has none
    place: str  # where the file has it, for messages
    number: int | None = None  # of the sequence, if the file numbers them
    from_end: bool = False  # start and stop count along the reverse complement


@dataclass
class Reported:
    """One motif: its sites, or else a matrix."""

    name: str
    score: float | None = None
    sites: list[Site] = field(default_factory=list)
    matrix: Array | None = None


def numbered(text: str, origin: str) -> Iterator[tuple[str, str]]:
    """Give each line without the space around it, after its place for messages."""
    for number, line in enumerate(text.split("\n"), 1):
        yield f"{origin}, line {number}", line.strip()


def score_of(word: str) -> float | None:
    """Read a program's score, which may be something like -inf or -1.#IND."""
    try:
        score = float(word)
    except ValueError:
        return None
    return score if math.isfinite(score) else None
