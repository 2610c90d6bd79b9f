"""The columns that a header names."""

import re

from motifdask.formats.regions.table import cells
from motifdask.formats.regions.table.columns import (
    Columns,
    Kind,
    Strength,
    Summit,
    cell_of,
    has_blocks,
    holds,
    spans,
    summits_in,
    titled,
    values,
)
from motifdask.formats.regions.table.header import UNIT
from motifdask.formats.regions.table.lines import Table

_NAME = "name|id|(peak|region|interval)(name|id)|(peakid|name)cmd.*|region"
_STRAND = "(peak|chrom|region)?strand|orientation"
_SUMMIT = (
    f"(abs|absolute|rel|relative|peak)?summit(pos|position|offset|start|location|coord|coordinate)?{UNIT}"
    "|peak(pos|offset)?|pointsource|offset"
)
_FITTING = 0.75
"""The share of rows in which a titled summit must lie in its peak. The others are counted in a note."""
_STRENGTHS = (
    "signal(value)?|totalsignal|auc",
    "foldenrichment|enrichment",
    "normalizedtagcount",
    "(peak|findpeaks)?score",
    "pileup",
    "x?(neg|minus)?(10)?log(10)?[pq](val|value)?",
)
_P_VALUE = "[pq](val|value)?|padj|fdr|adjp(val|value)"


def read_titles(table: Table, columns: Columns, *, is_homer: bool, is_plain: bool) -> None:
    """Fill in `columns`. If `is_plain`, neither a summit nor blocks are taken."""
    names = titled(table, _NAME) + [k for k in titled(table, "peak") if not holds(table, k, cells.whole, gaps=True)]
    columns.name = next(iter(names), None)
    for index in titled(table, _STRAND)[:1]:
        columns.take_strand(index, is_homer=is_homer)
    columns.strengths = [Strength(k) for titles in _STRENGTHS for k in titled(table, titles)[:1]]
    for index in titled(table, _P_VALUE)[:1]:  # narrowPeak's pValue is a logarithm.
        is_p_value = all(0 <= (cells.real(cell) or 0) <= 1 for cell in values(table, index))
        columns.strengths.append(Strength(index, is_p_value))
    if is_plain:
        return
    for index in titled(table, "max(signal)?region")[:1]:
        columns.summit = Summit(index, "region")
    for index in sorted(titled(table, _SUMMIT), key=lambda k: "summit" not in table.header[k]):
        if columns.summit is None and index not in names:
            read_summit(table, index, columns)
    for index in titled(table, "thickstart") if columns.summit is None else ():  # ReMap's summit, through R
        thick = table._replace(where=(0, index, index + 1))
        if {stop - start for _, start, stop in spans(thick)} == {1 - columns.base}:
            columns.summit = next(iter(summits_in(table, index, columns.base, ["position"])), None)
    columns.blocks = next((index for index in titled(table, "blockcount") if has_blocks(table, index)), None)


def read_summit(table: Table, index: int, columns: Columns) -> None:
    """Take the column at `index` for the summit, in the way of writing it that puts the summits in their peaks."""
    title = cell_of(table.header, index)
    # MACS 1.4, which has a column of tags, counts the summit from 1.
    kinds: list[Kind] = ["ordinal" if "tags" in table.header else "offset", "position", "region"]
    if title.startswith("abs") or "summitstart" in title:
        kinds = ["position", "region"]
    fitting = summits_in(table, index, columns.base, kinds) or summits_in(table, index, columns.base, kinds, _FITTING)
    columns.summit = next(iter(fitting), None)
    if not fitting:
        columns.notes.append(f"column {table.label(index)} was not taken for a summit: it points outside the peaks")
    elif len(fitting) == 2 and fitting[0].kind == "offset" and re.match("(peak)?summit(?!offset)", title):
        columns.notes.append(
            f"column {table.label(index)} was read as the summit's offset in the peak, not its position"
        )
