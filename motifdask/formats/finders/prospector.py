"""The output of BioProspector, and of MDmodule from the same authors."""

import itertools
import re

import numpy as np

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt
from motifdask.formats.finders.reported import Reported, Site, numbered, score_of

_BLOCKS = re.compile(r">\s*(\S+).*\slen \d+\s+site #\d+\s+([fr]) (\d{1,12})(?:\s+[fr] (\d{1,12}))?")
_MODULE_SITE = re.compile(r">\s*(\S+).*\s([fb])(\d{1,12})\s+([A-Za-z]+)")
_MODULE_ROW = re.compile(r"\d+" + r"\s+(\d+\.\d+)" * 4 + r"\s+[A-Z].*")


def read_bioprospector(text: str, origin: str) -> list[Reported]:
    """Read the sites. Each block is placed by its first base, from 1: on the minus strand that is its right end."""
    motifs: list[Reported] = []
    for (place, line), (_, following) in itertools.pairwise(numbered(text + "\n", origin)):
        if heading := re.match(r"Motif #\d+: \(([A-Za-z]*)", line):
            motifs.append(Reported(heading[1]))
        elif motifs and (score := re.match(r"Width.*MotifScore (\S+);", line)):
            motifs[-1].score = score_of(score[1])
        elif motifs and line.startswith(">"):
            site, blocks = _BLOCKS.fullmatch(line), following.split()
            if not site or len(blocks) != 1 + bool(site[4]):
                raise InputError(f"{place}: not a site of BioProspector with its text below: {excerpt(line)}")
            first = int(site[3])
            gap = abs(int(site[4]) - first) - len(blocks[0]) if site[4] else 0
            word = ("N" * min(gap, 1000)).join(blocks)
            start, strand = (first - 1, "+") if site[2] == "f" else (first - len(word), "-")
            motifs[-1].sites.append(Site(site[1], start, start + len(word), strand, word, place))
    return motifs


def read_mdmodule(text: str, origin: str) -> list[Reported]:
    """Read the matrices, and the sites if it listed them. These count from 1 along their own strand."""
    motifs: list[Reported] = []
    rows: list[list[list[float]]] = []
    for place, line in numbered(text, origin):
        if heading := re.match(r"(Motif\.\d+\.\d+)\s+(\S+)", line):
            motifs.append(Reported(heading[1], score_of(heading[2])))
            rows.append([])
        elif motifs and (row := _MODULE_ROW.fullmatch(line)):
            rows[-1].append([float(share) for share in row.groups()])
        elif motifs and line.startswith(">"):
            if not (site := _MODULE_SITE.fullmatch(line)):
                raise InputError(f"{place}: not a site of MDmodule: {excerpt(line)}")
            start, strand = int(site[3]) - 1, "+" if site[2] == "f" else "-"
            found = Site(site[1], start, start + len(site[4]), strand, site[4], place, from_end=strand == "-")
            motifs[-1].sites.append(found)
    for motif, matrix in zip(motifs, rows, strict=True):
        motif.matrix = np.array(matrix) if matrix else None
    return motifs
