"""AlignACE's output: the aligned sites of each motif."""

import re
from collections.abc import Iterator

from motifdask.formats.motifs.entries import Entry, attempt
from motifdask.formats.motifs.strays import check_rest
from motifdask.formats.motifs.words import from_sites


def recognises(text: str) -> bool:
    """Look for the program's name or its score line."""
    return text.lstrip().startswith("AlignACE") or "\nAlignACE" in text or "\nMAP Score:" in text


def read(text: str, origin: str, first: int) -> Iterator[Entry]:
    """Count the sites of each motif."""
    head, *entries = re.split(r"(?m)^Motif (?=\d)", text)
    check_rest(text, origin, first, "AlignACE")
    first += head.count("\n")
    for entry in entries:
        sites = re.findall(r"(?m)^([A-Za-z]+)[^\S\n]+\d+[^\S\n]+\d+[^\S\n]+[01][^\S\n]*$", entry)
        yield attempt(from_sites, f"Motif_{entry.split()[0]}", sites, f"{origin}, line {first}")
        first += entry.count("\n")
