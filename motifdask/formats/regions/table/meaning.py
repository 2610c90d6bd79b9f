"""What the columns of a table mean: by the user's word, by their titles, and else by their places and values."""

import re

from motifdask.core.errors import InputError
from motifdask.files.text import COMPRESSED, excerpt
from motifdask.formats.regions.table.base import base_of, is_homer
from motifdask.formats.regions.table.by_position import joined_at, read_positions
from motifdask.formats.regions.table.by_title import read_titles
from motifdask.formats.regions.table.columns import Columns, Strength, is_strand, is_untitled, values
from motifdask.formats.regions.table.lines import Table
from motifdask.formats.regions.table.rows import AFTER_NAME, BED, GFF, SEARCHED, is_place, mostly

_BED_NAMES = ("bed", "narrowpeak", "broadpeak", "gappedpeak")
_NO_STOP = re.compile("(peak)?(width|length|len|size|score|summit)|reads|counts?|tags|signal|depth|coverage|name|id")
_FROM_ONE = ("1-based", "homer", "gff")


def columns_of(table: Table, location: str, stated: str) -> Columns:
    """Work out the columns of the file at `location`. `stated` is the option peak_format."""
    if table.where == GFF and (is_untitled(table, 1) or table.header[1] == "source"):
        return Columns(
            int(stated != "0-based"), strand=6, strengths=[Strength(5)], joined=joined_at(table, 0, 9), is_gff=True
        )
    if stated == "auto":
        _require_stop(table, location)
    extension = re.sub(f"({COMPRESSED})+$", "", location.lower()).rpartition(".")[2]
    base, grounds = base_of(table, extension in _BED_NAMES) if stated == "auto" else (int(stated in _FROM_ONE), "")
    columns = Columns(base, is_narrow_peak="narrowpeak" in (stated, extension), is_broad_peak=extension == "broadpeak")
    if grounds:
        columns.notes.append(
            f"starts were read as {base}-based, {grounds} (if not, give --peak-format {1 - base}-based)"
        )
    read_titles(table, columns, is_homer=stated == "homer" or is_homer(table), is_plain=stated == "bed")
    if isinstance(table.where, int):
        _around_place(table, table.where, columns)
    elif table.where in (BED, AFTER_NAME):
        read_positions(table, table.where[0], columns, is_plain=stated == "bed")
    if columns.strand is None:
        for index in [k for k in range(SEARCHED) if is_strand(table, k) and "-" in values(table, k)][:1]:
            columns.notes.append(f"the + and - in column {index + 1} were not taken for the peaks' strands")
    return columns


def _require_stop(table: Table, location: str) -> None:
    """Refuse a header that calls the column in the place of the stop something else."""
    if table.header and table.where in (BED, AFTER_NAME):
        title = table.header[2 if table.where == BED else 3]
        if _NO_STOP.fullmatch(title):
            raise InputError(
                f"{location}, line {table.first}: no column is called end or stop, and the one in its place is "
                f"{excerpt(title)}. Add a column end, or call a column of single positions pos."
            )


def _around_place(table: Table, index: int, columns: Columns) -> None:
    """Read the columns beside one of chr:start-end."""
    if columns.name is None:
        columns.name = index
    others = [k for k in range(SEARCHED) if k != index and mostly(table.sample, k)]
    if not table.header and all(is_place(row, k) for row in table.sample for k in range(min(len(row), SEARCHED))):
        columns.is_list = True
    elif others := [k for k in others if k and table.sample[0][k : k + 1] != table.sample[0][index : index + 1]]:
        columns.notes.append(f"the regions in column {index + 1} were read, and not those in column {others[0] + 1}")
    if columns.strand is None:  # next to the region, or after a name and a score as in BED
        beside = range(index + 1, index + 4)
        columns.strand = next((k for k in beside if is_untitled(table, k) and is_strand(table, k)), None)
