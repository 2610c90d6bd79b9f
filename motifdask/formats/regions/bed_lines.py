"""The lines of a BED file as programs and spreadsheets save them: what is data, and where its cells are."""

import csv
import re
from collections.abc import Iterator
from typing import NamedTuple

from motifdask.files.text import excerpt

_SKIPPED = re.compile(r"""[\s,;"]*$|\s*"?(#|track\b|browser\b|sep=)""")
_COLUMNS = (r"chr|chrom|chromosome|seqnames?|contig", r"(chrom.?)?start", r"(chrom.?)?(end|stop)")
_TITLES = 10


class _Layout(NamedTuple):
    first: int  # the index of the first line that may be data
    separator: str
    order: list[int | None] | None  # where a header puts contig, start, stop, name, score and strand, if elsewhere
    titles: list[str]


def looks_like_bed(text: str) -> bool:
    """Tell from the start of a file whether it has BED's header, or a contig and two coordinates."""
    return _layout(text[:65536].split("\n")) is not None


def bed_rows(text: str, notes: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Give each line of data with its number, in BED's order of columns. A title goes to `notes`."""
    lines = text.split("\n")
    first, separator, order, titles = _layout(lines) or _Layout(0, "\t", None, [])
    notes += [f"{excerpt(title)} above the peaks was taken for a title" for title in titles]
    for number, line in enumerate(lines[first:], first + 1):
        if not _SKIPPED.match(line):
            cells = _cells(line, separator)
            yield number, cells if order is None else ["" if k is None or k >= len(cells) else cells[k] for k in order]


def _layout(lines: list[str]) -> _Layout | None:
    titles: list[str] = []
    for index, line in enumerate(lines):
        if _SKIPPED.match(line):
            continue
        if line.lstrip().startswith(">"):
            break
        separator = next((mark for mark in "\t;," if len(_split(line, mark)) >= 3), " ")
        cells = _cells(line, separator)
        names = [cell.lower() for cell in cells]
        order = [_find(names, column) for column in (*_COLUMNS, "name", "score", "strand")]
        if None not in order[:3] and "path" not in names:
            usual = order[:3] == [0, 1, 2] and order[5] in (5, None)
            return _Layout(index + 1, separator, None if usual else order, titles)
        if len(cells) >= 3 and all(cell.isdecimal() if titles else cell[:1].isdigit() for cell in cells[1:3]):
            return _Layout(index, separator, None, titles)
        if separator != " " or len(titles) == _TITLES:  # A row of some other table.
            break
        titles.append(line.strip("\t,; "))
    return None


def _find(names: list[str], pattern: str) -> int | None:
    return next((k for k, name in enumerate(names) if re.fullmatch(pattern, name)), None)


def _cells(line: str, separator: str) -> list[str]:
    cells = _split(line, separator)
    if separator != " " and (len(cells) < 3 or (separator == "\t" and " " in cells[0])):
        return max(line.split(), cells, key=len)  # Typed by hand, with spaces for some tabs.
    return cells


def _split(line: str, separator: str) -> list[str]:
    if '"' in line and len(line) < csv.field_size_limit():
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    else:
        cells = line.split() if separator == " " else [cell.strip() for cell in line.split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return cells
