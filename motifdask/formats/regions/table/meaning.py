"""What the columns of a table mean: by the user's word, by their titles, and else by their places and values."""

import re
from collections.abc import Sequence

from motifdask.core.errors import InputError
from motifdask.core.options.base import Options
from motifdask.files.text import COMPRESSED, excerpt
from motifdask.formats.regions.table.base import base_of, is_homer
from motifdask.formats.regions.table.by_position import read_positions
from motifdask.formats.regions.table.by_title import read_summit, read_titles
from motifdask.formats.regions.table.choice import joined_at, with_region
from motifdask.formats.regions.table.columns import Columns, Strength, is_strand, is_untitled
from motifdask.formats.regions.table.doubts import review
from motifdask.formats.regions.table.lines import Table, any_table, find_table
from motifdask.formats.regions.table.rows import AFTER_NAME, BED, GFF, SEARCHED, is_place
from motifdask.formats.tabular import TITLE_LINES, stated_columns

_BED_NAMES = ("bed", "narrowpeak", "broadpeak", "gappedpeak")
_NO_STOP = re.compile("(peak)?(width|length|len|size|score|summit)|reads|counts?|tags|signal|depth|coverage|name|id")
_FROM_ONE = ("1-based", "homer", "gff")
_STATED = {"bed": BED, "narrowpeak": BED, "homer": AFTER_NAME, "gff": GFF}


def layout_of(lines: Sequence[str], location: str, options: Options) -> tuple[Table, Columns]:
    """Work out the table in `lines`, which are those of the file at `location`."""
    form = options.peak_format
    table = (found := find_table(lines)) or any_table(lines)
    if form in _STATED and not (found and found.header):
        table = table._replace(where=_STATED[form])
    stated = stated_columns(
        table.titles, max(map(len, [table.titles, *table.sample])), options.stated_columns, location
    )
    if stated.get("cluster") is not None:
        raise InputError(f"{location}: only a table of genes is split by its clusters, and this one has regions")
    table = with_region(table, stated)
    if table.where == GFF and (is_untitled(table, 1) or table.header[1] == "source"):
        columns = Columns(
            int(form != "0-based"), strand=6, strengths=[Strength(5)], joined=joined_at(table, 0, 9), is_gff=True
        )
    else:
        if form == "auto" and "end" not in stated:
            _require_stop(table, location)
        above = lines[max(table.first - TITLE_LINES, 0) : max(table.first - bool(table.header), 0)]
        columns = _columns(table, location, form, "\n".join(above))
    columns.is_list &= "region" not in stated
    if "name" in stated:
        columns.name = stated["name"]
    if "strand" in stated:
        columns.take_strand(stated["strand"], is_homer=form == "homer" or is_homer(table))
    if "summit" in stated:
        columns.summit, columns.notes = None, [note for note in columns.notes if "summit" not in note]
        if (index := stated["summit"]) is not None:
            read_summit(table, index, columns)
    review(table, columns, {*stated, *(["summit"] if form in ("bed", "narrowpeak") else [])})
    return table, columns


def _columns(table: Table, location: str, form: str, above: str) -> Columns:
    extension = re.sub(f"({COMPRESSED})+$", "", location.lower()).rpartition(".")[2]
    base, grounds = base_of(table, extension in _BED_NAMES, above) if form == "auto" else (int(form in _FROM_ONE), "")
    columns = Columns(base, is_narrow_peak="narrowpeak" in (form, extension), is_broad_peak=extension == "broadpeak")
    if grounds:
        columns.notes.append(
            f"starts were read as {base}-based, {grounds} (if not, give --peak-format {1 - base}-based)"
        )
    read_titles(table, columns, is_homer=form == "homer" or is_homer(table), is_plain=form == "bed")
    if isinstance(table.where, int):
        _around_place(table, table.where, columns)
    elif table.where in (BED, AFTER_NAME):
        read_positions(table, table.where[0], columns, is_plain=form == "bed")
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
    are_places = (is_place(row, k) for row in table.sample for k in range(min(len(row), SEARCHED)))
    columns.is_list = not table.header and any(row[1:] for row in table.sample) and all(are_places)
    if columns.strand is None:  # next to the region, or after a name and a score as in BED
        beside = range(index + 1, index + 4)
        columns.strand = next((k for k in beside if is_untitled(table, k) and is_strand(table, k)), None)
