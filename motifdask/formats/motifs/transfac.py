"""TRANSFAC's format: lines with two-letter keys, a matrix under `P0`, and `//` after each entry."""

import re
from collections.abc import Iterator, Sequence

from motifdask.core.errors import InputError
from motifdask.core.matrices import pattern
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt
from motifdask.formats.motifs.matrix import (
    bad_row,
    base_order,
    cells,
    make_motif,
    numbers,
    phrase,
    spelled_counts,
    word,
)

_MARK = re.compile(r"^[^\S\n]*+(P[0O][^\S\n]+[A-Za-z]\s|(DE|XX|ID|NA)\b.*\n0?[01][^\S\n].*[A-Za-z]$)", re.MULTILINE)
_NAMES = ("AC", "ID", "NA", "DE")


def recognises(text: str) -> bool:
    """Look for a `P0` line, or for the rows that STAMP writes without one."""
    return _MARK.search(text) is not None


def read(text: str, origin: str) -> list[Motif]:
    """Read every entry that has a matrix. The last needs no `//`."""
    motifs, rows, fields = [], list[list[float]](), dict[str, str]()
    order, place, previous = [0, 1, 2, 3], "", 0
    for number, line in enumerate([*text.split("\n"), "//"], 1):
        key, *rest = line.split(None, 1) or [""]
        value, here = "".join(rest).strip(), f"{origin}, line {number}"
        if place and (key in ("//", "P0", "PO") or (key in _NAMES and key in fields and rows and key != "DE")):
            motifs.append(_motif(fields, rows, place))
            rows, fields, place = [], {}, ""
        if key == "//":
            if name := fields.get("AC") or fields.get("ID"):
                raise InputError(f"{origin}: motif {excerpt(name)} has no matrix; is the file cut short?")
            fields = {}
        elif key in ("P0", "PO"):
            order, place = base_order(value.split()) or [], here
            if not order:
                raise InputError(f"{here}: not a DNA or RNA motif: its letters are {excerpt(value)}")
        elif re.fullmatch(r"[0-9]{1,6}", key):
            words = cells(value)
            row = numbers(words[:4])
            if row is None or len(row) < 4 or numbers(words[4:5]):
                raise bad_row(here, line, "a position and four numbers")
            if rows and int(key) <= 1 <= previous and fields.get("next"):
                motifs.append(_motif(fields, rows, place))
                rows, fields, place = [], {"DE": fields["next"]}, ""
            if int(key) not in ((previous + 1,) if rows else (0, 1)):
                raise InputError(f"{here}: position {int(key)} is out of order")
            rows.append([row[index] for index in order])
            place, previous = place or here, int(key)
        elif key == "DE" and rows and "DE" in fields:
            fields["next"] = value  # STAMP's entries have only this line, and no end mark.
        elif key in _NAMES and value:
            fields.setdefault(key, value)
    return motifs


def write(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield the lines of a file."""
    for motif in motifs:
        name = word(motif.name)
        yield from (f"AC  {name}", "XX", f"ID  {name}", "XX")
        if description := phrase(motif.description):
            yield from (f"NA  {description}", "XX")
        counts = spelled_counts(motif)
        size = max(5, *(len(count) for row in counts for count in row))
        yield "P0" + "".join(f"  {base:>{size}}" for base in "ACGT")
        for position, (row, letter) in enumerate(zip(counts, pattern(motif.probabilities), strict=True), 1):
            yield f"{position:02d}" + "".join(f"  {count:>{size}}" for count in row) + f"  {letter}"
        yield from ("XX", "//")


def _motif(fields: dict[str, str], rows: list[list[float]], place: str) -> Motif:
    names = list(dict.fromkeys(" ".join(fields[key].split()) for key in _NAMES if fields.get(key))) or [""]
    return make_motif(names[0], rows, place, "".join(names[1:2]))
