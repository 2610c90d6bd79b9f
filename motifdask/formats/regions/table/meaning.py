"""What the columns of a table mean: by the user's word, by their titles, and else by their places and values."""

import re

from motifdask.files.text import COMPRESSED
from motifdask.formats.regions.table.base import base_of, is_homer
from motifdask.formats.regions.table.by_position import read_positions
from motifdask.formats.regions.table.by_title import read_titles
from motifdask.formats.regions.table.columns import Columns, Strength, is_strand, is_untitled
from motifdask.formats.regions.table.lines import AFTER_NAME, BED, GFF, Table

_BED_NAMES = ("bed", "narrowpeak", "broadpeak", "gappedpeak")
_FROM_ONE = ("1-based", "homer", "gff")


def columns_of(table: Table, location: str, stated: str) -> Columns:
    """Work out the columns of the file at `location`. `stated` is the option peak_format."""
    if table.where == GFF and (is_untitled(table, 1) or table.header[1] == "source"):
        return Columns(int(stated != "0-based"), strand=6, strengths=[Strength(5)], is_gff=True)
    extension = re.sub(f"({COMPRESSED})+$", "", location.lower()).rpartition(".")[2]
    base, grounds = base_of(table, extension in _BED_NAMES) if stated == "auto" else (int(stated in _FROM_ONE), "")
    columns = Columns(base, is_narrow_peak="narrowpeak" in (stated, extension))
    if grounds:
        columns.notes.append(
            f"starts were read as {base}-based, {grounds} (if not, give --peak-format {1 - base}-based)"
        )
    read_titles(table, columns, is_homer=stated == "homer" or is_homer(table), is_plain=stated == "bed")
    if isinstance(table.where, int):
        if columns.strand is None and is_untitled(table, table.where + 1) and is_strand(table, table.where + 1):
            columns.strand = table.where + 1
        if columns.name is None:
            columns.name = table.where
    elif table.where in (BED, AFTER_NAME):
        read_positions(table, table.where[0], columns, is_plain=stated == "bed")
    return columns
