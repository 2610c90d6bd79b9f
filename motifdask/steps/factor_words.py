"""Advice on words that were given as motifs, and may have been meant as the names of factors."""

import os
import posixpath
import re

from motifdask.core.errors import OptionError
from motifdask.core.matrices import information
from motifdask.core.options.base import Options
from motifdask.formats.motifs import words
from motifdask.steps.jaspar import jaspar_motifs
from motifdask.steps.motif_picks import jaspar_part_with

_SHORT = 5
"""Most names that are IUPAC letters have no more. Higher also remarks on such words as WGATAR and CANNTG."""
_VAGUE_BITS = 8
"""A degenerate word of fewer bits stands in most sequences. Higher also remarks on CANNTG."""


def consensus_notes(options: Options) -> list[str]:
    """Give the `consensus_note` of each option that takes motifs."""
    given = (getattr(options, name) for name, one in options.declarations().items() if one.objects == "motifs")
    return [note for location in given if location and (note := consensus_note(location))]


def consensus_note(location: str) -> str | None:
    """Say that `location` was read as a consensus, if it could be a factor's name or is very short and degenerate."""
    word = posixpath.basename(location)
    if not (word.isalpha() and words.is_consensus(word)) or os.path.lexists(location):
        return None
    degenerate = sum(letter not in "ACGTU" for letter in word.upper())
    if len(word) > _SHORT and degenerate < 2:
        return None
    bits = information(words.from_consensus(word, "the consensus").probabilities).sum()
    pick = _factor(word.upper())
    if not pick and not (degenerate and (len(word) <= _SHORT or round(bits, 3) < _VAGUE_BITS)):
        return None
    remedy = f"the factor's matrix, give {pick}" if pick else "a factor's matrix, give jaspar:NAME or a file of motifs"
    return f"{word} was read as an IUPAC consensus of {len(word)} bases, not as a factor's name (for {remedy})"


def missing_file_advice(location: str) -> str:
    """Give a sentence for a file that does not exist, if its name is that of motifs in JASPAR."""
    typed = posixpath.basename(location)
    if not re.fullmatch(r"[\w:,-]+(\.\d+[\w:,-]*)*", typed):
        return ""
    pick = f"{part}:{typed}" if (part := jaspar_part_with(typed.split(","))) else _factor(typed.upper())
    return f". For the matrix in JASPAR, give {pick}" if pick else ""


def _factor(word: str) -> str | None:
    """Give the pick from JASPAR of the factor `word`, or else of a dimer that has it, or of one like GATA1 for GATA."""
    try:
        factors = [one.description for one in jaspar_motifs("jaspar-all")]
    except OptionError:
        return None
    for fits in (word.__eq__, lambda name: word in name.split("::"), lambda name: name.rstrip("0123456789") == word):
        if name := next((name for name in factors if fits(name.upper())), None):
            return f"{jaspar_part_with([name])}:{name}"
    return None
