"""Columns without a title. They mean what they do in BED and its kin, as far as their values allow it."""

import statistics
from collections.abc import Callable

from motifdask.formats import places
from motifdask.formats.regions.table import cells
from motifdask.formats.regions.table.choice import joined_at
from motifdask.formats.regions.table.columns import (
    Columns,
    Strength,
    Summit,
    base_by_width,
    cell_of,
    has_blocks,
    holds,
    is_strand,
    is_untitled,
    shares_of,
    spans,
    summits_in,
    values,
)
from motifdask.formats.regions.table.lines import Table

_CENTRAL = (0.3, 0.7)
"""Where the median summit lies along its peak. Real ones are near 0.5, and counts that pass for offsets near 0."""
_FEW_ROWS = 8
"""Fewer summits than this may all lie at the left of their peaks by chance."""


class _Bed:
    """A table by the numbers of BED's columns, in which the contig is 1."""

    def __init__(self, table: Table, first: int) -> None:
        self.table, self.first = table, first
        self.joined = joined_at(table, first)
        self.count = (self.joined or max(map(len, table.sample), default=0)) - first

    def index(self, number: int) -> int:
        return self.first + number - 1

    def has(self, number: int) -> bool:
        """Tell whether there is such a column, and no title gives it another meaning."""
        return number <= self.count and is_untitled(self.table, self.index(number))

    def hold(self, read: Callable[[str], object], *numbers: int, gaps: bool = False) -> bool:
        return all(self.has(number) and holds(self.table, self.index(number), read, gaps=gaps) for number in numbers)

    def is_width(self, number: int) -> bool:
        return self.has(number) and base_by_width(self.table, self.index(number)) is not None


def read_positions(table: Table, first: int, columns: Columns, *, is_plain: bool) -> None:
    """Fill in what `columns` lacks. The contig is at `first`. If `is_plain`, neither a summit nor blocks are taken."""
    bed = _Bed(table, first)
    columns.joined = bed.joined
    if table.header[first + 3 : first + 6] == ["width", "strand", "v4"]:  # ChIPseeker puts two columns into BED.
        bed.first, bed.count = first + 2, bed.count - 2
    if columns.strand is None:
        _find_strand(bed, columns)
    is_seacr = bed.hold(cells.real, 4, 5) and bed.hold(places.place, 6)
    is_homer = first > 0 and columns.strand == bed.index(4)
    if columns.name is None and first and (is_homer or not holds(table, 0, cells.whole)):
        columns.name = 0
    if columns.name is None and bed.count >= 4 and columns.strand != bed.index(4) and not (is_seacr or bed.is_width(4)):
        columns.name = bed.index(4) if bed.has(4) or not holds(table, bed.index(4), cells.real, gaps=True) else None
        if columns.summit and columns.name == columns.summit.column:
            columns.name = None
    if is_seacr:
        columns.summit = None if is_plain else Summit(bed.index(6), "region")
        columns.strengths.append(Strength(bed.index(4)))
    elif columns.base == 1 and bed.is_width(4):
        _after_width(bed, columns)
    else:
        if not (is_plain or is_homer):
            _after_strand(bed, columns)
        if bed.has(5):
            columns.strengths.append(Strength(bed.index(5)))


def _find_strand(bed: _Bed, columns: Columns) -> None:
    table = bed.table
    if bed.first and columns.base == 1 and bed.has(4) and values(table, bed.index(4)) <= {"0", "1", "+", "-"}:
        columns.take_strand(bed.index(4), is_homer=True)
        return
    columns.strand = next((bed.index(k) for k in (6, 4, 5) if bed.has(k) and is_strand(table, bed.index(k))), None)
    if columns.strand is None and bed.has(6):
        sixth = values(table, bed.index(6))
        if sixth & {"+", "-"} or sixth == {"."} or sixth == {"1", "-1"}:
            columns.take_strand(bed.index(6), is_homer=False)


def _after_width(bed: _Bed, columns: Columns) -> None:
    """Recognise the table of MACS without its header."""
    if columns.summit is None and bed.has(5) and columns.strand != bed.index(5):
        for summit in summits_in(bed.table, bed.index(5), 1, ["position"]):
            columns.summit = summit
            columns.strengths.append(Strength(bed.index(8)))


def _after_strand(bed: _Bed, columns: Columns) -> None:
    """Tell narrowPeak, broadPeak, BED12 and thick parts from each other, and from columns that were added to BED6."""
    if bed.has(12) and has_blocks(bed.table, bed.index(10)):
        if bed.hold(cells.real, 13, 14, 15) and not bed.is_width(15):
            columns.strengths.append(Strength(bed.index(13)))
            columns.notes.append("read as gappedPeak: each peak is taken whole, with the gaps between its blocks")
        else:
            columns.blocks = bed.index(10)
    elif not columns.is_narrow_peak and (thick := _thick_lengths(bed)):
        if thick == {1}:  # ReMap and others
            columns.summit = columns.summit or Summit(bed.index(7), "position")
    else:
        # bedtools coverage has the width in column 9, and bedtools nuc in column 15.
        is_peak = bed.hold(cells.real, 7, 8, 9, gaps=True) and not (bed.is_width(9) or bed.is_width(15))
        if is_peak:
            columns.strengths.append(Strength(bed.index(7)))
        if columns.summit is None and bed.has(10):
            _tenth(bed, columns, is_peak)


def _tenth(bed: _Bed, columns: Columns, is_peak: bool) -> None:
    index = bed.index(10)
    summit = next(iter(summits_in(bed.table, index, columns.base, ["offset", "position"])), None)
    noun, shares = f"column {index + 1}", shares_of(bed.table, summit, columns.base)
    if columns.is_narrow_peak and (summit or bed.count == 10):
        columns.summit = summit or Summit(index, "offset")
    elif summit and is_peak and not (columns.is_broad_peak or _are_counts(bed, shares)):
        columns.summit = summit
        is_off_centre = bool(shares) and not _CENTRAL[0] <= statistics.median(shares) <= _CENTRAL[1]
        if is_off_centre or all(cell.isdecimal() for k in (7, 8, 9) for cell in values(bed.table, bed.index(k))):
            columns.notes.append(f"{noun} was read as the summit, as in narrowPeak (if not, give --peak-format bed)")
    elif bed.hold(cells.whole, 10):
        advice = " (if it is one, give --peak-format narrowpeak)" if summit else ""
        columns.notes.append(f"{noun} was not taken for a summit: the values do not fit narrowPeak{advice}")
    if columns.summit and columns.summit.kind == "position":
        columns.notes.append(f"{noun} was read as the summit's position in the contig, not its offset in the peak")


def _are_counts(bed: _Bed, shares: list[float]) -> bool:
    """Recognise what bedtools intersect -c, multicov and coverage append, where it is small enough for an offset."""
    if bed.is_width(12) or (bed.hold(cells.real, 6) and not values(bed.table, bed.index(6)) <= {"0", "1", "-1"}):
        return True
    return len(shares) >= _FEW_ROWS and statistics.median(shares) < _CENTRAL[0] / 3


def _thick_lengths(bed: _Bed) -> set[int]:
    """Give the lengths of the thick parts, if columns 7 and 8 can be their starts and stops."""
    lengths = set()
    for row, start, stop in spans(bed.table) if bed.has(7) and bed.has(8) else ():
        first, last = (cell_of(row, bed.index(number)) for number in (7, 8))
        if not (first.isdecimal() and last.isdecimal() and len(first + last) < 30):
            return set()
        if not start <= int(first) <= int(last) <= stop:
            return set()
        lengths.add(int(last) - int(first))
    return lengths
