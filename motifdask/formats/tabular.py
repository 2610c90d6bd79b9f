"""Text tables, as people, R and Excel save them. Every reader of a table gets its rows and cells from here."""

import contextlib
import csv
import io
import itertools
import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from motifdask.core.errors import InputError
from motifdask.core.wording import counted, first_few
from motifdask.files.text import excerpt

SEPARATORS = "\t;,| "
NO_VALUE = ("NA", "#N/A", "#NV", "#N/D", "#N/B")
"""What R, and Excel in several languages, write in a cell that has none."""
BLANK = re.compile(r'[\s,;|"]*$')
COMMENT = re.compile(r'\s*"?(#|sep=|@(HD|SQ|RG|PG|CO)\t|track(\s+\w+=|\s*$)|browser\s+[a-z])')
"""With the lines that spreadsheets, Picard and genome browsers put above a table."""
TITLE_LINES = 100
_OPENS = re.compile(r'(?:^|([\t;,| ]))"(?:[^"]|"")*+$')
_WHOLE = re.compile(r"([+-]?[0-9]+)(?:[.,]0{1,2}|\.0{4,})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([,.' \u2019\xa0\u202f])[0-9]{3}(?:\1[0-9]{3})*(?:\.00?)?")
SCIENTIFIC = re.compile(r"[0-9](?:[.,]([0-9]+))?([eE])\+?([01]?[0-9])")


class Row(NamedTuple):
    """One row of a table."""

    line: int  # in the file, from 1
    values: dict[str, str]  # for every named column, with no space around; empty where the cell is


class Header(NamedTuple):
    """Where a table starts and how it is laid out."""

    line: int
    separator: str
    columns: list[str]


def lines_of(text: str) -> list[str]:
    """Split `text` into rows. One with a line break in a quoted cell is followed by empty ones, to keep the count."""
    lines = text.split("\n")
    for k, line in enumerate(lines if '"' in text else ()):
        if line.count('"') % 2 and (opened := _OPENS.search(line)) and not COMMENT.match(line):
            for separator in opened[1] or SEPARATORS:
                reader = csv.reader((f"{lines[j]}\n" for j in range(k, len(lines))), delimiter=separator, strict=True)
                with contextlib.suppress(csv.Error):
                    next(reader)
                    end = k + reader.line_num
                    # Programs that write tabs seldom quote, so two stray quotes must not swallow whole rows.
                    if line.count("\t") < 2 or len({row.count("\t") for row in lines[max(k - 1, 0) : end]}) > 1:
                        lines[k:end] = ["\n".join(lines[k:end]), *[""] * (end - k - 1)]
                    break
    return lines


def split_line(line: str, separator: str) -> list[str]:
    """Give the cells of a row, less the empty ones at its end. A `separator` of " " stands for any white space."""
    if '"' not in line or len(line) > csv.field_size_limit() or (separator == "\t" and line.count('"') % 2):
        found = line.split(None if separator == " " else separator)
    else:
        line = line.replace("\t", " ") if separator == " " else line
        found = next(csv.reader(io.StringIO(line.strip(" ")), delimiter=separator, skipinitialspace=True), [])
    cells = [cell.strip() for cell in found]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_row(line: str) -> bool:
    """Tell a row from an empty line and from a comment."""
    return not (BLANK.match(line) or COMMENT.match(line))


def body(
    lines: Sequence[str], header: Header, name: str, fits: Callable[[list[str]], bool], say: Callable[[str], None]
) -> Iterator[tuple[int, list[str]]]:
    """Give the number and cells of each row below the `header`, which repeats in files that were joined.

    Comments whose cells pass `fits` are rows that were commented out, and `say` is told of them.
    """
    heading, separator, hidden = lines[header.line - 1] if header.columns else None, header.separator, []
    for number, line in enumerate(itertools.takewhile(lambda line: not line.startswith("##FASTA"), lines), 1):
        if line == heading:
            continue
        if line.startswith("#") and fits(split_line(line[1:].lstrip(), separator)):
            hidden.append(number)
        elif number > header.line and is_row(line):
            if separator != "\t" and line.count('"') % 2 and re.search(f'(^|[{separator}]) *"[^"]*$', line):
                raise InputError(f"{name}, line {number}: a quote is not closed")
            yield number, split_line(line, separator)
    if hidden:
        say(f"{counted(len(hidden), 'row')} with '#' in front left out (first: line {hidden[0]})")


def parse_rows(
    text: str, name: str, required: Sequence[str] = (), aliases: Mapping[str, str] | None = None
) -> list[Row]:
    """Read the table in `text`, from the file called `name`, whose header has the `required` columns.

    Column names are put in lower case, with underscores for spaces and hyphens. `aliases` maps other
    names to the wanted ones, such as {"end": "stop"}; one counts only if the wanted name is absent.
    Titles above the header, empty rows, comments, R's row names and repeats of the header are passed over.
    """
    if (header := find_header(text, required, aliases)) is None:
        raise _no_header(text, name, required, aliases)
    columns, lines = header.columns, lines_of(text)
    if repeated := [one for one, other in itertools.pairwise(sorted(columns)) if one and one == other]:
        raise InputError(f"{name}, line {header.line}: two columns are called {excerpt(repeated[0])}")

    def is_whole(cells: list[str]) -> bool:
        return header.separator != " " and len(cells) == len(header.columns) and all(cells)

    found = list(body(lines, header, name, is_whole, lambda note: warn(name, note)))
    if _has_row_names([cells for _, cells in found], header, lines[header.line - 1]):
        columns = ["", *columns]
    rows = []
    for line, cells in found:
        if len(cells) > len(columns):
            raise InputError(
                f"{name}, line {line}: {len(cells)} cells, but the header has {len(columns)}; "
                f"put quotes around a value that holds {header.separator!r}"
            )
        rows.append(Row(line, {key: cell for key, cell in itertools.zip_longest(columns, cells, fillvalue="") if key}))
    return rows


