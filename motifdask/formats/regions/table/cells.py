"""What a cell of a table of regions can be: a coordinate, a measure or a strand."""

import functools
import math
from collections.abc import Mapping

from motifdask.formats import places, tabular

MISSING = frozenset(("", ".", "NA", "NaN", "nan", "inf", "Inf"))
STRANDS = places.SIGNS | dict.fromkeys(("*", "?", *MISSING), "+")
"""How a strand is written. A region without one is read on the plus strand."""
whole = functools.partial(tabular.whole_number, dots=True)


def is_rounded(cell: str) -> bool:
    """Recognise a coordinate of which a spreadsheet has kept a few digits, such as 1.23E+08."""
    return "E" in cell and tabular.SCIENTIFIC.fullmatch(cell) is not None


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
