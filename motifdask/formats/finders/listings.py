"""The output of Weeder 1 and AlignACE, which list the sequences once and then refer to them by number."""

import re

from motifdask.core.errors import InputError
from motifdask.formats.finders.reported import Reported, Site, numbered, score_of

_WEEDER_SITE = re.compile(r"(\d{1,9})\s+([+-])\s+(\[?)([A-Za-z]+)\]?\s+(\d{1,12})\s+\(.*\)")
_ALIGNACE_SITE = re.compile(r"([A-Za-z]+)\s+(\d{1,9})\s+(\d{1,12})\s+([01])\*?")


def read_weeder(text: str, origin: str) -> list[Reported]:
    """Read the best occurrences of the advised motifs, less the doubtful ones in brackets. Starts count from 1."""
    names: dict[int, str] = {}
    motifs: list[Reported] = []
    words: list[str] = []
    for place, line in numbered(text, origin):
        if listed := re.match(r"Sequence (\d{1,9}) : >\s*(\S*)", line):
            names[int(listed[1]) - 1] = listed[2]
        elif re.fullmatch(r"[ACGT]+", line):
            words.append(line)  # The motif, and on both strands its reverse complement.
        elif line.startswith("Best occurrences"):
            motifs.append(Reported(words[0] if words else ""))
            words = []
        elif motifs and (site := _WEEDER_SITE.fullmatch(line)) and not site[3]:
            motifs[-1].sites.append(_site(names, int(site[1]) - 1, int(site[5]) - 1, site[2], site[4], place))
    return motifs


def read_alignace(text: str, origin: str) -> list[Reported]:
    """Read the sites. Starts count from 0, and 1 is the plus strand."""
    names: dict[int, str] = {}
    motifs: list[Reported] = []
    for place, line in numbered(text, origin):
        if listed := re.match(r"#(\d{1,9})\s+(\S+)", line):
            names[int(listed[1])] = listed[2]
        elif re.fullmatch(r"Motif \d+", line):
            motifs.append(Reported(line))
        elif motifs and line.startswith("MAP Score:"):
            motifs[-1].score = score_of(line.partition(":")[2])
        elif motifs and (site := _ALIGNACE_SITE.fullmatch(line)):
            motifs[-1].sites.append(_site(names, int(site[2]), int(site[3]), "-+"[int(site[4])], site[1], place))
    return motifs


def _site(names: dict[int, str], index: int, start: int, strand: str, word: str, place: str) -> Site:
    if index not in names:
        raise InputError(f"{place}: the file's list of sequences lacks the one of this site")
    return Site(names[index], start, start + len(word), strand, word, place, index)
