"""The lines of a table of regions: which are its header and its rows, and where a row names its region."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from motifdask.files.text import excerpt
from motifdask.formats import tabular
from motifdask.formats.regions.table import rows
from motifdask.formats.regions.table.header import CONTIG, MADE_UP, named
from motifdask.formats.regions.table.rows import AFTER_NAME, BED, Row, Where, is_counting, mostly, names_region
from motifdask.formats.tabular import COMMENT, SEPARATORS, is_row, key_of

_LEADING = re.compile(r"(?:(?:#|@(?:HD|SQ|RG|PG|CO)\t).*+\n)++")
_TELLING = re.compile(r"start|begin|^from$|^left$|strand|summit|^score$")
"""Words by which a line is a header, although it does not name all of contig, start and stop."""
_MAX_CAPTIONS = 10
_SAMPLE = 1000
"""The rows, from all over the file, by whose values the columns are recognised."""


class Table(NamedTuple):
    """How a file is laid out."""

    first: int  # the index of the first line that may be a row
    separator: str
    where: Where
    sample: list[Row]
    captions: Sequence[str] = ()  # lines above the table that are no comments
    titles: Sequence[str] = ()  # as they are written, in line with the rows; empty if there is no header
    header: list[str] = []  # the key of each title  # noqa: RUF012

    def headed(self, titles: list[str]) -> "Table":
        """Give the same table with these `titles`."""
        return self._replace(titles=titles, header=list(map(key_of, titles)))

    def label(self, index: int) -> str:
        """Name a column as --columns takes it."""
        return tabular.label_of(self.titles, index)


def find_table(lines: Sequence[str]) -> Table | None:
    """Recognise a table of regions by its header, or else by its first row."""
    above: list[str] = []
    captions: list[str] = []
    for index, line in enumerate(lines):
        if line.lstrip().startswith(">") or len(captions) > _MAX_CAPTIONS:
            return None
        if is_row(line):
            if table := _by_header(lines, index, line, captions) or _by_row(lines, index, above, captions):
                return table
            captions.append(line)
        if is_row(line) or line.lstrip(' "').startswith(("#", "@")):
            above = [*above[-2:], line]
    return None


def any_table(lines: Sequence[str]) -> Table:
    """Give the layout of a file in which no region was recognised, for a user who says where they are."""
    first = next((k for k, line in enumerate(lines) if is_row(line)), 0)
    separator = next((mark for mark in SEPARATORS if mark in lines[first]), "\t")
    titles = split(lines[first], separator)
    titles = [] if any(re.match(r"-?\d|.*:\d", cell) for cell in titles) else titles
    first += bool(titles)
    return Table(first, separator, BED, _sample(lines, first, separator)).headed(titles)


def head_of(text: str, size: int) -> list[str]:
    """Give the lines in the first `size` characters, less all but the last few of a long run of comments."""
    comments = _LEADING.match(text)
    start = text.rfind("\n", 0, max(comments.end() - size // 2, 0)) + 1 if comments else 0
    return tabular.lines_of(text[start : start + size])


def rows_of(lines: Sequence[str], table: Table, location: str, notes: list[str]) -> Iterator[tuple[int, Row]]:
    """Give each row with the number of its line. Captions, and rows that are commented out, go to `notes`."""
    notes += [f"{excerpt(line.strip(SEPARATORS))} above the peaks was taken for a title" for line in table.captions]
    header = tabular.Header(table.first, table.separator, table.header)
    for number, row in tabular.body(lines, header, location, lambda row: names_region(row, table.where), notes.append):
        yield number, _retyped(row, table.separator)


def split(line: str, separator: str) -> Row:
    """Give the cells of a line."""
    return _retyped(tabular.split_line(line, separator), separator)


def _retyped(row: Row, separator: str) -> Row:
    """Mend a row of BED that was typed with spaces for some tabs."""
    if separator == "\t" and (len(row) < 3 or " " in row[0]) and not rows.is_interval(row, AFTER_NAME):
        return typed if rows.is_interval(typed := " ".join(row).split(), BED) else row
    return row


def _sample(lines: Sequence[str], first: int, separator: str) -> list[Row]:
    end = next((k for k in range(first, len(lines)) if lines[k].startswith("##FASTA")), len(lines))
    step = max((end - first) // _SAMPLE, 1)
    chosen = [*lines[first : min(first + 10, end)], *lines[first + 10 : end : step]]
    return [split(line, separator) for line in chosen if is_row(line) and (first == 0 or line != lines[first - 1])]


def _keys(line: str, separator: str) -> list[str]:
    return list(map(key_of, split(line, separator)))


def _by_header(lines: Sequence[str], index: int, line: str, captions: list[str]) -> Table | None:
    """Take `line` for a header if it names the columns. The rows follow the line at `index`."""
    for separator in SEPARATORS:
        for where in named(_keys(line, separator))[:1]:
            if separator not in next(filter(is_row, lines[index + 1 : index + 100]), separator):
                continue  # A caption, such as "chromosome, start, end".
            titles, sample = split(line, separator), _sample(lines, index + 1, separator)
            shifted = (where[0] + 1, where[1] + 1, where[2] + 1)
            # R gives its row names no title.
            if max(map(len, sample), default=0) == len(titles) + 1 and mostly(sample, shifted):
                return Table(index + 1, separator, shifted, sample, captions).headed(["", *titles])
            return Table(index + 1, separator, where, sample, captions).headed(titles)
    return None


def _by_row(lines: Sequence[str], index: int, above: list[str], captions: list[str]) -> Table | None:
    """Take the line at `index` for the first row if it names a region. `above` are the last lines before it."""
    for comment in filter(COMMENT.match, reversed(above)):
        # Programs that convert a table often keep its comments, and with them a header that no longer fits.
        if (table := _by_header(lines, index - 1, comment, captions)) and mostly(table.sample, table.where):
            return table
    line = lines[index]
    ways = {separator: split(line, separator) for separator in SEPARATORS if separator in line}
    for separator, first_guess in rows.readings(ways if "\t" in line else ways | {"\t": [line.strip(' "')]}):
        sample = _sample(lines, index, separator)
        where = rows.settled(first_guess, sample, _keys(captions[-1], separator) if captions else [])
        if (captions or where != BED) and not mostly(sample, where):
            continue
        table = Table(index, separator, where, sample, captions)
        return _with_line_above(table, above[-1], is_next_to=lines[index - 1] == above[-1]) if above else table
    return None


def _with_line_above(table: Table, line: str, *, is_next_to: bool) -> Table:
    """Tell whether the last line above the rows is their header, a caption, or a row with a fault."""
    titles, width, where = split(line, table.separator), max(map(len, table.sample)), table.where
    if line.startswith("@") and where == BED:
        return table.headed(["seqnames", "start", "end", "strand", "name"])  # Picard's interval list
    is_caption = line in table.captions[-1:]
    others = table.captions[:-1] if is_caption else table.captions
    if is_caption and is_next_to and isinstance(where, tuple):
        contigs = {row[where[0]] for row in table.sample if len(row) > where[0]}
        if contigs.intersection(titles[where[0] :][:1]) and not is_counting(titles):
            return table._replace(first=table.first - 1, captions=others)
    if len(titles) == width - 1 > 0 and is_caption:
        titles = ["", *titles]  # R gives its row names no title.
    header = list(map(key_of, titles))
    if len(header) != width or named(header) or names_region(split(line.lstrip("# "), table.separator), where):
        return table._replace(captions=others) if is_counting(header) else table
    if isinstance(where, int):
        is_sentence = table.separator == " " and (", " in line or not is_next_to)
        is_header = " " not in line.strip() or (width > 1 and not is_sentence)
    else:
        is_header = all(map(MADE_UP.fullmatch, header[:3])) or any(map(_TELLING.search, header))
        is_header = is_header or bool(CONTIG.fullmatch(header[where[0]]) and all(header[k] for k in where))
    return table._replace(captions=others).headed(titles) if is_header else table
