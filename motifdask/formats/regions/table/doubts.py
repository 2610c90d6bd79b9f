"""The check of a reading against the values, and notes on the columns that could have changed it."""

import itertools
from collections.abc import Collection

from motifdask.formats.places import SIGNS, STRAND_WORDS
from motifdask.formats.regions.table import cells
from motifdask.formats.regions.table.choice import other_regions, remedy
from motifdask.formats.regions.table.columns import Columns, cell_of, is_untitled, shares_of, spans, titled, values
from motifdask.formats.regions.table.header import OF_GENE
from motifdask.formats.regions.table.lines import Table
from motifdask.formats.regions.table.rows import AFTER_NAME, BED, columns_at

_ANY_STRAND = cells.STRANDS | {word: one for word, one in STRAND_WORDS.items() if word not in ("c", "d", "w")}
_NOT_TURNED = cells.MISSING | {"+", "*"}
_NAMED = 3
_FEW_ROWS = 4
"""Fewer rows than this may rise, or agree with the signs of another column, by chance."""


def review(table: Table, columns: Columns, stated: Collection[str]) -> None:
    """Take back or remark on what is in doubt, except for the roles that the user has `stated`."""
    if "summit" not in stated:
        _summit(table, columns)
    if "strand" not in stated:
        _strand(table, columns)
    if columns.is_list:
        columns.notes.append(f"each cell of a row was read as a region of its own {_or('region', '1')}")
    elif "region" not in stated and "start" not in stated:
        _regions(table, columns)


def _regions(table: Table, columns: Columns) -> None:
    summit = columns.summit and columns.summit.column
    choices = [remedy(table, where) for where in other_regions(table) if where != summit]
    if not choices:  # A start whose stop was not recognised.
        starts = titled(table, "(?!thick|block|summit).*(start|begin)(?!s$).*")
        choices = [f"--columns start={table.label(k)} and its end" for k in starts if _differs(table, k)]
    if choices:
        own = (
            "column" + "s" * isinstance(table.where, tuple) + " " + ", ".join(map(table.label, columns_at(table.where)))
        )
        advice = " or ".join(choices[:_NAMED])
        columns.notes.append(f"rows have another region, and the one in {own} was read (if wrong, give {advice})")


def _differs(table: Table, index: int) -> bool:
    return any(abs((cells.whole(cell_of(row, index)) or start) - start) > 1 for row, start, _ in spans(table))


def _summit(table: Table, columns: Columns) -> None:
    if (summit := columns.summit) and summit.kind in ("offset", "ordinal"):
        label, title = table.label(summit.column), cell_of(table.header, summit.column)
        if _counts_rows(table, columns):
            columns.summit = None
            columns.notes.append(f"column {label} counts the rows, and is no summit {_or('summit', label)}")
        elif title in ("peak", "offset") and "signalvalue" not in table.header:
            columns.notes.append(f"column {label} was read as the summit's offset in the peak {_or('summit', 'none')}")
    is_sure = columns.summit and "summit" in cell_of(table.header, columns.summit.column)
    for label in map(table.label, [] if is_sure else titled(table, ".*summit.*")[:1]):
        if not any(note.startswith(f"column {label} ") for note in columns.notes):
            columns.notes.append(f"column {label} was not taken for a summit {_or('summit', label)}")


def _counts_rows(table: Table, columns: Columns) -> bool:
    """Recognise the numbers from 0 or 1 in any order, or ones that rise from the left edge of the first peak."""
    numbers = [cells.whole(cell_of(row, columns.summit and columns.summit.column)) or 0 for row in table.sample]
    if len(numbers) < _FEW_ROWS or not (shares := shares_of(table, columns.summit, columns.base)):
        return False
    rises = all(one < other for one, other in itertools.pairwise(numbers)) and shares[0] < 0.15
    return rises or len(set(numbers)) == len(numbers) >= max(numbers)


def _strand(table: Table, columns: Columns) -> None:
    width = max(map(len, table.sample), default=0)
    if (index := columns.strand) is not None and not values(table, index) <= _NOT_TURNED - {"+"}:
        is_usual = (table.where, index) in ((BED, 5), (AFTER_NAME, 4)) and not values(table, index) & {"1", "-1"}
        is_sure = is_usual and not any(_has_signs_of(table, index, k) for k in range(width))
        if is_sure or columns.is_gff or not is_untitled(table, index) or values(table, index) <= _NOT_TURNED:
            return
        columns.notes.append(f"column {index + 1} was read as the strand {_or('strand', 'none')}")
    likely = dict.fromkeys([*titled(table, ".*strand.*"), *(k for k in range(width) if _may_be_strand(table, k))])
    passed = [] if index is None else [index, *titled(table, f".*({OF_GENE.pattern}).*")]
    for label in [table.label(k) for k in likely if k not in passed and values(table, k) - _NOT_TURNED][:_NAMED]:
        columns.notes.append(f"column {label} was not taken for the peaks' strands {_or('strand', label)}")


def _may_be_strand(table: Table, index: int) -> bool:
    """Tell whether a column has strands in any spelling. Alone, -1 is narrowPeak's mark of a missing value."""
    found = values(table, index)
    return {cells.strand(cell, _ANY_STRAND) for cell in found} in ({"-"}, {"+", "-"}) and found - cells.MISSING != {
        "-1"
    }


def _has_signs_of(table: Table, index: int, other: int) -> bool:
    """Tell whether the + and - of a column only say whether the numbers of the `other` went up or down."""
    pairs = ((SIGNS.get(cell_of(row, index)), cells.real(cell_of(row, other))) for row in table.sample)
    return len(table.sample) >= _FEW_ROWS and all(value and sign == "+-"[value < 0] for sign, value in pairs)


def _or(role: str, label: str) -> str:
    return f"(if wrong, give --columns {role}={label})"
