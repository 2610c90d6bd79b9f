"""TRANSFAC's format: lines with two-letter keys, a matrix under `P0`, and `//` after each entry."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from motifdask.core.errors import InputError
from motifdask.core.matrices import pattern
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt
from motifdask.formats.motifs.entries import Entry, attempt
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
from motifdask.formats.motifs.strays import note_consensus, refuse_matrix

_MARK = re.compile(
    r"^[^\S\n]*+(P[0O][^\S\n]+[A-Za-z]\s|(DE|XX|ID|NA)\b.*\n0?[01](\s+[\d.,eE+-]+){4}\s.*[A-Za-z]$)", re.MULTILINE
)
_NAMES = ("AC", "ID", "NA", "DE")
_HEADS = ("P0", "PO")


def recognises(text: str) -> bool:
    """Look for a `P0` line, or for the rows that STAMP writes without one."""
    return _MARK.search(text) is not None


def read(text: str, origin: str, first: int) -> Iterator[Entry]:
    """Read every entry. The last needs no `//`."""
    fields, lines, passed = dict[str, str](), list[tuple[str, str]](), list[str]()
    for number, line in enumerate([*text.split("\n"), "//"], first):
        key, *rest = line.split(None, 1) or [""]
        value, is_row = "".join(rest).strip(), key.isascii() and key.isdigit() and len(key) <= 6
        restarts = is_row and int(key) <= 1 and len(lines) > 1 and "next" in fields
        renames = key in _NAMES and key != "DE" and (key in fields or set(fields) == {"DE"})
        if lines and (restarts or renames or key in ("//", *_HEADS)):
            yield attempt(_motif, fields, lines)
            fields, lines = {"DE": fields["next"]} if "next" in fields and not renames else {}, []
        # Numbers after an entry's end, with no key above them, are another dialect's.
        own = key in _HEADS or (is_row and bool(lines or fields))
        passed.append("" if own else line)
        if key == "//":
            if name := fields.get("AC") or fields.get("ID"):
                yield InputError(f"{origin}: motif {excerpt(name)} has no matrix; is the file cut short?")
            fields = {}
        elif own:
            lines.append((f"{origin}, line {number}", line))
        elif key == "DE" and lines and "DE" in fields:
            fields["next"] = value  # STAMP's entries have only this line, and no end mark.
        elif key in _NAMES and value:
            fields.setdefault(key, value)
    refuse_matrix("\n".join(passed), origin, first, "TRANSFAC")
    note_consensus("\n".join(passed), origin)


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


def _motif(fields: dict[str, str], lines: list[tuple[str, str]]) -> Motif:
    """Read the `lines` of a matrix, each with its place."""
    order, rows, previous, rna = [0, 1, 2, 3], list[list[float]](), 0, False
    for place, line in lines:
        key, *rest = line.split(None, 1)
        words = cells("".join(rest))
        if key in _HEADS:
            letters = words[:4] if all(len(head) > 1 for head in words[4:]) else words  # SwissRegulon adds `cons inf`.
            order, rna = base_order(letters) or [], "U" in words or "u" in words
            if not order:
                raise InputError(f"{place}: not a DNA or RNA motif: its letters are {excerpt(' '.join(words))}")
            continue
        row = numbers(words[:4])
        if row is None or len(row) < 4 or numbers(words[4:5]):
            raise bad_row(place, line, "a position and four numbers")
        if int(key) not in ((previous + 1,) if rows else (0, 1)):
            raise InputError(f"{place}: position {int(key)} is out of order")
        rows.append([row[index] for index in order])
        previous = int(key)
    names = list(dict.fromkeys(" ".join(fields[key].split()) for key in _NAMES if fields.get(key))) or [""]
    motif = make_motif(names[0], rows, lines[0][0], "".join(names[1:2]))
    return replace(motif, rna=True, strands=1) if rna else motif
