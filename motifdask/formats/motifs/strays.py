"""Motifs of a dialect without marks, among the lines that a reader would pass over."""

import re

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt, line_at
from motifdask.formats.motifs.entries import warn

_ROW = r"""[ \t]*+(?:"?[A-Za-z]"?(?=[ \t:|\[=,;]))?(?:[ \t:|\[=,;"]*+[+-]?\.?\d[\d.eE+%-]*+){4,}+[ \t\],;"]*+[A-Z]?"""
_ROWS = re.compile(rf"(?m)^{_ROW}\n\s*+{_ROW}$")
_WORD = re.compile(r"(?m)^(?:(?![A-Z]{2}\s|ALPHABET|#)\S++[ \t]++)?(?=[A-Z]*[ACGTU]{2})[ACGTURYSWKMBDHVN]{5,}+$")


def check_rest(text: str, origin: str, first: int, dialect: str) -> None:
    """Refuse rows of numbers in `text`, which starts on line `first`. Outside a report, warn of consensuses too."""
    if found := _ROWS.search(text):
        raise InputError(
            f"{origin}, line {first + line_at(text, found.start()) - 1}: a matrix in another format starts here, "
            f"among {dialect} entries. Put a line '>NAME' above it"
        )
    if "-" * 20 not in text and "*" * 20 not in text:
        note_consensus(text, f"{origin}, after line {first}")


def note_consensus(text: str, place: str) -> None:
    """Warn if `text`, which is near `place`, has lines that could be meant as motifs."""
    if found := _WORD.findall(text):
        warn(
            f"{place}: {len(found):,} line(s) like a consensus, among matrices, left out (first: {excerpt(found[0])}). "
            "A consensus needs a file without matrices"
        )
