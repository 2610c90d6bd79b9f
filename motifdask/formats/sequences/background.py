"""Background files of the MEME Suite: a word and its frequency on each line."""

import re

import numpy as np

from motifdask.core.arrays import Array
from motifdask.core.errors import InputError
from motifdask.files.text import excerpt, read_text

_ENTRY = re.compile(r'"?([A-Za-z]+)"?[\s,;:=]+"?(\d*[.,]?\d+(?:[eE][-+]?\d+)?)"?[\s,;]*')


def read_background(location: str) -> Array:
    """Give the shares of A, C, G and T. Longer words, which belong to higher orders, are passed over."""
    found = {}
    for number, line in enumerate(read_text(location).split("\n"), 1):
        if line := line.partition("#")[0].strip():
            if not (entry := _ENTRY.fullmatch(line)):
                raise InputError(f"{location}, line {number}: expected a base and its frequency, found {excerpt(line)}")
            found[entry[1].upper().replace("U", "T")] = float(entry[2].replace(",", "."))
    if lacking := [base for base in "ACGT" if not 0 < found.get(base, 0) < np.inf]:
        raise InputError(f"{location}: a background needs a positive frequency for {', '.join(lacking)}")
    shares = np.array([found[base] for base in "ACGT"])
    shares /= shares.sum()
    return shares
