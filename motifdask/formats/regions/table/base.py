"""Whether the starts of a table count from 0 or from 1."""

import re

from motifdask.formats.regions.table.columns import (
    base_by_width,
    cell_of,
    is_strand,
    is_untitled,
    spans,
    titled,
    values,
)
from motifdask.formats.regions.table.lines import Table
from motifdask.formats.regions.table.rows import AFTER_NAME, BED, columns_at

_WIDTH = "width|length|size|(peak|region)(width|length|size)"
_FROM_ZERO = {"chromstart", "txstart", "genostart"}
_FROM_ONE = {"seqnames", "space", "conc", "chromosomename", "chromosomescaffoldname", "motifaltid"}
_FROM_ONE |= {"normalizedtagcount", "findpeaksscore", "focusratio", "focusratioregionsize"}
"""Titles of GRanges and IRanges, DiffBind, BioMart, FIMO and HOMER."""
_HOMER = ["peakid", "chr", "start", "end", "strand"]
_ROUND = 10
_SAID = re.compile(r"(?i)(?<!from )\b(0|1|zero|one)[- _]?(?:based|indexed)(?! (?:end|stop))")


def base_of(table: Table, is_named_bed: bool, above: str) -> tuple[int, str]:
    """Give the base and, if the file leaves room for doubt, the grounds on which it was taken.

    `above` are the captions and comments before the table.
    """
    if said := re.search("([01])based", cell_of(table.header, columns_at(table.where)[-2:][0])):
        return int(said[1]), ""
    for index in titled(table, _WIDTH):
        if (base := base_by_width(table, index)) is not None:
            return base, ""
    rows, where, header = spans(table), table.where, table.header
    has_zero = any(start == 0 for _, start, _ in rows)
    if (said := _SAID.search(above)) and not has_zero:
        return int(said[1].lower() in ("1", "one")), f"since a line above the table says {said[0]!r}"
    if (not rows if isinstance(where, int) else where[1] == where[2]) and not has_zero:
        return 1, "as single positions usually are"
    if isinstance(where, int):
        if has_zero:
            return 0, ""
        if all((stop - start) % _ROUND == 0 for _, start, stop in rows):
            return 0, "since that makes every length a round number"
        return 1, "as genome browsers write chr:start-end"
    if header and header[where[1]] in _FROM_ZERO:
        return 0, ""
    if is_untitled(table, where[2] + 1) and base_by_width(table, where[2] + 1) == 1:
        return 1, f"since column {where[2] + 2} is then the width"
    if is_homer(table):
        return 1, ""  # HOMER lets a peak start before its contig.
    if has_zero:
        return 0, ""
    is_saf = where == AFTER_NAME and header[:1] == ["geneid"]
    if _FROM_ONE.intersection(header) or is_saf:
        return 1, ""
    if header and (header[where[1]].endswith("bp") or "abssummit" in header):
        return 1, "as in the tables of BioMart and MACS, which have such titles"
    if is_named_bed and (where == BED or header):
        return 0, ""
    if where == AFTER_NAME and header[1:5] == _HOMER[1:] and header[0] in ("id", "name", "peak", "peakname"):
        return 1, "as in HOMER's peak files, which have these columns"
    if not is_untitled(table, where[1]):
        return 0, "as in BED"
    if where == AFTER_NAME:
        if (is_strand(table, 4) or values(table, 4) <= {"0", "1"}) and not is_strand(table, 6):
            return 1, "as in HOMER's peak files, which also start with a name"
        return 0, "as in BED, after a first column of names"
    return 0, ""


def is_homer(table: Table) -> bool:
    """Recognise the header of findPeaks, mergePeaks and annotatePeaks, which has its command after the first title."""
    if isinstance(table.where, int) or not (table.header and table.where[0]):
        return False
    titles = table.header[table.where[0] - 1 :]
    return (
        re.match("x?(cmd|namecmd|peakidcmd)", titles[0]) is not None or [titles[0].lstrip("x"), *titles[1:5]] == _HOMER
    )
