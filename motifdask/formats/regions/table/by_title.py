"""The columns that a header names."""

from motifdask.formats.regions.table import cells
from motifdask.formats.regions.table.columns import (
    Columns,
    Strength,
    Summit,
    has_blocks,
    holds,
    summit_in,
    titled,
    values,
)
from motifdask.formats.regions.table.lines import Table

_NAME = "name|id|(peak|region|interval)(name|id)|(peakid|name)cmd.*|region"
_STRAND = "(peak|chrom|region)?strand|orientation"
_SUMMIT = "(abs|rel|peak)?summit(pos|position|offset)?|peak(pos|offset)?|pointsource|offset"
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
    for index in titled(table, _SUMMIT):
        if columns.summit is None and index not in names:
            # MACS 1.4, which has a column of tags, counts the summit from 1.
            columns.summit = summit_in(table, index, columns.base, "ordinal" if "tags" in table.header else "offset")
            if columns.summit is None:
                columns.notes.append(f"column {index + 1} was not taken for a summit: it points outside the peaks")
    columns.blocks = next((index for index in titled(table, "blockcount") if has_blocks(table, index)), None)
