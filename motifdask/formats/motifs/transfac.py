"""TRANSFAC's format: lines with two-letter keys, a matrix under `P0`, and `//` after each entry."""

import re
from collections.abc import Iterator

from motifdask.formats.motifs.blocks import find_blocks
from motifdask.formats.motifs.entries import Entry, attempt, no_matrix, warn
from motifdask.formats.motifs.layout import motif_of

_MARK = re.compile(r"(?m)^[^\S\n]*+(P[0O][^\S\n]+[A-Za-z]\s|(DE|XX|ID|NA)\b.*\n0?[01](\s+[\d.,e-]+){4}\s.*[A-Za-z]$)")
_KEY = re.compile(r"(?!PO)[A-Z]{2}\b")
_FIELD = re.compile(r"(?m)^[^\S\n]*+(AC|ID|NA|DE)[^\S\n]++(\S.*)")
_PADDING = re.compile(r"(?m)^(?:XX|([ \t]*+\d.*\d)[ \t]++[A-Za-z]++)[ \t]*+$")
"""The lines between keys, and the consensus after a row."""


def recognises(text: str) -> bool:
    """Look for a `P0` line, or for the rows that STAMP writes without one."""
    return _MARK.search(text) is not None


def read(text: str, origin: str, first: int) -> Iterator[Entry]:
    """Read every entry. Where there is no `//`, a matrix has the names above it."""
    for entry in (entries := re.split(r"(?m)^(?=[^\S\n]*+//)", text)):
        blocks = find_blocks(_PADDING.sub(r"\1", entry), origin, first, _KEY)
        for block in blocks:
            if block is not blocks[0] and not block.head and not _names(block.titles)[0] and len(block.rows[0]) < 4:
                warn(f"{block.place}: these numbers after a matrix are no matrix, and were not used")
            else:
                yield attempt(motif_of, block, *_names([entry] if len(blocks) == 1 else block.titles), lambda: {True})
        if not blocks and re.search(r"(?m)^(AC|ID)\s", entry):
            yield no_matrix(f"{origin}, line {first}", _names([entry])[0], is_last=entry is entries[-1])
        first += entry.count("\n")


def _names(lines: list[str]) -> list[str]:
    """Give the name and the description."""
    fields = dict(reversed(_FIELD.findall("\n".join(lines))))
    names = dict.fromkeys(" ".join(fields[key].split()) for key in ("AC", "ID", "NA", "DE") if key in fields)
    return [*names, "", ""][:2]
