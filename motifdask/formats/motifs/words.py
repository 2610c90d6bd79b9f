"""Motifs given as letters: an IUPAC consensus, or aligned sites as in JASPAR's `.sites` files."""

import re
from collections.abc import Sequence

import numpy as np

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_WIDTH
from motifdask.core.matrices import IUPAC, normalised
from motifdask.core.motif import Motif
from motifdask.files.text import excerpt, line_at
from motifdask.formats.motifs.entries import HOPELESS, Entry, OddMatrixError, attempt, warn
from motifdask.formats.motifs.matrix import as_rna, check_spacers, check_width
from motifdask.formats.sequences.letters import is_dna, is_rna

_POSITION = r"\[[ACGTU]{1,4}\]|[ACGTURYSWKMBDHVNX]"
_COUNTED = rf"({_POSITION})(?:[{{(](\d{{1,9}})(?:[,-](\d{{1,9}}))?[}})])?"
_CONSENSUS = re.compile(f"(?:{_COUNTED})++", re.IGNORECASE | re.ASCII)
_LINE = re.compile(r"(?m)^[^\S\n]*+[^\s>#;].*")
_SEPARATOR = re.compile(r'[,;](?!\d{1,9}[})])|"')
_HEADER = re.compile(r"(?im)\A\s*+[\w \t]{1,30}[ \t](?:consensus|iupac|motif|pattern|sequence|site|[DR]NA)[ \t]*+$")
_ALIKE, _ALIKE_IF_NUMBERED = 0.45, 0.3
"""The share of positions at which two aligned sites agree, at least. Unrelated words agree at 0.25."""
_SETS = {letter: bits for bits, letter in enumerate(IUPAC)} | {"U": 8, "X": 15}
_SHARES = normalised((np.arange(1, 16)[:, None] >> np.arange(4)) & 1)  # of the bases in each set but the empty one


def is_consensus(text: str) -> bool:
    """Tell a consensus typed in place of a file's name, such as TGASTCA or CAC[AG]TG, from a name such as `data`."""
    plain = text.isupper() or re.fullmatch(r"[ACGTUNacgtun{}\d,-]+", text) is not None
    return plain and len(text) >= 3 and _CONSENSUS.fullmatch(text) is not None


def from_consensus(consensus: str, place: str, name: str = "", description: str = "") -> Motif:
    """Give the allowed bases of each position equal shares. A count repeats a position, and N may have a range."""
    name, sets, spacers = name or consensus, list[int](), dict[int, int]()
    for part, least, most in map(re.Match.groups, re.finditer(_COUNTED, consensus.upper())):
        bases, count = sum({_SETS[letter] for letter in part.strip("[]")}), int(least or 1)
        more = int(most or count) - count
        if more < 0 or (more and bases != _SETS["N"]):
            raise OddMatrixError(f"{place}: in {excerpt(consensus)} only N may have a range, and from less to more")
        if len(sets) + count > MAX_WIDTH:
            check_width(max(len(sets) + count, len(re.findall(_POSITION, consensus.upper()))), name, place)
        sets += [bases] * count
        if more:
            end = max(spacers, default=0)
            # Ranges with nothing but N between them are one spacer.
            joined = spacers.pop(end) if spacers and set(sets[end:]) <= {bases} else 0
            spacers[len(sets)] = joined + more
    check_width(len(sets), name, place)
    motif = Motif(name, _SHARES[np.array(sets) - 1], None, description, spacers=tuple(spacers.items()))
    check_spacers(motif, place)
    return as_rna(motif, is_rna([consensus]))


def from_sites(name: str, sites: Sequence[str], place: str, description: str = "") -> Motif:
    """Count aligned `sites`. An IUPAC letter is shared among its bases."""
    if len(set(map(len, sites))) != 1 or not is_dna("".join(sites)):
        raise InputError(f"{place}: motif {excerpt(name)} needs DNA sites that all have one length")
    check_width(len(sites[0]), name, place)
    sets = np.frombuffer("".join(sites).upper().translate(str.maketrans(_SETS)).encode(), np.uint8)
    tallies = np.array([np.bincount(column, minlength=16)[1:] for column in sets.reshape(len(sites), -1).T])
    motif = Motif(name, normalised(tallies @ _SHARES), float(len(sites)), description)
    return as_rna(motif, is_rna(sites))


