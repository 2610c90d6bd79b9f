"""The meanings that columns can have, and the tests of whether a column's values allow one."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from motifdask.formats import places
from motifdask.formats.regions.table import cells
from motifdask.formats.regions.table.header import MADE_UP
from motifdask.formats.regions.table.lines import Table
from motifdask.formats.regions.table.rows import Row, columns_at

_LISTED = re.compile(r"'?([-+])(,\1)*")
_NO_SUMMIT = cells.MISSING | {"-1", "-1.0"}
_HOMER_STRANDS = {"0": "+", "1": "-"}
Kind = Literal["offset", "ordinal", "position", "region"]


class Summit(NamedTuple):
    """Where a row has its summit, and how it is written.

    An offset counts from the start, which is 0, and an ordinal likewise from 1. A position is in the contig and
    counts as the start does. A region is chr:position, or chr:start-end whose middle is meant.
    """

    column: int
    kind: Kind

    def of(self, row: Row, start: int, base: int) -> int | None:
        """Give the 0-based position in the contig, or None if the row has none. `start` is 0-based."""
        cell = cell_of(row, self.column)
        if self.kind == "region":
            if (place := places.place(cell)) is None:
                return None
            return place.start - base if place.stop is None else (place.start + place.stop) // 2
        if (value := cells.whole(cell.removesuffix(".5"))) is None or value < 0:  # A median may lie between bases.
            return None
        return value + {"offset": start, "ordinal": start - 1, "position": -base}[self.kind]


class Strength(NamedTuple):
    """A column by which peaks can be ranked."""

    column: int
    is_p_value: bool = False  # lower is stronger


@dataclass
class Columns:
    """The meaning of the columns, besides those of the region itself."""

    base: int = 0  # the number of a contig's first base, as starts count it
    name: int | None = None
    strand: int | None = None
    strands: dict[str, str] = field(default_factory=cells.STRANDS.copy)
    summit: Summit | None = None
    is_list: bool = False  # every cell is a region
    is_broad_peak: bool = False  # by the file's name, so that a tenth column was added
    is_narrow_peak: bool = False  # by the user's word or the file's name, so that a wrong summit is an error
    strengths: list[Strength] = field(default_factory=list)  # the best first
    blocks: int | None = None  # of BED12: their count, followed by their sizes and starts
    joined: int | None = None  # where the columns of another file begin, which bedtools has appended
    is_gff: bool = False
    notes: list[str] = field(default_factory=list)

    def take_strand(self, index: int | None, *, is_homer: bool) -> None:
        """Read the strand from this column. To HOMER 1 is minus, and to Ensembl it is plus."""
        self.strand = index
        self.strands |= _HOMER_STRANDS if is_homer else places.STRAND_WORDS


def cell_of(row: Row, index: int | None) -> str:
    """Give a cell, which is empty if the row is short or there is no such column."""
    return row[index] if index is not None and index < len(row) else ""


def values(table: Table, index: int) -> set[str]:
    """Give what a column holds in the sample."""
    return {cell_of(row, index) for row in table.sample}


def holds(table: Table, index: int, read: Callable[[str], object], *, gaps: bool = False) -> bool:
    """Tell whether `read` makes something other than None of each cell of a column. With `gaps`, some may be empty."""
    return all(read(cell) is not None or (gaps and cell in cells.MISSING) for cell in values(table, index))


def titled(table: Table, names: str) -> list[int]:
    """Give the columns, other than the region's, whose titles match the pattern `names`."""
    return [k for k, key in enumerate(table.header) if re.fullmatch(names, key) and k not in columns_at(table.where)]


def is_untitled(table: Table, index: int) -> bool:
    """Tell whether a column has no title, or one that says nothing."""
    return index >= len(table.header) or MADE_UP.fullmatch(table.header[index]) is not None


def spans(table: Table) -> list[tuple[Row, int, int]]:
    """Give the rows of the sample that can be read, each with its start and stop as they are written."""
    found = []
    for row in table.sample:
        if isinstance(table.where, int):
            place = places.place(cell_of(row, table.where))
            start, stop = (None, None) if place is None else (place.start, place.stop)
        else:
            start, stop = (cells.whole(cell_of(row, k)) for k in table.where[1:])
        if start is not None and stop is not None:
            found.append((row, start, stop))
    return found


def base_by_width(table: Table, index: int) -> int | None:
    """Give the base with which a column holds the width of each region, if there is one."""
    written = ((cell_of(row, index), stop - start) for row, start, stop in spans(table))
    widths = [(cells.whole(cell), span) for cell, span in written if cell not in cells.MISSING]
    if 2 * len(widths) <= len(table.sample):
        return None
    return next((base for base in (0, 1) if all(width == span + base for width, span in widths)), None)


def is_strand(table: Table, index: int) -> bool:
    """Tell whether a column holds strands, and not only gaps."""
    found = values(table, index)
    return all(cell in cells.STRANDS or _LISTED.fullmatch(cell) for cell in found) and not found <= cells.MISSING


def summits_in(table: Table, index: int, base: int, kinds: Sequence[Kind], share: float = 1) -> list[Summit]:
    """Give the readings of a column that put this `share` of the summits in their peaks. Rows may lack one."""
    rows = [(row, start - base, stop) for row, start, stop in spans(table)]
    rows = [one for one in rows if cell_of(one[0], index) not in _NO_SUMMIT]

    def fitting(summit: Summit) -> int:
        return sum((at := summit.of(row, start, base)) is not None and start <= at <= stop for row, start, stop in rows)

    return [summit for kind in kinds if fitting(summit := Summit(index, kind)) >= share * len(rows)]


def shares_of(table: Table, summit: Summit | None, base: int) -> list[float]:
    """Give how far along its peak each summit lies, from 0 to 1."""
    found = ((summit and summit.of(row, start, base), start, stop) for row, start, stop in spans(table))
    return [(at - start) / max(stop - start, 1) for at, start, stop in found if at is not None]


def has_blocks(table: Table, index: int) -> bool:
    """Tell whether most rows have a count of blocks here, and then as many sizes and starts."""

    def fits(count: str, sizes: str, starts: str) -> bool:
        listed = sizes.rstrip(",").split(",")
        return count == str(len(listed)) and all(map(str.isdecimal, listed)) and starts.partition(",")[0] == "0"

    return 2 * sum(fits(*(cell_of(row, index + k) for k in range(3))) for row in table.sample) > len(table.sample)
