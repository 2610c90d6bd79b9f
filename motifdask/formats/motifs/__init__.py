"""Motif files, one module for each dialect. A file's dialect is told by its content."""

import os
import posixpath
import re
from collections.abc import Sequence
from dataclasses import replace

from motifdask.core.errors import InputError, OptionError
from motifdask.core.in_memory import InMemory, mark_of
from motifdask.core.limits import MAX_MOTIF_FILE_BYTES
from motifdask.core.motif import Motif, each_length
from motifdask.core.options.base import suggestion
from motifdask.files import locations
from motifdask.files.text import excerpt, read_text, stem
from motifdask.formats.motifs import homer, jaspar, meme, sections, transfac, words
from motifdask.formats.motifs.entries import usable, warn
from motifdask.formats.motifs.matrix import word
from motifdask.formats.motifs.memory import unpack_motifs
from motifdask.formats.motifs.words import is_consensus
from motifdask.formats.sequences.records import unique_names

__all__ = [
    "WRITERS",
    "distinct_words",
    "fixed_widths",
    "is_consensus",
    "named_apart",
    "parse_motifs",
    "read_motifs",
    "write_motifs",
]

WRITERS = {"meme": meme.write, "jaspar": jaspar.write, "transfac": transfac.write, "homer": homer.write}


def read_motifs(location: str, *, spacers: bool = False) -> list[Motif]:
    """Read the motifs of a file, at least one, with names that differ. Probabilities may be zero.

    If there is no such file and the last part of `location` is an IUPAC consensus, that is the motif.
    Unless the caller can use `spacers`, it gets a motif for each of their lengths.
    """
    motifs = _read(location)
    return motifs if spacers else fixed_widths(motifs)


def _read(location: str) -> list[Motif]:
    if isinstance(location, InMemory) and mark_of(location):
        return named_apart([motif for motifs in unpack_motifs(location).values() for motif in motifs])
    typed = posixpath.basename(location)
    if not locations.is_remote(location) and not os.path.lexists(location):
        if is_consensus(typed):
            return [words.from_consensus(typed, "the consensus")]
        if re.fullmatch(r"[ACGTURYSWKMBDHVN]{2,}[N.][\d{(][ACGTURYSWKMBDHVN\d{}(),. -]*", typed):
            raise InputError(
                f"{typed}: no such file, and not a consensus that can be read. Write a spacer as in "
                "'TTGACAN{15,19}TATAAT', with the quotes, or the shell takes it apart"
            )
    return parse_motifs(read_text(location, limit=MAX_MOTIF_FILE_BYTES), location)


def parse_motifs(text: str, origin: str) -> list[Motif]:
    """Read the motifs in `text`, which came from the file `origin`. Those without a name are named after it."""
    if not text.strip():
        raise InputError(f"{origin}: the file is empty")
    motifs = usable(sections.read(text, origin), origin)
    if not motifs:
        number = words.first_other(text)
        line = "" if number is None else text.split("\n", number)[number - 1].strip()
        raise InputError(
            f"{origin}: no motif found. Expected MEME, JASPAR, TRANSFAC, HOMER, a plain matrix or an IUPAC consensus"
            + (f", but line {number} is {excerpt(line)}" if line else "")
        )
    fallback = stem(origin)
    given = [motif.name or (f"{fallback}_{k}" if len(motifs) > 1 else fallback) for k, motif in enumerate(motifs, 1)]
    names = unique_names(given)
    if changed := [new for new, old in zip(names, given, strict=True) if new != old]:
        warn(f"{origin}: {len(changed):,} repeated motif name(s) numbered (first: {excerpt(changed[0])})")
    return [replace(motif, name=name) for motif, name in zip(motifs, names, strict=True)]


def write_motifs(motifs: Sequence[Motif], dialect: str) -> str:
    """Give the text of a file in `dialect`. Each name becomes one word that differs from the others."""
    if dialect not in WRITERS:
        raise OptionError(f"there is no motif format {dialect!r}. {suggestion(dialect, WRITERS)}")
    motifs = fixed_widths(motifs)
    names = distinct_words([motif.name for motif in motifs])
    lines = WRITERS[dialect]([replace(motif, name=name) for motif, name in zip(motifs, names, strict=True)])
    return "".join(f"{line}\n" for line in lines)


def named_apart(motifs: Sequence[Motif]) -> list[Motif]:
    """Number the names that repeat."""
    names = unique_names([motif.name for motif in motifs])
    return [replace(motif, name=name) for motif, name in zip(motifs, names, strict=True)]


def fixed_widths(motifs: Sequence[Motif]) -> list[Motif]:
    """Replace each motif that has a spacer by one for each length, for all that knows only matrices."""
    if not any(motif.spacers for motif in motifs):
        return list(motifs)
    return named_apart([one for motif in motifs for one in each_length(motif)])


def distinct_words(names: Sequence[str]) -> list[str]:
    """Make each of `names` one word that differs from the others."""
    return unique_names([word(name) or "motif" for name in names])
