"""The MEME Suite's text formats: the minimal one, and the output of MEME, DREME and STREME."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.matrices import ASSUMED_SITES, UNIFORM, normalised
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt
from motifdask.formats.motifs.matrix import (
    annotated,
    bad_row,
    base_order,
    cells,
    check_width,
    is_numeric,
    make_motif,
    numbers,
    to_background,
    word,
)

_MARK = re.compile(r"^[^\S\n]*+(MEME version|letter-probability matrix|log-odds matrix)", re.MULTILINE | re.IGNORECASE)
_MOTIF = re.compile(r"^[^\S\n]*+MOTIF(?=\s)", re.MULTILINE)
_KINDS = ("letter-probability matrix", "log-odds matrix")


def recognises(text: str) -> bool:
    """Look for the version line or the head of a matrix."""
    return _MARK.search(text) is not None


def read(text: str, origin: str) -> list[Motif]:
    """Read every motif. One that has only log-odds is converted with the file's background."""
    head, *entries = _MOTIF.split(text)
    alphabet = re.search(r'ALPHABET(?: ?= *([A-Za-z]+)| "([^"\n]*)"(.*))', head)
    if alphabet and not (base_order(alphabet[1]) if alphabet[1] else re.search("[DR]NA", alphabet[0])):
        raise InputError(f"{origin}: not DNA or RNA motifs: the alphabet is {excerpt(alphabet[1] or alphabet[2])}")
    if _KINDS[0] in head:
        raise InputError(f"{origin}: a matrix comes before the first MOTIF line")
    motifs, line, background = [], head.count("\n") + 1, _background(head, None)
    for entry in entries:
        motifs.append(_motif(entry.split("\n"), origin, line, background))
        line, background = line + entry.count("\n"), _background(entry, background)  # Files may have been joined.
    return motifs


def write(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield the lines of a file in MEME's minimal format. Its one background is the mean of the motifs'."""
    background = np.mean([UNIFORM if one.background is None else one.background for one in motifs] or [UNIFORM], 0)
    yield from ("MEME version 4", "", "ALPHABET= ACGT", "", "strands: + -", "", "Background letter frequencies")
    yield " ".join(f"{base} {share:.4f}" for base, share in zip("ACGT", background, strict=True))
    for motif in motifs:
        yield ""
        yield f"MOTIF {word(motif.name)} {word(motif.description) or motif.consensus}"
        sites = max(round(motif.sites or ASSUMED_SITES), 1)
        yield f"letter-probability matrix: alength= 4 w= {motif.width} nsites= {sites} E= {_evalue(motif)}"
        yield from (" " + " ".join(f"{share:.6f}" for share in row) for row in motif.probabilities.tolist())


def _background(text: str, otherwise: Array | None) -> Array | None:
    found = re.search(r"Background letter frequencies.{0,300}\n\s*+" + r"([ACGTU])\s++(\S+)\s*+" * 4, text)
    if found is None or (order := base_order(found.groups()[::2])) is None:
        return otherwise
    return to_background(numbers([found.groups()[1::2][index] for index in order]))


def _motif(lines: list[str], origin: str, first: int, background: Array | None) -> Motif:
    """Read the `lines` from just after the word MOTIF, which is on line `first`."""
    name, *others = re.split(r"\swidth ?=", lines[0])[0].split() or [""]
    heads = [
        (n, kind) for kind in _KINDS for n, line in enumerate(lines[1:], 1) if line.lstrip().lower().startswith(kind)
    ]
    if not heads:
        raise InputError(f"{origin}, line {first}: motif {excerpt(name)} has no matrix; is the file cut short?")
    start, kind = heads[0]
    place = f"{origin}, line {first + start}"
    if len(heads) > 1 and heads[1][1] == kind:
        raise InputError(f"{origin}, line {first + heads[1][0]}: a second matrix without a MOTIF line of its own")
    details = dict(re.findall(r"\b(\w++) ?=\s*+([^\s,;]+)", lines[start]))
    if details.get("alength", "4") != "4":
        raise InputError(f"{place}: not a DNA or RNA motif: it has {excerpt(details['alength'])} letters")
    rows = _rows(lines[start + 1 :], origin, first + start + 1)
    if "w" in details and numbers([details["w"]]) != [len(rows)]:
        raise InputError(
            f"{place}: motif {excerpt(name)} should have {excerpt(details['w'])} rows, but has {len(rows)}"
        )
    check_width(len(rows), name, place)
    values = np.array(rows)
    if kind != _KINDS[0]:  # These are hundredths of bits.
        values = normalised(2 ** (values.clip(-5000, 5000) / 100) * (UNIFORM if background is None else background))
    motif = make_motif(name, values, place, " ".join(others))
    return annotated(motif, details.get("nsites"), details.get("E"), background)


def _rows(lines: list[str], origin: str, first: int) -> list[list[float]]:
    rows = []
    for number, line in enumerate(lines, first):
        if not (words := cells(line)) or words[0].startswith("#"):
            continue
        if (row := numbers(words)) and len(row) == 4:
            rows.append(row)
        elif is_numeric(words[0]) or (len(words) == 4 and sum(map(is_numeric, words)) > 1):
            raise bad_row(f"{origin}, line {number}", line, "four numbers")
        else:
            break
    return rows


def _evalue(motif: Motif) -> str:
    if motif.log10_evalue is None or not math.isfinite(motif.log10_evalue):
        return "0"
    exponent = math.floor(motif.log10_evalue + 0.0022)  # so that 9.95 and more become 1.0
    return f"{10 ** (motif.log10_evalue - exponent):.1f}e{exponent:+04d}"
