"""Tables with a header row, as people, R and Excel save them."""

import csv
import io
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt, read_text

_SEPARATORS = "\t,;| "
NO_VALUE = ("NA", "#N/A", "#NV", "#N/D", "#N/B")
"""What R, and Excel in several languages, write in a cell that has none."""
_TITLE_LINES = 100
_WHOLE = re.compile(r"([+-]?\d{1,18})(?:[.,]0{1,2}|\.0{4,})?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, '\u2019\u00a0\u202f])\d{3}(?:\1\d{3}){0,4}(?:\.00?)?")


class Row(NamedTuple):
    """One row of a table."""

    line: int  # in the file, from 1
    values: dict[str, str]  # for every named column, with no space around; empty where the cell is


class Header(NamedTuple):
    """Where a table starts and how it is laid out."""

    line: int
    separator: str
    columns: list[str]


def read_rows(location: str, required: Sequence[str] = (), aliases: Mapping[str, str] | None = None) -> list[Row]:
    """Read a table whose header has the `required` columns.

    Column names are put in lower case, with underscores for spaces and hyphens. `aliases` maps other
    names to the wanted ones, such as {"end": "stop"}; one counts only if the wanted name is absent.
    Titles above the header, empty rows, comments, R's row names and repeats of the header are passed over.
    """
    return parse_rows(read_text(location), location, required, aliases)


def parse_rows(
    text: str, name: str, required: Sequence[str] = (), aliases: Mapping[str, str] | None = None
) -> list[Row]:
    """Read the table in `text`, which came from the file called `name`. See `read_rows`."""
    header = find_header(text, required, aliases)
    if header is None:
        raise _no_header(text, name, required, aliases)
    columns = header.columns
    if len(set(named := [column for column in columns if column])) < len(named):
        repeated = next(column for column, following in zip(sorted(named), sorted(named)[1:]) if column == following)  # noqa: B905
        raise InputError(f"{name}, line {header.line}: two columns are called {excerpt(repeated)}")
    rows, hidden, last = [], [], max(index for index, column in enumerate(columns) if column)
    (_, titles), *body = _cells(text, name, header)
    if _has_row_names([cells for _, cells in body], header, text):
        columns, last = ["", *columns], last + 1
    for line, cells in body:
        if not any(cells) or cells == titles:
            continue
        if cells[0].startswith("#"):
            if len(cells) > last and all(cells[: last + 1]) and header.separator != " ":
                hidden.append(line)
        elif any(cells[len(columns) :]):
            raise InputError(
                f"{name}, line {line}: {len(cells)} cells, but the header has {len(columns)}; "
                f"put quotes around a value that holds {header.separator!r}"
            )
        else:
            values = dict(zip(columns, cells + [""] * (len(columns) - len(cells)), strict=False))
            values.pop("", None)
            rows.append(Row(line, values))
    if hidden:
        message = "%s: %d row(s) start with '#' and were left out as comments; the first is line %d"
        logging.getLogger("motifdask").warning(message, name, len(hidden), hidden[0])
    return rows


def find_header(text: str, required: Sequence[str], aliases: Mapping[str, str] | None = None) -> Header | None:
    """Find the first line, near the top of `text`, that names all `required` columns."""
    for header in _headers(text, aliases or {}):
        if set(required) <= set(header.columns) and (required or sum(map(bool, header.columns)) > 1):
            return header
    return None


def column_name(title: str) -> str:
    """Give the name by which a column with this `title` is known."""
    return re.sub(r"[\s-]+", "_", title.strip().lstrip("#").strip().lower())


def whole_number(text: str) -> int | None:
    """Read an integer as a spreadsheet may show it: 1200, 1200.0 or 1,200. Give None for anything else."""
    if plain := _WHOLE.fullmatch(text):
        return int(plain[1])
    return int(text.partition(".")[0].replace(grouped[1], "")) if (grouped := _GROUPED.fullmatch(text)) else None


def _headers(text: str, aliases: Mapping[str, str]) -> Iterator[Header]:
    """Read each of the first lines in each way that it might be a header."""
    for number, line in enumerate(text[:1_000_000].split("\n", _TITLE_LINES)[:_TITLE_LINES], 1):
        present = sorted((mark for mark in _SEPARATORS[:-1] if mark in line), key=line.count, reverse=True)
        if line.lstrip('"').startswith("sep=") or len(line) > csv.field_size_limit():
            continue
        # A comment or title may name the columns in a sentence, so spaces separate only bare words.
        for separator in present or ("\t" if line.startswith("#") else "\t "):
            cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True), [])
            columns = [column_name(cell) for cell in cells]
            for alias, wanted in aliases.items():
                if alias in columns and wanted not in columns:
                    columns[columns.index(alias)] = wanted
            yield Header(number, separator, columns)


def _cells(text: str, name: str, header: Header) -> list[tuple[int, list[str]]]:
    """Split the header and all that follows it. Gives each row with the line on which it starts."""
    body = text.split("\n", header.line - 1)[-1]
    if "#" in body:  # A quote in a comment opens nothing.
        body = re.sub(r"(?<=\n)#.*", lambda comment: comment[0].replace('"', ""), body)
    # Programs that write tabs seldom quote, so there a stray quote is part of its cell.
    for quote in ('"', None)[: 1 + (header.separator == "\t")]:
        lines = io.StringIO(_tight(body, header.separator))
        reader = csv.reader(lines, delimiter=header.separator, quotechar=quote, skipinitialspace=True, strict=True)
        rows, line = [], header.line
        try:
            for cells in reader:
                rows.append((line, [cell.strip() for cell in cells]))
                line = header.line + reader.line_num
        except csv.Error as error:
            cause = "a cell is too long" if "limit" in str(error) and '"' not in body else "a quote is not closed"
        else:
            return rows
    raise InputError(f"{name}, line {line}: {cause}")


def _has_row_names(rows: list[list[str]], header: Header, text: str) -> bool:
    """Recognise R's write.table, which gives each row a first cell that has no title."""
    rows = [cells for cells in rows if any(cells) and not cells[0].startswith("#")]
    if {len(cells) for cells in rows} != {len(header.columns) + 1} or not any(cells[-1] for cells in rows):
        return False
    is_quoted = text.split("\n", header.line)[header.line - 1].startswith('"')
    # Any other separator than a tab may be part of a value that lacks its quotes.
    are_names = (
        is_quoted or header.separator == "\t" or all(cells[0].isdecimal() or cells[0] in cells[1:] for cells in rows)
    )
    return are_names and len({cells[0] for cells in rows}) == len(rows)


def _tight(body: str, separator: str) -> str:
    """Take out the spaces after a closing quote."""
    return re.sub(f'"(?<=[^"\\s{separator}]") ++(?![^{separator}\n])', '"', body) if separator != " " else body


def _no_header(text: str, name: str, required: Sequence[str], aliases: Mapping[str, str] | None) -> InputError:
    if not text.strip():
        return InputError(f"{name}: the file is empty")
    best = max(_headers(text, aliases or {}), key=lambda header: len(set(required) & set(header.columns)), default=None)
    wanted = f"a header row with the columns {', '.join(required)}" if required else "a header row"
    if best is None or not set(required) & set(best.columns):
        return InputError(f"{name}: the table needs {wanted}")
    missing = " or ".join(repr(column) for column in required if column not in best.columns)
    return InputError(f"{name}, line {best.line}: there is no column {missing}; the table needs {wanted}")
