"""Where rows name their regions, as far as their values tell."""

import re
from collections.abc import Iterator

from motifdask.formats import places
from motifdask.formats.regions.table import cells
from motifdask.formats.sequences.letters import is_dna

Row = list[str]
Where = tuple[int, int, int] | int
"""The columns of contig, start and stop, or the one of chr:start-end."""
BED, AFTER_NAME, GFF = (0, 1, 2), (1, 2, 3), (0, 3, 4)
"""The columns of contig, start and stop in a table without a header."""

SEARCHED = 30
"""The columns among which an untitled region or strand is looked for."""
_CIGAR = re.compile(r"\*|(\d+[MIDNSHP=X])+")


def columns_at(where: Where) -> tuple[int, ...]:
    """Give the three columns of a region, or its one."""
    return where if isinstance(where, tuple) else (where,)


def readings(ways: dict[str, Row]) -> Iterator[tuple[str, Where]]:
    """Give the separators and columns with which a line names a region, the likeliest first.

    `ways` are its cells under each separator.
    """
    # A line that ends in a colour, 255,0,0, is BED under commas too, with all the rest for a contig.
    for separator, row in sorted(ways.items(), key=lambda item: item[0] == "," and " " in "".join(item[1][:1])):
        if is_counting(row) or _is_alignment(row):
            return
        if "\t" in "".join(row[:2]):  # Its commas are within cells.
            continue
        if _is_feature(row):
            yield separator, GFF
        yield from ((separator, where) for where in (BED, AFTER_NAME) if is_interval(row, where))
    has_tabs, found = len(ways["\t"]) > 1, []
    for separator, row in sorted(ways.items(), key=lambda item: (item[0] != "\t" or not has_tabs, -len(item[1]))):
        if not (len(row) == 2 and len(row[1]) > 5 and is_dna(row[1])):  # Those are named sequences.
            likely = (k for k, cell in enumerate(row[:SEARCHED]) if k < 2 or _is_marked(cell))
            found += [(separator, k) for k in likely if is_place(row, k)]
    # Split at its commas, chr1:1,200-1,400 begins with the position chr1:1.
    yield from sorted(found, key=lambda one: one[0] == "," and "-" not in ways[","][one[1]])


def settled(where: Where, rows: list[Row], above: list[str]) -> Where:
    """Correct the first row's reading by the other `rows`. `above` are the keys of a line that may be their header."""
    has_header = len(rows[0]) - len(above) in (0, 1) and len(above) > 1 and not any("start" in key for key in above)
    has_row_names = has_header and (len(above) < len(rows[0]) or not above[0])
    if where == BED and _starts_with_number(rows):
        where = AFTER_NAME
    if where in (BED, AFTER_NAME) and _is_table_of_counts(rows, has_header, has_row_names):
        where = 0
    if where == 0 and has_row_names:
        # R adds digits to row names that repeat, so a column with the same regions is safer.
        return next((k for k, cell in enumerate(rows[0]) if k and cell == rows[0][0]), 0)
    return where


def mostly(rows: list[Row], where: Where) -> bool:
    """Tell whether the rows name regions. A few that do not are reported later, with their lines."""
    return 2 * sum(names_region(row, where) for row in rows) > len(rows)


def names_region(row: Row, where: Where) -> bool:
    """Tell whether a row has a region there, with its ends in order."""
    if isinstance(where, int):
        return is_place(row, where)
    return is_interval(row, where) and (cells.whole(row[where[1]]) or 0) <= (cells.whole(row[where[2]]) or 1e18)


def is_interval(row: Row, where: tuple[int, int, int]) -> bool:
    """Tell whether a row has a name and two coordinates there."""
    if len(row) <= max(where) or not row[where[0]]:
        return False
    return all(cells.whole(row[k]) is not None or cells.is_rounded(row[k]) for k in where[1:])


def is_place(row: Row, index: int) -> bool:
    """Tell whether a cell is a region, and cannot well be anything else."""
    if index >= len(row) or (place := places.place(row[index])) is None:
        return False
    if place.stop is None:
        return index == 0 and place.start > 0 and re.fullmatch(r"\d\d?:\d\d", row[0]) is None  # not a time of day
    if re.fullmatch(r"\d\d?:\d\d:\d\d", row[index]):
        return False
    # Without a colon, names such as rep_1_2 and dates look the same.
    return place.start <= place.stop and (_is_marked(row[index]) or place.stop >= 100)


def is_counting(row: Row) -> bool:
    """Recognise the header that pandas makes up."""
    return row[:3] == ["0", "1", "2"] or row[:4] == ["", "0", "1", "2"]


def _is_marked(cell: str) -> bool:
    """Tell a region from a name such as scaffold_1_500."""
    return ":" in cell or cell.lower().startswith("chr")


def _is_feature(row: Row) -> bool:
    if not (len(row) > 6 and row[6] in cells.STRANDS and is_interval(row, GFF)):
        return False
    return cells.whole(row[2]) is None or (cells.whole(row[1]) is None and row[7:8] == ["."])


def _is_alignment(row: Row) -> bool:
    return len(row) > 10 and row[1].isdecimal() and _CIGAR.fullmatch(row[5]) is not None and is_dna(row[9].strip("*"))


def _is_table_of_counts(rows: list[Row], has_header: bool, has_row_names: bool) -> bool:
    """Tell "chr1:100-400 12 30", a region and its counts, from BED within sequences that have such names."""
    found = [(row, place) for row in rows if len(row) > 2 and is_place(row, 0) and (place := places.place(row[0]))]
    is_marked = all(_is_marked(row[0]) for row, _ in found)
    if 2 * len(found) <= len(rows) or not (is_marked or has_header):
        return False
    if all(len(row) > 3 and (row[1] == place.contig or cells.real(row[1]) is None) for row, place in found):
        return False  # It is the name of the region after it.
    fits = (_span(row) > 0 and (cells.whole(row[2]) or 0) <= (at.stop or 0) - at.start + 1 for row, at in found)
    return has_row_names or (has_header and is_marked) or sum(fits) < 0.9 * len(found)  # A few may overhang.


def _starts_with_number(rows: list[Row]) -> bool:
    """Tell "1 1 101 400", a row's number or name and then a contig, from BED whose names are numbers."""
    if not all(names_region(row, AFTER_NAME) and (cells.whole(row[1]) or 1) < 100 and row[1] != "0" for row in rows):
        return False
    if rows[0][3] in (str(_span(rows[0])), str(_span(rows[0]) + 1)):  # BED with a column of widths
        return False
    return all(row[4:5] in (["+"], ["-"], ["0"], ["1"]) for row in rows) or all(row[0].isdecimal() for row in rows)


def _span(row: Row) -> int:
    return (cells.whole(row[2]) or 0) - (cells.whole(row[1]) or 0)
