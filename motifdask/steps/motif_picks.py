"""Motifs that are picked from a library by name, as in `jaspar:CTCF,MA0035` or `library.meme:GATA1`."""

import difflib
import re
from collections.abc import Sequence
from typing import TypeVar

from motifdask.core.errors import InputError, OptionError
from motifdask.core.in_memory import InMemory
from motifdask.core.motif import Motif
from motifdask.core.options.base import JASPAR, jaspar_part
from motifdask.files import locations
from motifdask.files.text import excerpt
from motifdask.steps.jaspar import earlier_version, jaspar_motifs

M = TypeVar("M", bound=Motif)
_NEAREST = 5


def split_picks(location: str) -> tuple[str, list[str] | None]:
    """Give the library, and the names after its colon or None. A file whose own name has a colon is taken whole."""
    if isinstance(location, InMemory) or ":" not in location:
        return location, None
    library = jaspar_part(location)
    if library is None:
        host = re.match(r"(\w+://[^/]*)?", location)
        ends = [k for k in range(host.end() if host else 0, len(location)) if location[k] == ":"]
        if not ends or locations.exists(location):
            return location, None
        library = next((location[:k] for k in ends if location[k - 1] != "/" and locations.exists(location[:k])), None)
        if library is None or _is_part_of_path(library, location):
            return location, None
    return library, [name.strip() for name in location[len(library) + 1 :].split(",") if name.strip()]


def _is_part_of_path(library: str, location: str) -> bool:
    """Recognise a missing file, or a consensus, in a folder that has the colon in its name."""
    return len(folder := locations.parent(location)) > len(library) and locations.exists(folder)


def called(motifs: Sequence[M], name: str) -> list[M]:
    """Give the motif with this very identifier, or else all whose identifier, with any version, or factor it is."""
    key = name.casefold()
    return [one for one in motifs if one.name == name] or [
        one for one in motifs if key in map(str.casefold, (one.name, _unversioned(one.name), one.description))
    ]


def picked(motifs: Sequence[Motif], names: Sequence[str], library: str) -> list[Motif]:
    """Give those `motifs` of `library` that have the `names`, each once and in that order."""
    if not names:
        raise InputError(f"{library}: the colon must be followed by the names of motifs, with commas between them")
    found: dict[str, Motif] = {}
    for name in names:
        some = called(motifs, name)
        if not some and library in JASPAR and called(motifs, _unversioned(name)):
            some = earlier_version(name.upper())
        if not some:
            raise InputError(f"{library}: there is no motif {excerpt(name)}. {_advice(motifs, name, library)}")
        found |= {one.name: one for one in some}
    return list(found.values())


def jaspar_part_with(names: Sequence[str]) -> str | None:
    """Give the first part of JASPAR that has all `names`, if JASPAR is installed."""

    def has(part: str) -> bool:
        return all(called(jaspar_motifs(part), _unversioned(name)) for name in names)

    try:
        return next(filter(has, JASPAR)) if has("jaspar-all") else None
    except OptionError:
        return None


def _unversioned(identifier: str) -> str:
    return re.sub(r"(?<=\d)\.\d+$", "", identifier)


def _advice(motifs: Sequence[Motif], name: str, library: str) -> str:
    known = {text.casefold(): text for one in motifs for text in (one.name, one.description) if text}
    key = _unversioned(name).casefold()
    dimers = [text for text in known if key in text.split("::")]
    longer = sorted((text for text in known if text.startswith(key)), key=lambda text: (len(text), text))
    swapped = [text for text in known if key.isalpha() and sorted(text) == sorted(key)]
    nearest = list(dict.fromkeys([*dimers, *longer, *swapped, *difflib.get_close_matches(key, known, _NEAREST)]))
    listed = ", ".join(excerpt(known[text]) for text in (nearest or list(known))[:_NEAREST])
    advice = f"The nearest names are {listed}." if nearest else f"Its names are such as {listed}."
    if library in JASPAR and not called(motifs, key) and (part := jaspar_part_with([name])):
        return f"Another part of JASPAR has it: give {part}:{name}. {advice}"
    return advice
