"""Files of several dialects that were joined: where each starts, and that none hides in another."""

import re
from collections.abc import Callable, Iterable, Iterator

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt, line_at
from motifdask.formats.motifs import alignace, meme, meme_markup, plain, transfac, words
from motifdask.formats.motifs.entries import Entry

_Reader = Callable[[str, str, int], Iterable[Entry]]

_MARKUP = re.compile(r"<(?:\?xml |!DOCTYPE |html[ >])", re.IGNORECASE)
_STARTS = re.compile(
    r"""^[^\S\n]*+(?:
        (?P<report>MEME[ ]-[ ]Motif[ ]discovery)
        | (?P<end>CPU:)
        | (?P<meme>MEME[ ]version|MOTIF\s|ALPHABET\b)
        | (?P<transfac>(?:AC|ID|NA|DE|VV)[^\S\n]++(?!NA\b)\S)
        | (?P<alignace>AlignACE)
        | (?P<titled>>|(?:TF|RBP)\t|Gene:|Protein:)
    )""",
    re.MULTILINE | re.VERBOSE,
)


def read(text: str, origin: str) -> Iterator[Entry]:
    """Read each stretch of `text` in its own dialect."""
    if meme_markup.recognises(text):
        yield from meme_markup.read(text, origin)
        return
    if markup := _MARKUP.search(text):
        raise InputError(
            f"{origin}, line {line_at(text, markup.start())}: XML or HTML starts here, {excerpt(markup[0])}, after "
            "another format: convert it first"
        )
    line = 1
    for kind, section in _sections(text):
        yield from _reader(kind, section)(section, origin, line)
        line += section.count("\n")


def _sections(text: str) -> Iterator[tuple[str | None, str]]:
    """Cut `text` at each line that only another dialect has. What comes before the first has no kind."""
    present = {"meme": meme.recognises(text), "transfac": transfac.recognises(text), "alignace": "AlignACE" in text}
    if not any(present.values()):
        yield None, text
        return
    kind, start, in_report = None, 0, False
    for mark in _STARTS.finditer(text):
        found = str(mark.lastgroup)
        if found == "end":
            in_report = False
        elif not in_report:  # MEME's full report can list its sites as FASTA.
            found, in_report = ("meme", True) if found == "report" else (found, False)
            if found != kind and present.get(found, True):
                yield kind, text[start : mark.start()]
                kind, start = found, mark.start()
    yield kind, text[start:]


def _reader(kind: str | None, section: str) -> _Reader:
    if kind == "meme" or meme.recognises(section):
        return meme.read
    if kind == "alignace" or alignace.recognises(section):
        return alignace.read
    if kind == "transfac" or (kind is None and transfac.recognises(section)):
        return transfac.read
    return words.read if words.recognises(section) else plain.read
