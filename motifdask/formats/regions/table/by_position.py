"""Columns without a title. They mean what they do in BED and its kin, as far as their values allow it."""

from collections.abc import Callable

from motifdask.formats.regions.table import cells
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
    spans,
    summit_in,
    values,
)
from motifdask.formats.regions.table.lines import Table

_SEARCHED = 30
"""The columns among which a stray strand or a second region is looked for."""


class _Bed:
    """A table by the numbers of BED's columns, in which the contig is 1."""

    def __init__(self, table: Table, first: int) -> None:
        self.table, self.first = table, first
        self.joined = _joined_at(table, first)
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
    is_seacr = bed.hold(cells.real, 4, 5) and bed.hold(cells.place, 6)
    is_homer = first > 0 and columns.strand == bed.index(4)
    if columns.name is None and first and (is_homer or not holds(table, 0, cells.whole)):
        columns.name = 0
    if columns.name is None and bed.count >= 4 and columns.strand != bed.index(4) and not (is_seacr or bed.is_width(4)):
        columns.name = bed.index(4) if bed.has(4) or not holds(table, bed.index(4), cells.real, gaps=True) else None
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
    if columns.strand is None:
        for index in range(bed.index(4), _SEARCHED):
            if is_strand(table, index) and "-" in values(table, index):
                columns.notes.append(f"the + and - in column {index + 1} were not taken for the peaks' strands")
                return


def _after_width(bed: _Bed, columns: Columns) -> None:
    """Recognise the table of MACS without its header."""
    if columns.summit is None and bed.has(5) and columns.strand != bed.index(5):
        summit = summit_in(bed.table, bed.index(5), 1)
        if summit and summit.kind == "position":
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
    summit, noun = summit_in(bed.table, index, columns.base), f"column {index + 1}"
    if columns.is_narrow_peak and (summit or bed.count == 10):
        columns.summit = summit or Summit(index, "offset")
    elif summit and is_peak:
        columns.summit = summit
        if all(cell.isdecimal() for k in (7, 8, 9) for cell in values(bed.table, bed.index(k))):  # They may be counts.
            columns.notes.append(f"{noun} was read as the summit, as in narrowPeak (if not, give --peak-format bed)")
    elif bed.hold(cells.whole, 10):
        columns.notes.append(f"{noun} was not taken for a summit: the values do not fit narrowPeak")
    if columns.summit and columns.summit.kind == "position":
        columns.notes.append(f"{noun} was read as the summit's position in the contig, not its offset in the peak")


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


def _joined_at(table: Table, first: int) -> int | None:
    """Find a second region on the same contig in each row, as bedtools intersect, closest and window write them."""
    for index in range(first + 3, min(min(map(len, table.sample), default=0) - 2, _SEARCHED)):
        rows = [row for row in table.sample if row[index] not in (".", "none")]
        if rows and all(row[index] == row[first] and _is_region(row[index:]) for row in rows):
            return index
    return None


def _is_region(row: list[str]) -> bool:
    """Tell whether these cells begin like BED or GFF."""
    pairs = ((cells.whole(cell_of(row, k)), cells.whole(cell_of(row, k + 1))) for k in (1, 3))
    return any(start is not None and stop is not None and 0 <= start <= stop for start, stop in pairs)