def recognises(text: str) -> bool:
    """Tell whether every line, apart from headers and comments, is a word of DNA, perhaps after a name."""
    return not first_other(text) and _LINE.search(_untabled(text)) is not None


def first_other(text: str) -> str:
    """Say which line first keeps `text` from being a list of words, if one does."""
    for line in _LINE.finditer(spaced := _untabled(text)):
        if not (len(words := line[0].split()) <= 2 and _CONSENSUS.fullmatch(words[-1][: HOPELESS * MAX_WIDTH])):
            number = line_at(spaced, line.start())
            return f"line {number} is " + excerpt(text.split("\n", number)[number - 1].strip())
    return ""


def read(text: str, origin: str, first: int) -> list[Entry]:
    """Read aligned sites as one motif, and other words as a consensus each."""
    entries: list[tuple[list[str], str, int]] = []  # title, word, line
    title: list[str] | None = None
    for number, line in enumerate(map(str.strip, _untabled(text).split("\n")), first):
        if line.startswith(">"):
            title = line[1:].split()
            entries.append((title, "", number))
        elif line and not line.startswith(("#", ";")):
            *label, letters = line.split()
            if len(letters) > HOPELESS * MAX_WIDTH or (title is not None and len(entries[-1][1]) > HOPELESS):
                raise InputError(f"{origin}, line {number}: a sequence, not a motif: the limit on width is {MAX_WIDTH}")
            if title is None:
                if label and len(label[0]) > 5 and label[0] != letters and is_consensus(label[0]):
                    warn(f"{origin}, line {number}: {excerpt(label[0])} was read as a name. Give one motif a line")
                entries.append((label, letters, number))
            else:
                entries[-1] = (title, entries[-1][1] + "".join(line.split()), entries[-1][2])
    titles, words, _ = zip(*entries, strict=True)
    for _, letters, number in entries:
        if not _CONSENSUS.fullmatch(letters):
            raise InputError(f"{origin}, line {number}: expected a consensus or a site, found {excerpt(letters)}")
    # JASPAR writes the site in capitals and its flanks in small letters.
    cores = [letters.strip("acgtunx") for letters in words]
    sites = cores if all(map(str.isupper, cores)) and len(set(map(len, cores))) == 1 else words
    named = title is None and any(titles)
    if len(sites) > 1 and not named and len(set(map(len, sites))) == 1 and re.fullmatch("(?i)[ACGTU]*", "".join(sites)):
        names, descriptions = ({"".join(title[k : k + 1]) for title in titles} for k in (0, 1))
        if len(names) == 1 and titles[0]:
            return [from_sites(names.pop(), sites, origin, descriptions.pop() if len(descriptions) == 1 else "")]
        same = f"{origin}: the {len(sites):,} sequences have one length and were read as"
        if len(sites[0]) > MAX_WIDTH or _are_sites(titles, sites):
            warn(f"{same} the sites of one motif. For a motif from each, write lines such as 'AP1 TGACTCA'")
            return [from_sites("", sites, origin)]
        warn(f"{same} a motif each, by their names. If they are the sites of one motif, give all the same name")
    return [
        attempt(from_consensus, letters, f"{origin}, line {number}", "".join(heading[:1]), " ".join(heading[1:]))
        for heading, letters, number in entries
    ]


def _untabled(text: str) -> str:
    """Blank out the separators, quotes and header of a spreadsheet of names and consensuses."""
    if ">" in text:
        return text
    spaced = _SEPARATOR.sub(" ", re.sub(r"(?m)^;.*", "", text))
    return _HEADER.sub(lambda header: "\n" * header[0].count("\n"), spaced)


def _are_sites(titles: Sequence[list[str]], sites: Sequence[str]) -> bool:
    """Tell the aligned sites of one motif from the consensuses of several, by their names and their likeness."""
    if not any(titles):
        return True
    letters = np.frombuffer("".join(sites).upper().encode(), np.uint8).reshape(len(sites), -1)
    counts = np.array([(letters == base).sum(0) for base in b"ACGTU"])
    alike = float((counts * (counts - 1)).sum(0).mean()) / (len(sites) * (len(sites) - 1))
    stems = {re.sub(r"[\d\W_]+|(?<=^chr)[XYM]", "", "".join(title[:1])) for title in titles}
    return alike >= _ALIKE_IF_NUMBERED if len(stems) == 1 else alike >= _ALIKE and len(sites) > 2
