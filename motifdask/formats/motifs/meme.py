"""The MEME Suite's text formats: the minimal one, and the output of MEME, DREME and STREME."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from motifdask.core.errors import InputError
from motifdask.core.matrices import ASSUMED_SITES, UNIFORM
from motifdask.core.motif import Motif, spelled
from motifdask.files.text import excerpt, line_at
from motifdask.formats.motifs.blocks import find_blocks
from motifdask.formats.motifs.cells import bases_in, by_base, numbers, stated_order
from motifdask.formats.motifs.entries import Entry, attempt, no_matrix, warn
from motifdask.formats.motifs.layout import read_block
from motifdask.formats.motifs.matrix import annotated, as_rna, make_motif, to_background
from motifdask.formats.motifs.strays import check_rest
from motifdask.formats.motifs.writers import word

_MARK = re.compile(r"(?im)^[^\S\n]*+(MEME version|letter-probability matrix|log-odds matrix)")
_MOTIF = re.compile(r"(?m)^[^\S\n]*+MOTIF(?=\s)")
_MATRIX = re.compile(
    r"(?im)^[^\S\n]*+(letter-probability|log-odds) matrix(.*)"
    r"((?:\n\s*+(?:[\"+\u2212-]?[\d.#]|-?(?:nan?|inf)\b|\S+(?:[ \t]+[\d.]+){3}$).*)*+)"
)
"""The kind of a matrix, its details, and its rows with the comments among them."""
_LONGEST = 1_000_000
"""Characters of a matrix that are read. One that has more is far too wide."""
_LEARNT_FROM = "# motifdask learnt from"
_CUTOFFS = "# motifdask cut-offs"
"""Starts a line after the matrix, where other readers look only for a URL or the next motif."""


def recognises(text: str) -> bool:
    """Look for the version line or the head of a matrix."""
    return _MARK.search(text) is not None


def read(text: str, origin: str, first: int) -> Iterator[Entry]:
    """Read every motif. One that has only log-odds is converted with the file's background."""
    head: dict[str, Any] = {}
    for k, entry in enumerate(entries := _MOTIF.split(text)):
        if k:
            yield attempt(_motif, entry, origin, first, head, k + 1 == len(entries))
        elif _MATRIX.search(entry):
            raise InputError(f"{origin}: a matrix comes before the first MOTIF line")
        rest = _MATRIX.sub(lambda matrix: "\n" * matrix[0].count("\n"), entry)
        check_rest(("#" if k else "") + rest.partition("TRAINING SET")[0], origin, first, "MEME")
        head, first = _head(rest, origin, head), first + entry.count("\n")  # Files may have been joined.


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


def _head(text: str, origin: str, before: dict[str, Any]) -> dict[str, Any]:
    """Take in what `text` says of all motifs that follow: the alphabet, the strands and the background."""
    head = {} if "MEME version" in text else dict(before)
    if alphabet := re.search(r'ALPHABET(?: ?= *([A-Za-z]+)| "([^"\n]*)"(.*))', text):
        if not (bases_in(alphabet[1]) if alphabet[1] else re.search("[DR]NA", alphabet[0])):
            raise InputError(f"{origin}: not DNA or RNA motifs: the alphabet is {excerpt(alphabet[1] or alphabet[2])}")
        head["bases"] = (alphabet[1] or ("ACGU" if "RNA" in alphabet[0] else "ACGT")).upper()
    if re.search(r"(?m)^strands: *\+ *$", text):
        head["strands"] = 1
    found = re.search(r"Background letter frequencies.{0,300}\n\s*+" + r"([ACGTU])\s++(\S+)\s*+" * 4, text)
    if found:
        head["background"] = to_background(by_base(dict(zip(found.groups()[::2], found.groups()[1::2], strict=True))))
    return head


def _motif(text: str, origin: str, first: int, head: dict[str, Any], is_last: bool) -> Motif:
    """Read the `text` from just after the word MOTIF, which is on line `first`."""
    name, *others = re.split(r"\swidth ?=|\n", text, maxsplit=1)[0].split() or [""]
    matrices = sorted(_MATRIX.finditer(text, 1), key=lambda found: found[1].lower())
    if not matrices:
        raise no_matrix(f"{origin}, line {first}", name, is_last=is_last)
    lines = [first + line_at(text, found.start()) - 1 for found in matrices[:2]]
    if len(matrices) > 1 and matrices[0][1] == matrices[1][1]:
        raise InputError(f"{origin}, line {lines[1]}: a second matrix without a MOTIF line of its own")
    (kind, title, body), place = matrices[0].groups(), f"{origin}, line {lines[0]}"
    details = dict(re.findall(r"\b(\w++) ?=\s*+([^\s,;]+)", title))
    bases, background = stated_order(body[:200]) or head.get("bases", "ACGT"), head.get("background")
    if bases.replace("U", "T") != "ACGT":
        warn(f"{place}: the columns were taken in the order {bases}, as the file says. MEME's own is ACGT")
    values, _ = read_block(find_blocks(f">\n{' '.join(bases)}{body[:_LONGEST]}", origin, lines[0] - 1)[0])
    if numbers([width := details.get("w") or str(len(re.findall(r"\n\s*+[^#]", body)))]) != [len(values)]:
        raise InputError(f"{place}: motif {excerpt(name)} should have {excerpt(width)} rows, but has {len(values)}")
    hundredths = kind.lower() == "log-odds" and np.abs(values).max(initial=0) > 30  # MEME's own are in these.
    motif = make_motif(name, values / 100 if hundredths else values, place, " ".join(others), background)
    motif = annotated(as_rna(motif, "U" in bases), details.get("nsites"), details.get("E"), background)
    source, cutoffs = (re.search(rf"\n{start}(.*)", text) for start in (_LEARNT_FROM, _CUTOFFS))
    motif = replace(motif, strands=head.get("strands", motif.strands), learnt_from=source and source[1].strip())
    return _with_cutoffs(motif, cutoffs[1], place) if cutoffs else motif


def _with_cutoffs(motif: Motif, line: str, place: str) -> Motif:
    found = re.fullmatch(r" best=(\S+) further=(\S+) strands=([12]) background=(\S+)\s*", line)
    bits = found and numbers([found[1], found[2].replace("inf", "1e999")])
    background = to_background(numbers(found[4].split(","))) if found else None
    if not found or not bits or not math.isfinite(bits[0]) or background is None:
        warn(f"{place}: the cut-offs of motif {excerpt(motif.name)} are damaged, and were not read")
        return motif
    return replace(motif, cutoffs=(bits[0], bits[1]), strands=int(found[3]), background=background)


def _evalue(motif: Motif) -> str:
    if motif.log10_evalue is None or not math.isfinite(motif.log10_evalue):
        return "0"
    exponent = math.floor(motif.log10_evalue + 0.0022)  # so that 9.95 and more become 1.0
    return f"{10 ** (motif.log10_evalue - exponent):.1f}e{exponent:+04d}"
