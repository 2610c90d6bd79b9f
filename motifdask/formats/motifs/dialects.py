"""The registry of dialects, and where each starts in files that were joined."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt, line_at
from motifdask.formats.motifs import alignace, meme, meme_markup, plain, transfac, words
from motifdask.formats.motifs.entries import Entry, accounting, tell


class Dialect(NamedTuple):
    """One way to write motifs."""

    name: str
    recognises: Callable[[str], bool]
    read: Callable[[str, str, int], Iterable[Entry]]  # from a text, its file and the number of its first line


DIALECTS = {
    "markup": Dialect("the MEME Suite's XML or HTML", meme_markup.recognises, meme_markup.read),
    "meme": Dialect("MEME", meme.recognises, meme.read),
    "alignace": Dialect("AlignACE", alignace.recognises, alignace.read),
    "transfac": Dialect("TRANSFAC", transfac.recognises, transfac.read),
    "words": Dialect("consensuses or aligned sites", words.recognises, words.read),
    "plain": Dialect("plain matrices (such as JASPAR, HOMER or CIS-BP)", plain.recognises, plain.read),
}
"""The first that recognises a text reads it. The last also reads what none recognises."""

_IUPAC = re.compile(r'(?m)^(?!#).*[RYSWKMBDHV[{][A-Z\d,{}\]"]*$')
_MARKUP = re.compile(r"<(?:\?xml |!DOCTYPE |html[ >])", re.IGNORECASE)
_STARTS = re.compile(
    r"""^[^\S\n]*+(?:
        (?P<meme>MEME[ ]version|MOTIF\s|ALPHABET\b
            | MEME[ ]-[ ]Motif[ ]discovery(?s:.*?)(?:\nCPU:|\Z))  # The full report can list its sites as FASTA.
        | (?P<transfac>(?:AC|ID|NA|DE|VV)[^\S\n]++(?!NA\b)\S)
        | (?P<alignace>AlignACE)
        | (?P<plain>>|(?:TF|RBP)\t|Gene:|Protein:)
    )""",
    re.MULTILINE | re.VERBOSE,
)


def read(text: str, origin: str) -> Iterator[Entry]:
    """Read each stretch of `text` in its own dialect."""
    line = 1
    for kind, section in [("markup", text)] if meme_markup.recognises(text) else _sections(text, origin):
        dialect = DIALECTS[_choose(section, kind)]
        for entry in dialect.read(section, origin, line):
            tell("format", dialect.name)
            yield entry
        line += section.count("\n")


def looks_like_motifs(head: str) -> bool:
    """Tell from the `head` of a file whether it holds motifs. DNA that may as well be sequences does not count."""
    with accounting():  # Nothing is told to the user.
        kind = _choose(head, None)
        return DIALECTS[kind].recognises(head) and (kind != "words" or bool(">" not in head and _IUPAC.search(head)))


def _choose(section: str, kind: str | None) -> str:
    """Name the dialect of a `section`, whose first line may have shown its `kind`."""
    others = [key for key in DIALECTS if (key, kind) != ("transfac", "plain")]  # Under ">" a line P0 is a header.
    return next(key for key in others if key in (kind, "plain") or DIALECTS[key].recognises(section))


def _sections(text: str, origin: str) -> Iterator[tuple[str | None, str]]:
    """Cut `text` at each line that only another dialect has. What comes before the first has no kind."""
    if markup := _MARKUP.search(text):
        raise InputError(
            f"{origin}, line {line_at(text, markup.start())}: XML or HTML starts here, {excerpt(markup[0])}, after "
            "another format: convert it first"
        )
    present = [key for key in ("meme", "transfac", "alignace") if DIALECTS[key].recognises(text)]
    kind, start = None, 0
    for mark in _STARTS.finditer(text) if present else ():
        if mark.lastgroup != kind and mark.lastgroup in (*present, "plain"):
            yield kind, text[start : mark.start()]
            kind, start = mark.lastgroup, mark.start()
    yield kind, text[start:]
