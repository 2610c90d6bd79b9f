"""Motifs given as letters: an IUPAC consensus, or aligned sites as in JASPAR's `.sites` files."""

import re
from collections.abc import Sequence

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.matrices import IUPAC, normalised
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt
from motifdask.formats.motifs.matrix import check_width, warn
from motifdask.formats.sequences.letters import is_dna

_POSITION = r"\[[ACGTU]{1,4}\]|[ACGTURYSWKMBDHVNX]"
_CONSENSUS = re.compile(f"(?:{_POSITION})++", re.IGNORECASE | re.ASCII)
_SETS = {letter: bits for bits, letter in enumerate(IUPAC)} | {"U": 8, "X": 15}


def is_consensus(text: str) -> bool:
    """Tell a consensus typed in place of a file's name, such as TGASTCA or CAC[AG]TG, from a name such as `data`."""
    plain = text.isupper() or re.fullmatch("[ACGTUNacgtun]+", text) is not None
    return plain and len(text) >= 3 and _CONSENSUS.fullmatch(text) is not None


def from_consensus(consensus: str, place: str, name: str = "", description: str = "") -> Motif:
    """Give the allowed bases of each position equal shares."""
    parts = re.findall(_POSITION, consensus.upper())
    check_width(len(parts), name or consensus, place)
    sets = [sum({_SETS[letter] for letter in part.strip("[]")}) for part in parts]
    return Motif(name or consensus, _shares(np.array(sets)), None, description)


def from_sites(name: str, sites: Sequence[str], place: str, description: str = "") -> Motif:
    """Count aligned `sites`. An IUPAC letter is shared among its bases."""
    if len(set(map(len, sites))) != 1 or not is_dna("".join(sites)):
        raise InputError(f"{place}: motif {excerpt(name)} needs DNA sites that all have one length")
    check_width(len(sites[0]), name, place)
    sets = np.frombuffer("".join(sites).upper().translate(str.maketrans(_SETS)).encode(), np.uint8)
    tallies = np.array([np.bincount(column, minlength=16)[1:] for column in sets.reshape(len(sites), -1).T])
    return Motif(name, normalised(tallies @ _shares(np.arange(1, 16))), float(len(sites)), description)


def recognises(text: str) -> bool:
    """Tell whether every line, apart from headers and comments, is a word of DNA, perhaps after a name."""
    lines = (match[0] for match in re.finditer(r"(?m)^[^\S\n]*+[^\s>#;].*", text))
    verdicts = (len(words := line.split()) <= 2 and _CONSENSUS.fullmatch(words[-1]) is not None for line in lines)
    return next(verdicts, False) and all(verdicts)


def read(text: str, origin: str) -> list[Motif]:
    """Read words of one length without IUPAC letters as the sites of one motif, and others as a consensus each."""
    entries: list[tuple[list[str], str, int]] = []  # title, word, line
    title: list[str] | None = None
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith(">"):
            title = line[1:].split()
            entries.append((title, "", number))
        elif line and not line.startswith(("#", ";")):
            *label, letters = line.split()
            if title is None:
                entries.append((label, letters, number))
            elif len(entries[-1][1]) > 10 * MAX_WIDTH:
                raise InputError(f"{origin}, line {number}: a sequence, not a motif: the limit on width is {MAX_WIDTH}")
            else:
                entries[-1] = (title, entries[-1][1] + "".join(line.split()), entries[-1][2])
    words = [letters for _, letters, _ in entries]
    for _, letters, number in entries:
        if not _CONSENSUS.fullmatch(letters):
            raise InputError(f"{origin}, line {number}: expected a consensus or a site, found {excerpt(letters)}")
    # JASPAR writes the site in capitals and its flanks in small letters.
    cores = [letters.strip("acgtunx") for letters in words]
    sites = cores if all(map(str.isupper, cores)) and len(set(map(len, cores))) == 1 else words
    named = title is None and any(heading for heading, _, _ in entries)
    if len(sites) > 1 and not named and len(set(map(len, sites))) == 1 and re.fullmatch("(?i)[ACGTU]*", "".join(sites)):
        name, description = _shared_title([heading for heading, _, _ in entries])
        motif = from_sites(name, sites, origin, description)
        if not name:
            warn(f"{origin}: the {len(sites):,} sequences have one length and were read as the sites of one motif")
        return [motif]
    return [
        from_consensus(letters, f"{origin}, line {number}", "".join(heading[:1]), " ".join(heading[1:]))
        for heading, letters, number in entries
    ]


def _shared_title(titles: list[list[str]]) -> tuple[str, str]:
    name, description = ({"".join(title[k : k + 1]) for title in titles} for k in (0, 1))
    return (name.pop(), description.pop() if len(description) == 1 else "") if len(name) == 1 else ("", "")


def _shares(sets: Array) -> Array:
    return normalised((sets[:, None] >> np.arange(4)) & 1)
