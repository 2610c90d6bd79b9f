"""Strands, and places that are written in one piece, such as chr1:101-400(-), in cells and in FASTA headers."""

import re
from typing import NamedTuple

from motifdask.formats.tabular import whole_number

SIGNS = {"+": "+", "-": "-", "\u2212": "-", "\u2013": "-"}
STRAND_WORDS = {
    word: strand
    for strand, words in (
        ("+", "1 +1 plus forward fwd f d pos positive watson w"),
        ("-", "-1 minus reverse rev r rc neg negative crick c"),
    )
    for word in words.split()
}
_STRANDS = SIGNS | STRAND_WORDS | dict.fromkeys(("", ".", "*"), "+")
_NUMBER = r"([0-9]{1,3}(?:,[0-9]{3}){1,4}|[0-9]{1,15}|[0-9](?:\.[0-9]{1,9})?e\+0[5-9])"
_SPAN = rf"{_NUMBER} ?(?:[-\u2013_:]|\.\.) ?{_NUMBER}"
_STRAND = (
    r"(?:[:_|/]?|\s*[|;,]?\s*)[(\[]?"
    r"((?<!\s)[-+\u2212.*]|[-+\u2212](?=\s*(?:$|[|;,]))|(?<=[:|(\[])[-+]?1|(?<=:)[DFR]"
    r"|(?i:plus|minus|forward|reverse|fwd|rev|rc)(?! [a-z])|(?<=\()(?=\)))[)\]]?(?![\w.])"
)
"""What is surely a strand if it follows the coordinates. A dash or "reverse" before further words may be prose."""
_CELLS = (
    re.compile(rf"([^\s,;]+?): ?{_SPAN}(?:{_STRAND})?"),
    re.compile(rf"([^\s,;]+)[-_.]{_NUMBER}[-_.]{_NUMBER}(?:{_STRAND})?"),  # Signac, and R's mended names
    re.compile(rf"([^\s,;:]+):{_NUMBER}()(?:{_STRAND})?"),  # one position
)
_USUAL = re.compile(r"([A-Za-z0-9.]+):([0-9]{1,12})-([0-9]{1,12})(?:\(([-+])\))?")  # A file may have millions.
_IN_HEADER = re.compile(rf"(?=(: ?|:c|:complement\(|[-_]){_SPAN}(?![0-9])\)?(.*))")
_FOLLOWING = re.compile(_STRAND)
_NAMED = re.compile(r"(?i)(?<![a-z])(?:strand\s*[=:]\s*([-+\u2212.*]?\w*)|(minus|plus|reverse|forward)[ _-]strand)")
_TURNED = re.compile(r"(?i)/rc\b|rev(erse)?[ _-]?comp")
_MAY_BE_MINUS = re.compile(
    r"(?<![^\W_])(?:[-\u2212\u2013]1?|R|(?i:minus|rev|reversed?|rc|neg|negative|crick|antisense|complement))(?![^\W_])"
    r"|^-1?\b|^\W[cr]\b|(?i:strand|orientation)\W+[-02]"
)
_WHOLE_CONTIG = re.compile(r"\S+ dna(?:_[rs]m)?:\S+ \S+:([0-9]+):([0-9]+):1\b")
HAS_COORDINATES = re.compile(r"\S:c?[0-9,]+(?:-|\.\.)[0-9]|:[0-9]+:[0-9]+:-?1\b")
_LONGEST = 1000


class Place(NamedTuple):
    """A region that is written in one cell, with its numbers as they stand there."""

    contig: str
    start: int
    stop: int | None
    strand: str


def place(cell: str) -> Place | None:
    """Read chr1:101-400, chr1:101-400:-, chr1_101_400, chr1:101 and the like."""
    for pattern in _CELLS if len(cell) <= _LONGEST // 3 else ():
        if (found := pattern.fullmatch(cell)) and (start := whole_number(found[2])) is not None:
            return Place(found[1], start, whole_number(found[3]), _STRANDS[(found[4] or "").lower()])
    return None


def place_in(header: str, length: int) -> tuple[str, int, str] | None:
    """Give the contig, 0-based start and strand in the header of a sequence of this `length`, if they are clear.

    The length tells whether the start counts from 0, as bedtools writes it, or from 1, as the others do.
    A whole contig goes by the first word of its header, as it does in samtools.
    """
    if (usual := _USUAL.fullmatch(header)) and 0 <= int(usual[3]) - length in (int(usual[2]), int(usual[2]) - 1):
        return usual[1], int(usual[3]) - length, usual[4] or "+"
    name, fitting = header.partition(" ")[0], dict[tuple[str, int], str | None]()
    # Ensembl gives the part of Y that is not masked, and the whole of it follows.
    if (whole := _WHOLE_CONTIG.match(header)) and int(whole[2][:15]) <= length:
        return name, 0, "+"
    for found in _IN_HEADER.finditer(header[:_LONGEST]):
        mark, before, after = found[1], header[: found.start()], found[4]
        start, stop = (whole_number(found[k]) or 0 for k in ((3, 2) if mark == ":c" else (2, 3)))
        if stop >= length and stop - length in (start, start - 1) and (contig := _contig(before, found)):
            strand = "-" if mark.startswith(":c") else _strand(before.rpartition("::")[2], after)
            if before.endswith((f"::{contig}", f"range={contig}")):  # What bedtools and UCSC put before it is a name.
                fitting.clear()
            fitting[contig, stop - length] = strand
    if len(fitting) != 1 or None in fitting.values():
        return None
    (contig, start), strand = fitting.popitem()
    is_whole = (start, strand) == (0, "+") and name.lower().removeprefix("chr") == contig.lower().removeprefix("chr")
    return name if is_whole else contig, start, strand or "+"


def _contig(before: str, span: re.Match[str]) -> str | None:
    """Give the contig that ends the text `before` two numbers, unless they could well be something else."""
    word = re.split(r"[\s:|=;,(\[]", before.removesuffix("|"))[-1]
    if not span[1].startswith(":"):  # seqkit ends with a strand, and Galaxy starts with the assembly.
        own = re.search(r"(?:^|_)(chr.+)", word)
        return own[1] if own else word if re.match(r":[-+.](\s|$)", span[4]) else None
    # Illumina's names are numbers between colons, and a place within a place is none in the genome.
    is_name = span.string[span.end(2)] == ":" and not (word.lower().startswith("chr") or _FOLLOWING.match(span[4]))
    is_part = before.endswith(f":{word}") and re.fullmatch(r"0\d+|\d+[-_]\d+|\W*", word)
    return None if is_name or is_part else word.removesuffix("_sliding")  # seqkit's windows


def _strand(before: str, after: str) -> str | None:
    """Give the strand that a header states around its coordinates, plus if it has none, and None if it is in doubt."""
    rest, following = f"{after} {before}", _FOLLOWING.match(after)
    words = [*map("".join, _NAMED.findall(rest)), *(following.groups() if following else ())]
    stated = {_STRANDS.get(word.lower()) for word in words} | ({"-"} if _TURNED.search(after) else set())
    if stated:
        return stated.pop() if len(stated) == 1 else None
    return None if _MAY_BE_MINUS.search(rest) else "+"
