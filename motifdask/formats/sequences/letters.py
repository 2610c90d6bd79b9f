"""The letters of a sequence: which are DNA, and what else people leave between them."""

import re
from collections import Counter
from collections.abc import Sequence

from motifdask.core.errors import InputError
from motifdask.core.wording import counted

_SURE = b"ACGTUNXacgtunx"
_AMBIGUOUS = b"RYSWKMBDHVryswkmbdhv"
_LETTERS = (_SURE + _AMBIGUOUS).decode()
_GAPS = "-.~\u2013"
_SPACES = " \t\n\v\f\x1a\u00a0\u2002\u2003\u2009\u200b\u2028\u202f\u3000\ufeff"
_NOT_DNA = f"[^{_LETTERS}{re.escape(_GAPS + _SPACES)}]"
# Comment lines, GenBank's closing line, and one position number at either end of a line.
_DECORATION = r"(?m)^[^\S\n]*(?:[;#].*|//[^\S\n]*$|\d+(?![\d.,]))|(?<=[^\S\n])\d+[^\S\n]*$"


class NotDnaError(Exception):
    """A character has no place in a sequence."""

    def __init__(self, line: int, cause: str) -> None:
        """Keep the `line` within the sequence's text, from 0, and the words for the user."""
        self.line, self.cause = line, cause


def is_dna(text: str) -> bool:
    """Tell whether `text` holds only letters of DNA or RNA, IUPAC codes included."""
    return text.isascii() and not text.encode().translate(None, _SURE + _AMBIGUOUS)


def is_rna(texts: Sequence[str]) -> bool:
    """Tell whether the sequences have U and no T."""
    return not any("T" in text or "t" in text for text in texts) and any("U" in text or "u" in text for text in texts)


def is_mostly_bases(text: str) -> bool:
    """Tell whether nine letters in ten are A, C, G, T, U or N, as in sequences and not in words."""
    return len(text.encode().translate(None, _SURE)) <= 0.1 * len(text)


def clean(body: str, tally: Counter[str]) -> str:
    """Give the letters in the lines of one sequence, and count its gaps in `tally`. Raises NotDnaError."""
    if is_dna(text := body.replace("\n", "")):
        return text
    if any(mark in body for mark in ";#/0123456789"):
        body = re.sub(_DECORATION, "", body)
    if bad := re.search(_NOT_DNA, body):
        line = body.count("\n", 0, bad.start())
        raise NotDnaError(line, f"{bad[0]!r} is not a DNA letter{_hint(body, bad[0])}")
    if gaps := sum(map(body.count, _GAPS)):
        tally["gaps"] += gaps
    for mark in _GAPS + _SPACES:
        body = body.replace(mark, "")
    return body


def review(texts: Sequence[str], name: str, tally: Counter[str]) -> list[str]:
    """Refuse protein that happens to use only IUPAC letters. Give notes on what was changed in cleaned `texts`."""
    letters = "".join(texts).encode()
    notes = [f"{counted(tally['gaps'], 'gap')} removed: positions count bases only"] if tally["gaps"] else []
    if ambiguous := len(letters.translate(None, _SURE)):
        if ambiguous > 0.5 * len(letters):
            raise InputError(f"{name}: most letters are not A, C, G or T; this looks like protein")
        notes.append(f"{counted(ambiguous, 'IUPAC ambiguity letter')} treated as N")
    return notes


def _hint(body: str, bad: str) -> str:
    sample = body[:2000].upper()
    if sum(map(sample.count, "EFILPQ")) > 0.1 * len(sample) and sample.count(" ") < 0.12 * len(sample):
        return "; this looks like protein"
    if bad in "[|0123456789" and len(re.findall(r"\d+", sample)) >= 4 and sum(map(sample.count, "ACGT")) <= 4:
        return "; this looks like a motif matrix, not a sequence"
    return "; a header must start a line" if bad == ">" else ""
