"""The lines of a table of regions: which are its header and its rows, and where a row names its region."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from motifdask.core.wording import counted
from motifdask.files.text import excerpt
from motifdask.formats.regions.table import rows
from motifdask.formats.regions.table.header import CONTIG, MADE_UP, key_of, named
from motifdask.formats.regions.table.rows import AFTER_NAME, BED, Row, Where, is_counting, mostly, names_region

_SEPARATORS = "\t;,| "
_BLANK = re.compile(r'[\s,;|"]*$')
_COMMENT = re.compile(r'\s*"?(#|sep=|@(HD|SQ|RG|PG|CO)\t)')
_LEADING = re.compile(r"(?:(?:#|@(?:HD|SQ|RG|PG|CO)\t).*+\n)++")
_DIRECTIVE = re.compile(r'\s*"?(track(\s+\w+=|\s*$)|browser\s+[a-z])')
_TELLING = re.compile(r"start|begin|^from$|^left$|strand|summit|^score$")
"""Words by which a line is a header, although it does not name all of contig, start and stop."""
_MAX_TITLES = 10
_MAX_CELLS = 5000
"""A line is split no further. Tables of counts may have more columns, but none that tells where a region is."""
_SAMPLE = 1000
"""The rows, from all over the file, by whose values the columns are recognised."""


class Table(NamedTuple):
    """How a file is laid out."""

    first: int  # the index of the first line that may be a row
    separator: str
    header: list[str]  # the `key` of each column's title, in line with the rows; empty if there is no header
    where: Where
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


def head_of(text: str, size: int) -> list[str]:
    """Give the lines in the first `size` characters, less all but the last few of a long run of comments."""
    comments = _LEADING.match(text)
    start = text.rfind("\n", 0, max(comments.end() - size // 2, 0)) + 1 if comments else 0
    return text[start : start + size].split("\n")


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
        elif line.startswith("#") and names_region(split(line[1:].lstrip(), table.separator), table.where):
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
        return typed if rows.is_interval(typed, BED) and not rows.is_interval(row, AFTER_NAME) else row
    return row


def _is_row(line: str) -> bool:
    return not (_BLANK.match(line) or _COMMENT.match(line) or _DIRECTIVE.match(line))


def _sample(lines: Sequence[str], first: int, separator: str) -> list[Row]:
    end = next((k for k in range(first, len(lines)) if lines[k].startswith("##FASTA")), len(lines))
    step = max((end - first) // _SAMPLE, 1)
    chosen = [*lines[first : min(first + 10, end)], *lines[first + 10 : end : step]]
    return [split(line, separator) for line in chosen if _is_row(line) and (first == 0 or line != lines[first - 1])]


def _keys(line: str, separator: str) -> list[str]:
    return list(map(key_of, split(line, separator)))


def _by_header(lines: Sequence[str], index: int, line: str, titles: list[str]) -> Table | None:
    """Take `line` for a header if it names the columns. The rows follow the line at `index`."""
    for separator in _SEPARATORS:
        if (found := named(_keys(line, separator))) is None:
            continue
        header, where = found
        following = next((line for line in lines[index + 1 : index + 100] if _is_row(line)), separator)
        if separator not in following:
            continue  # A title, such as "chromosome, start, end".
        sample = _sample(lines, index + 1, separator)
        shifted = (where[0] + 1, where[1] + 1, where[2] + 1)
        # R gives its row names no title.
        if max(map(len, sample), default=0) == len(header) + 1 and mostly(sample, shifted):
            header, where = ["", *header], shifted
        return Table(index + 1, separator, header, where, sample, titles)
    return None


def _by_row(lines: Sequence[str], index: int, above: list[str], titles: list[str]) -> Table | None:
    """Take the line at `index` for the first row if it names a region. `above` are the last lines before it."""
    for comment in reversed(above):
        table = _by_header(lines, index - 1, comment, titles) if _COMMENT.match(comment) else None
        # Programs that convert a table often keep its comments, and with them a header that no longer fits.
        if table and mostly(table.sample, table.where):
            return table
    line = lines[index]
    ways = {separator: split(line, separator) for separator in _SEPARATORS if separator in line}
    for separator, first_guess in rows.readings(ways if "\t" in line else ways | {"\t": [line.strip(' "')]}):
        sample = _sample(lines, index, separator)
        where = rows.settled(first_guess, sample, _keys(titles[-1], separator) if titles else [])
        if (titles or where != BED) and not mostly(sample, where):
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
        if contigs.intersection(split(line, table.separator)[where[0] :][:1]) and not is_counting(header):
            return table._replace(first=table.first - 1, titles=others)
    if len(header) == width - 1 > 0 and is_title:
        header = ["", *header]  # R gives its row names no title.
    if len(header) != width or named(header) or names_region(split(line.lstrip("# "), table.separator), where):
        return table._replace(titles=others) if is_counting(header) else table
    if isinstance(where, int):
        is_sentence = table.separator == " " and (", " in line or not is_next_to)
        is_header = " " not in line.strip() or (width > 1 and not is_sentence)
    else:
        is_header = all(map(MADE_UP.fullmatch, header[:3])) or any(map(_TELLING.search, header))
        is_header = is_header or bool(CONTIG.fullmatch(header[where[0]]) and all(header[k] for k in where))
    return table._replace(header=header, titles=others) if is_header else table
