"""The lines of a table of regions: which are its header and its rows, and where a row names its region."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from motifdask.core.wording import counted
from motifdask.files.text import excerpt
from motifdask.formats.regions.table import cells
from motifdask.formats.sequences.letters import is_dna

_SEPARATORS = "\t;,| "
_BLANK = re.compile(r'[\s,;|"]*$')
_COMMENT = re.compile(r'\s*"?(#|sep=|@(HD|SQ|RG|PG|CO)\t)')
_DIRECTIVE = re.compile(r'\s*"?(track(\s+\w+=|\s*$)|browser\s+[a-z])')
_NAMES = (
    re.compile(r"chr|chrom|chrm|chromosome(name|scaffoldname)?|chrname|seqnames?|seqid|contig|scaffold|space"),
    re.compile(r"(chr|chrom|chromosome|peak|region|tx|gene)?(start|begin)(pos|position|bp)?"),
    re.compile(r"(chr|chrom|chromosome|peak|region|tx|gene)?(end|stop)(pos|position|bp)?"),
)
_POINT = re.compile(r"(abs)?summit|pos|position")
_TELLING = re.compile(r"start|begin|^from$|^left$|strand|summit|^score$")
"""Words by which a line is a header, although it does not name all of contig, start and stop."""
MADE_UP = re.compile(r"(v|x|col|column|unnamed)?\d*|\d+usercol")
"""The titles that R, pandas, spreadsheets and bedtools give to columns that have none."""
_MAX_TITLES = 10
_MAX_CELLS = 5000
"""A line is split no further. Tables of counts may have more columns, but none that tells where a region is."""
_SAMPLE = 1000
"""The rows, from all over the file, by whose values the columns are recognised."""

Row = list[str]
BED, AFTER_NAME, GFF = (0, 1, 2), (1, 2, 3), (0, 3, 4)
"""The columns of contig, start and stop in a table without a header."""


class Table(NamedTuple):
    """How a file is laid out."""

    first: int  # the index of the first line that may be a row
    separator: str
    header: list[str]  # the `key` of each column's title, in line with the rows; empty if there is no header
    where: tuple[int, int, int] | int  # the columns of contig, start and stop, or the one of chr:start-end
    sample: list[Row]
    titles: list[str]


def find_table(lines: Sequence[str]) -> Table | None:
    """Recognise a table of regions by its header, or else by its first row."""
    above: list[str] = []
    titles: list[str] = []
    for index, line in enumerate(lines):
        if _BLANK.match(line) or _DIRECTIVE.match(line):
            continue
        if line.lstrip().startswith(">") or len(titles) > _MAX_TITLES:
            return None
        if not _COMMENT.match(line):
            if table := _by_header(lines, index, line, titles) or _by_row(lines, index, above, titles):
                return table
            titles.append(line)
        above = [*above[-2:], line]
    return None


def stated_table(lines: Sequence[str], found: Table | None, where: tuple[int, int, int]) -> Table:
    """Give the layout of a file whose columns the user has stated, in place of the one that was `found`."""
    return found._replace(where=where) if found else Table(0, "\t", [], where, _sample(lines, 0, "\t"), [])


def rows_of(lines: Sequence[str], table: Table, notes: list[str]) -> Iterator[tuple[int, Row]]:
    """Give each row with the number of its line. Titles, and rows that are commented out, go to `notes`."""
    for title in table.titles:
        notes.append(f"{excerpt(title.strip(_SEPARATORS))} above the peaks was taken for a title")
    heading = lines[table.first - 1] if table.header else None  # It repeats in files that were joined.
    hidden = []
    for number, line in enumerate(lines, 1):
        if line.startswith("##FASTA"):
            break
        if _is_row(line):
            if number > table.first and line != heading:
                yield number, split(line, table.separator)
        elif line.startswith("#") and _names_region(split(line[1:].lstrip(), table.separator), table.where):
            hidden.append(number)
    if hidden:
        notes.append(f"{counted(len(hidden), 'row')} with '#' in front left out (first: line {hidden[0]})")


def split(line: str, separator: str) -> Row:
    """Give the cells of a line, less the empty ones at its end."""
    if '"' in line and len(line) < csv.field_size_limit():
        found = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
    else:
        found = line.split(None if separator == " " else separator, _MAX_CELLS)
    row = [cell.strip() for cell in found]
    while row and not row[-1]:
        row.pop()
    if separator == "\t" and " " in line and (len(row) < 3 or " " in row[0]):
        typed = split(line.replace("\t", " "), " ")  # By hand, with spaces for some tabs.
        return typed if _is_interval(typed, BED) and not _is_interval(row, AFTER_NAME) else row
    return row


def _is_row(line: str) -> bool:
    return not (_BLANK.match(line) or _COMMENT.match(line) or _DIRECTIVE.match(line))


def _sample(lines: Sequence[str], first: int, separator: str) -> list[Row]:
    end = next((k for k in range(first, len(lines)) if lines[k].startswith("##FASTA")), len(lines))
    step = max((end - first) // _SAMPLE, 1)
    chosen = [*lines[first : min(first + 10, end)], *lines[first + 10 : end : step]]
    return [split(line, separator) for line in chosen if _is_row(line) and (first == 0 or line != lines[first - 1])]


def _keys(line: str, separator: str) -> list[str]:
    """Reduce each title to its letters and digits, in lower case: "Gene start (bp)" is genestartbp."""
    return [re.sub(r"[^a-z0-9]", "", title.lower()) for title in split(line, separator)]


def _named(header: Sequence[str]) -> tuple[int, int, int] | None:
    """Find the columns that a header calls contig, start and stop. One of positions stands for the last two."""
    contig, start, stop = (
        min((k for k, key in enumerate(header) if name.fullmatch(key)), key=lambda k: "gene" in header[k], default=None)
        for name in _NAMES
    )
    if start is None and stop is None:
        start = stop = next((k for k, key in enumerate(header) if _POINT.fullmatch(key)), None)
    return None if contig is None or start is None or stop is None or "path" in header else (contig, start, stop)


def _by_header(lines: Sequence[str], index: int, line: str, titles: list[str]) -> Table | None:
    """Take `line` for a header if it names the columns. The rows follow the line at `index`."""
    for separator in _SEPARATORS:
        header = _keys(line, separator)
        if (where := _named(header)) is None:
            continue
        following = next((line for line in lines[index + 1 : index + 100] if _is_row(line)), separator)
        if separator not in following:
            continue  # A title, such as "chromosome, start, end".
        sample = _sample(lines, index + 1, separator)
        shifted = (where[0] + 1, where[1] + 1, where[2] + 1)
        # R gives its row names no title.
        if max(map(len, sample), default=0) == len(header) + 1 and _mostly(sample, shifted):
            header, where = ["", *header], shifted
        return Table(index + 1, separator, header, where, sample, titles)
    return None


def _by_row(lines: Sequence[str], index: int, above: list[str], titles: list[str]) -> Table | None:
    """Take the line at `index` for the first row if it names a region. `above` are the last lines before it."""
    for comment in reversed(above):
        table = _by_header(lines, index - 1, comment, titles) if _COMMENT.match(comment) else None
        # Programs that convert a table often keep its comments, and with them a header that no longer fits.
        if table and _mostly(table.sample, table.where):
            return table
    for separator, where in _readings(lines[index]):
        sample = _sample(lines, index, separator)
        if where == BED and _starts_with_number(sample):
            where = AFTER_NAME
        if (titles or where != BED) and not _mostly(sample, where):
            continue
        table = Table(index, separator, [], where, sample, titles)
        return _with_line_above(table, above[-1], is_next_to=lines[index - 1] == above[-1]) if above else table
    return None


def _with_line_above(table: Table, line: str, *, is_next_to: bool) -> Table:
    """Tell whether the last line above the rows is their header, a title, or a row with a fault."""
    header, width, where = _keys(line, table.separator), max(map(len, table.sample)), table.where
    if line.startswith("@") and where == BED:
        return table._replace(header=["seqnames", "start", "end", "strand", "name"])  # Picard's interval list
    is_title = table.titles[-1:] == [line]
    others = table.titles[:-1] if is_title else table.titles
    if is_title and is_next_to and isinstance(where, tuple):
        contigs = {row[where[0]] for row in table.sample if len(row) > where[0]}
        if contigs.intersection(split(line, table.separator)[where[0] :][:1]) and not _is_counting(header):
            return table._replace(first=table.first - 1, titles=others)
    if len(header) == width - 1 > 0 and is_title:
        header = ["", *header]  # R gives its row names no title.
    if len(header) != width or _named(header) or _names_region(split(line.lstrip("# "), table.separator), where):
        return table._replace(titles=others) if _is_counting(header) else table
    if isinstance(where, int):
        is_header = width > 1 or " " not in line.strip()
    else:
        is_header = all(map(MADE_UP.fullmatch, header[:3])) or any(map(_TELLING.search, header))
    return table._replace(header=header, titles=others) if is_header else table


def _is_counting(row: Row) -> bool:
    """Recognise the header that pandas makes up."""
    return row[:3] == ["0", "1", "2"] or row[:4] == ["", "0", "1", "2"]


def _readings(line: str) -> Iterator[tuple[str, tuple[int, int, int] | int]]:
    """Give the separators and columns with which `line` names a region, the likeliest first."""
    rows = {separator: split(line, separator) for separator in _SEPARATORS if separator in line}
    rows.setdefault("\t", [line.strip(' "')])  # A list has no separator.
    for separator, row in rows.items():
        if _is_counting(row):
            return
        if len(row) > 6 and row[6] in cells.STRANDS and cells.whole(row[2]) is None and _is_interval(row, GFF):
            yield separator, GFF
        yield from ((separator, where) for where in (BED, AFTER_NAME) if _is_interval(row, where))
    for separator, row in sorted(rows.items(), key=lambda item: (item[0] != "\t" or "\t" not in line, -len(item[1]))):
        if not (len(row) == 2 and len(row[1]) > 5 and is_dna(row[1])):  # Those are named sequences.
            yield from ((separator, k) for k in range(min(len(row), 5)) if _is_place(row, k))


def _starts_with_number(rows: list[Row]) -> bool:
    """Tell "1 1 101 400", a row's number or name and then a contig, from BED whose names are numbers."""
    if not all(_names_region(row, AFTER_NAME) and (cells.whole(row[1]) or 1) < 100 and row[1] != "0" for row in rows):
        return False
    if rows[0][3] in (str(_span(rows[0])), str(_span(rows[0]) + 1)):  # BED with a column of widths
        return False
    return all(row[4:5] in (["+"], ["-"], ["0"], ["1"]) for row in rows) or all(row[0].isdecimal() for row in rows)


