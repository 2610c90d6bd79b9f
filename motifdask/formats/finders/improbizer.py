"""The web page that Improbizer (ameme) writes. It shows each sequence with the sites in capitals."""

import re

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.core.matrices import reverse_complement
from motifdask.core.sequences import encode
from motifdask.formats.finders.reported import Reported, Site, numbered, score_of

_PROFILE = re.compile(r"(\S+) @ \S+ sd \S+ ([ACGT]+)")
_ROW = re.compile(r"[acgt]((?:\s+\d\.\d+)+)")
_SEQUENCE = re.compile(r"-?\d+\.\d+\s+(\S+)\s+-*([A-Za-z]+)-*")  # Dashes pad the shorter ones.
_OPPOSITE = str.maketrans("ACGT", "TGCA")


def read(text: str, origin: str) -> list[Reported]:
    """Read the profiles and their sites. The page gives no strands: each is the one that fits the profile better."""
    motifs: list[Reported] = []
    rows: list[list[str]] = []
    both, index = "include reverse complement" in text, 0
    for place, marked in numbered(text.partition("Color Coding for Profiles")[0], origin):
        line = re.sub(r"<[^<>]*>", "", marked).strip()
        if profile := _PROFILE.fullmatch(line):
            motifs.append(Reported(profile[2], score_of(profile[1])))
            rows, index = [], 0
        elif motifs and (row := _ROW.fullmatch(line)):
            rows.append(row[1].split())
        elif motifs and (shown := _SEQUENCE.fullmatch(line)):
            width = len(motifs[-1].name)
            if [len(one) for one in rows] != [width] * 4:
                raise InputError(f"{place}: the profile above this line is not four rows of {width} numbers")
            logs = np.log(np.array(rows, float).T + 1e-3)
            for run in re.finditer(rf"[A-Z]{{{width},}}", shown[2]):
                # Sites that touch run together, and then one lies at each end of the run.
                for start in sorted({run.start(), run.end() - width}):
                    word = shown[2][start : start + width]
                    minus = both and _fit(reverse_complement(logs), word) > _fit(logs, word)
                    word = word[::-1].translate(_OPPOSITE) if minus else word
                    motifs[-1].sites.append(Site(shown[1], start, start + width, "+-"[minus], word, place, index))
            index += 1
    return motifs


def _fit(logs: Array, word: str) -> float:
    codes = encode(word)
    return float(logs[np.flatnonzero(codes < 4), codes[codes < 4]].sum())