def warn(name: str, note: str) -> None:
    """Tell the user of something about the file called `name`, which is no dataset and has no notes."""
    logging.getLogger("motifdask").warning("%s: %s", name, note)


def find_header(text: str, required: Sequence[str], aliases: Mapping[str, str] | None = None) -> Header | None:
    """Find the first line, near the top of `text`, that names all `required` columns."""
    for header in _headers(text, aliases or {}):
        if set(required) <= set(header.columns) and (required or sum(map(bool, header.columns)) > 1):
            return header
    return None


def column_name(title: str) -> str:
    """Give the name by which a column with this `title` is known."""
    return re.sub(r"[\s-]+", "_", title.strip().lstrip("#").strip().lower())


def key_of(title: str) -> str:
    """Reduce a title to its letters and digits, in lower case: "Gene start (bp)" is genestartbp."""
    return re.sub(r"[^a-z0-9]", "", title.lower())


def label_of(titles: Sequence[str], index: int) -> str:
    """Name a column as the user would in --columns: by its title if that is a word, and else by its number."""
    title = titles[index].lstrip("#") if index < len(titles) else ""
    is_clear = re.fullmatch(r"[A-Za-z][\w.]*", title) and list(map(key_of, titles)).count(key_of(title)) == 1
    return title if is_clear else str(index + 1)


def stated_columns(titles: Sequence[str], width: int, stated: Mapping[str, str], name: str) -> dict[str, int | None]:
    """Find the column that the user names for each role. A role that the user denies has None."""
    numbers = {str(k + 1): k for k in range(width)}
    known = {key_of(title): k for k, title in reversed(list(enumerate(titles)))} | numbers | {"none": None}
    for title in (title for title in stated.values() if key_of(title) not in known):
        there = first_few(list(map(repr, titles)), 20) or f"{counted(width, 'column')}, without titles"
        raise InputError(f"{name}: --columns names the column {title!r}, but the table has {there}")
    return {role: known[key_of(title)] for role, title in stated.items()}


def whole_number(cell: str, dots: bool = False) -> int | None:
    """Read 1200, 1200.0, 1,200, 1.2e+03 or, if `dots` may mark thousands, 1.200. Give None for anything else."""
    if len(cell) > 18:
        return None
    if cell.isdecimal():
        return int(cell)
    if plain := _WHOLE.fullmatch(cell):
        return int(plain[1])
    if (grouped := _GROUPED.fullmatch(cell)) and (dots or grouped[1] != "."):
        return int(cell.replace(grouped[1], "").partition(".")[0])
    # R writes 100000 as 1e+05, and only when that is exact. A spreadsheet's 1.23E+08 has lost digits.
    if (power := SCIENTIFIC.fullmatch(cell)) and ("e+" in cell or len(power[1] or "") == int(power[3])):
        return round(float(cell.replace(",", "."))) if len((power[1] or "").rstrip("0")) <= int(power[3]) else None
    return None


def _headers(text: str, aliases: Mapping[str, str]) -> Iterator[Header]:
    """Read each of the first lines in each way that it might be a header."""
    for number, line in enumerate(lines_of(text[:1_000_000])[:TITLE_LINES], 1):
        present = sorted((mark for mark in SEPARATORS[:-1] if mark in line), key=line.count, reverse=True)
        # A comment or title may name the columns in a sentence, so spaces separate only bare words.
        for separator in present or ("\t" if line.startswith("#") else "\t "):
            columns = [column_name(cell) for cell in split_line(line, separator)]
            columns += [""] * (len(line) - len(line.rstrip(separator)) if present else 0)
            for alias, wanted in aliases.items():
                if alias in columns and wanted not in columns:
                    columns[columns.index(alias)] = wanted
            yield Header(number, separator, columns)


def _has_row_names(rows: list[list[str]], header: Header, line: str) -> bool:
    """Recognise R's write.table, which gives each row a first cell that has no title."""
    if max(map(len, rows), default=0) != len(header.columns) + 1 or len({row[0] for row in rows}) < len(rows):
        return False
    # Any other separator than a tab may be part of a value that lacks its quotes.
    is_plain = line.startswith('"') or (header.separator == "\t" and len(set(map(len, rows))) == 1)
    return is_plain or all(cells[0].isdecimal() or cells[0] in cells[1:] for cells in rows)


def _no_header(text: str, name: str, required: Sequence[str], aliases: Mapping[str, str] | None) -> InputError:
    if not text.strip():
        return InputError(f"{name}: the file is empty")
    best = max(_headers(text, aliases or {}), key=lambda header: len(set(required) & set(header.columns)), default=None)
    wanted = f"a header row with the columns {', '.join(required)}" if required else "a header row"
    if best is None or not set(required) & set(best.columns):
        return InputError(f"{name}: the table needs {wanted}")
    missing = " or ".join(repr(column) for column in required if column not in best.columns)
    return InputError(f"{name}, line {best.line}: there is no column {missing}; the table needs {wanted}")