def _span(row: Row) -> int:
    return (cells.whole(row[2]) or 0) - (cells.whole(row[1]) or 0)


def _mostly(rows: list[Row], where: tuple[int, int, int] | int) -> bool:
    """Tell whether the rows name regions. A few that do not are reported later, with their lines."""
    return 2 * sum(_names_region(row, where) for row in rows) > len(rows)


def _names_region(row: Row, where: tuple[int, int, int] | int) -> bool:
    if isinstance(where, int):
        return _is_place(row, where)
    return _is_interval(row, where) and (cells.whole(row[where[1]]) or 0) <= (cells.whole(row[where[2]]) or 1e18)


def _is_interval(row: Row, where: tuple[int, int, int]) -> bool:
    if len(row) <= max(where) or not row[where[0]]:
        return False
    return all(cells.whole(row[k]) is not None or cells.is_rounded(row[k]) for k in where[1:])


def _is_place(row: Row, index: int) -> bool:
    if index >= len(row) or (place := cells.place(row[index])) is None:
        return False
    if place.stop is None:
        return index == 0 and place.start > 0 and re.fullmatch(r"\d\d?:\d\d", row[0]) is None  # not a time of day
    # Without a colon, names such as rep_1_2 and dates look the same.
    return place.start <= place.stop and (":" in row[index] or (index < 2 and place.stop >= 100))
