"""What a cell of a table of regions can be: a coordinate, a measure, a strand or a whole place."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

_DIGITS = 18
_WHOLE = re.compile(r"(-?[0-9]+)(?:[.,]0{1,2}|\.0{4,})?")
_GROUPED = re.compile(r"[0-9]{1,3}([,.' \xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?e\+?[01]?[0-9]", re.IGNORECASE)
_COORDINATE = r"([0-9]{1,3}(?:,[0-9]{3}){1,4}|[0-9]{1,15}|[0-9](?:\.[0-9]{1,9})?e\+0[5-9])"
_STRAND = r"(?:[:_ ]?\(?([-+*.])\)?|:([-+]?)1)?"
_PLACES = (
    re.compile(rf"([^\s,;]+?): ?{_COORDINATE} ?(?:[-\u2013_:]|\.\.) ?{_COORDINATE}{_STRAND}"),
    re.compile(rf"([^\s,;]+)[-_.]{_COORDINATE}[-_.]{_COORDINATE}{_STRAND}"),  # Signac, and R's mended names
    re.compile(rf"([^\s,;:]+):{_COORDINATE}(){_STRAND}"),  # one position
)
_LONGEST_PLACE = 300

MISSING = frozenset(("", ".", "NA", "NaN", "nan", "inf", "Inf"))
STRANDS = {"+": "+", "-": "-", "\u2212": "-", "\u2013": "-"} | dict.fromkeys(("*", "?", *MISSING), "+")
"""How a strand is written. A region without one is read on the plus strand."""


class Place(NamedTuple):
    """A region that is written in one cell, with its numbers as they stand there."""

    contig: str
    start: int
    stop: int | None
    strand: str


def whole(cell: str) -> int | None:
    """Read a coordinate as programs and spreadsheets write it. Give None for anything else."""
    if len(cell) > _DIGITS:
        return None
    if cell.isdecimal():
        return int(cell)
    if plain := _WHOLE.fullmatch(cell):
        return int(plain[1])
    if _GROUPED.fullmatch(cell) and not cell.startswith("0"):
        return int(re.sub(r"\D", "", cell))
    if "e" in cell and _SCIENTIFIC.fullmatch(cell):  # R writes 100000 as 1e+05, and only when that is exact.
        return round(float(cell.replace(",", ".")))
    return None


def is_rounded(cell: str) -> bool:
    """Recognise a coordinate of which a spreadsheet has kept a few digits, such as 1.23E+08."""
    return "E" in cell and _SCIENTIFIC.fullmatch(cell) is not None


def real(cell: str) -> float | None:
    """Read a finite number, with a decimal point or comma. Give None for anything else."""
    try:
        value = float(cell.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def strand(cell: str, written: Mapping[str, str]) -> str | None:
    """Read a strand that is `written` so, in any case, as a spreadsheet guards it, or as bedtools merge lists it."""
    if cell in written:
        return written[cell]
    found = {written.get(part.removesuffix(".0")) for part in cell.strip("'=\"").lower().split(",")}
    return found.pop() if len(found) == 1 else None


def place(cell: str) -> Place | None:
    """Read chr1:101-400, chr1:101-400:-, chr1_101_400, chr1:101 and the like."""
    if len(cell) <= _LONGEST_PLACE:
        for pattern in _PLACES:
            if found := pattern.fullmatch(cell):
                start, stop = whole(found[2]), whole(found[3])
                return None if start is None else Place(found[1], start, stop, STRANDS[found[4] or found[5] or ""])
    return None
