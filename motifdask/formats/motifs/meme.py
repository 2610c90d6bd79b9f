"""The MEME Suite's text formats: the minimal one, and the output of MEME, DREME and STREME."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.matrices import ASSUMED_SITES, UNIFORM, normalised
from motifdask.core.motif import Motif, spelled
from motifdask.files.text import excerpt
from motifdask.formats.motifs.entries import Entry, attempt, warn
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
from motifdask.formats.motifs.strays import note_consensus, refuse_matrix

_MARK = re.compile(r"^[^\S\n]*+(MEME version|letter-probability matrix|log-odds matrix)", re.MULTILINE | re.IGNORECASE)
_MOTIF = re.compile(r"^[^\S\n]*+MOTIF(?=\s)", re.MULTILINE)
_KINDS = ("letter-probability matrix", "log-odds matrix")
_LEARNT_FROM = "# motifdask learnt from"
_CUTOFFS = "# motifdask cut-offs"
"""Starts a line after the matrix, where other readers look only for a URL or the next motif."""


class _Head(NamedTuple):
    """What a file says of all motifs that follow."""

    background: Array | None = None
    rna: bool = False
    strands: int = 2


def recognises(text: str) -> bool:
    """Look for the version line or the head of a matrix."""
    return _MARK.search(text) is not None


def read(text: str, origin: str, first: int) -> Iterator[Entry]:
    """Read every motif. One that has only log-odds is converted with the file's background."""
    top, *entries = _MOTIF.split(text)
    if _KINDS[0] in top:
        raise InputError(f"{origin}: a matrix comes before the first MOTIF line")
    head, line = _head(top, origin, _Head()), first + top.count("\n")
    _check_rest(top, origin, first)
    for entry in entries:
        yield attempt(_motif, entry.split("\n"), origin, line, head)
        _check_rest(entry, origin, line)
        head, line = _head(entry, origin, head), line + entry.count("\n")  # Files may have been joined.


def write(motifs: Sequence[Motif]) -> Iterator[str]:
    """Yield the lines of a file in MEME's minimal format. Its one background is the mean of the motifs'."""
    background = np.mean([UNIFORM if one.background is None else one.background for one in motifs] or [UNIFORM], 0)
    forward = bool(motifs) and all(motif.strands == 1 for motif in motifs)
    bases = "ACGU" if forward and all(motif.rna for motif in motifs) else "ACGT"  # MEME's RNA has one strand.
    yield from ("MEME version 4", "", f"ALPHABET= {bases}", "", "strands: +" if forward else "strands: + -", "")
    yield "Background letter frequencies"
    yield " ".join(f"{base} {share:.4f}" for base, share in zip(bases, background, strict=True))
    for motif in motifs:
        yield ""
        yield f"MOTIF {word(motif.name)} {word(motif.description) or spelled(motif, motif.consensus)}"
        sites = max(round(motif.sites or ASSUMED_SITES), 1)
        yield f"letter-probability matrix: alength= 4 w= {motif.width} nsites= {sites} E= {_evalue(motif)}"
        digits = 6 if motif.cutoffs is None else 11  # Rounding must not carry a site across a cut-off.
        yield from (" " + " ".join(f"{share:.{digits}f}" for share in row) for row in motif.probabilities.tolist())
        if motif.cutoffs is not None:
            shares = ",".join(f"{share:.11f}" for share in (UNIFORM if motif.background is None else motif.background))
            best, further = (f"{bits:.7f}" for bits in motif.cutoffs)
            yield from ("", f"{_CUTOFFS} best={best} further={further} strands={motif.strands} background={shares}")
        if motif.learnt_from:
            yield from ("", f"{_LEARNT_FROM} {word(motif.learnt_from)}")


def _head(text: str, origin: str, before: _Head) -> _Head:
    """Take in what `text` says of the alphabet, the strands and the background."""
    head = _Head() if "MEME version" in text else before
    if alphabet := re.search(r'ALPHABET(?: ?= *([A-Za-z]+)| "([^"\n]*)"(.*))', text):
        if not (base_order(alphabet[1]) if alphabet[1] else re.search("[DR]NA", alphabet[0])):
            raise InputError(f"{origin}: not DNA or RNA motifs: the alphabet is {excerpt(alphabet[1] or alphabet[2])}")
        rna = "U" in alphabet[1].upper() if alphabet[1] else "RNA" in alphabet[0]
        head = head._replace(rna=rna, strands=1 if rna else head.strands)
    if re.search(r"(?m)^strands: *\+ *$", text):
        head = head._replace(strands=1)
    return head._replace(background=_background(text, head.background))


def _check_rest(text: str, origin: str, first: int) -> None:
    """Look for motifs of other dialects in `text`, apart from its own matrices and a report's list of sequences."""
    rest, own = [], False
    for line in text.partition("TRAINING SET")[0].split("\n"):
        start = line.lstrip()[:30].lower()
        own = start.startswith(_KINDS) or (own and (not start or start[0] in "#0123456789.+" or start[1:2].isdigit()))
        rest.append("" if own else line)
    refuse_matrix("\n".join(rest), origin, first, "MEME")
    if "-" * 20 not in text and "*" * 20 not in text:
        note_consensus("\n".join(rest[1:]), f"{origin}, after line {first}")


def _background(text: str, otherwise: Array | None) -> Array | None:
    found = re.search(r"Background letter frequencies.{0,300}\n\s*+" + r"([ACGTU])\s++(\S+)\s*+" * 4, text)
    if found is None or (order := base_order(found.groups()[::2])) is None:
        return otherwise
    return to_background(numbers([found.groups()[1::2][index] for index in order]))


def _motif(lines: list[str], origin: str, first: int, head: _Head) -> Motif:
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
        values = normalised(
            2 ** (values.clip(-5000, 5000) / 100) * (UNIFORM if head.background is None else head.background)
        )
    motif = make_motif(name, values, place, " ".join(others))
    motif = annotated(motif, details.get("nsites"), details.get("E"), head.background)
    source = next((line.removeprefix(_LEARNT_FROM).strip() for line in lines if line.startswith(_LEARNT_FROM)), None)
    motif = replace(motif, rna=head.rna, strands=head.strands, learnt_from=source)
    line = next((line for line in lines if line.startswith(_CUTOFFS)), None)
    return motif if line is None else _with_cutoffs(motif, line, place)


def _with_cutoffs(motif: Motif, line: str, place: str) -> Motif:
    found = re.fullmatch(rf"{_CUTOFFS} best=(\S+) further=(\S+) strands=([12]) background=(\S+)\s*", line)
    bits = found and numbers([found[1], found[2].replace("inf", "1e999")])
    background = to_background(numbers(found[4].split(","))) if found else None
    if not found or not bits or not math.isfinite(bits[0]) or background is None:
        warn(f"{place}: the cut-offs of motif {excerpt(motif.name)} are damaged, and were not read")
        return motif
    return replace(motif, cutoffs=(bits[0], bits[1]), strands=int(found[3]), background=background)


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
