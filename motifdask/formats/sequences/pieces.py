"""FASTA or 2bit in pieces of bounded size, however long its sequences and its lines are."""

import re
from collections import Counter
from collections.abc import Iterator

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_CONTIGS
from motifdask.files.counting import RecordLimit
from motifdask.files.text import excerpt, line_at, open_text
from motifdask.formats.sequences.letters import NotDnaError, clean
from motifdask.formats.sequences.twobit import is_2bit, open_2bit

Piece = tuple[str | None, str]
_CHUNK = 1 << 20
_HEADER = re.compile(r"\n(?:[^\S\n]|\ufeff)*>")
_CONTENT = re.compile(r"^[^\S\n]*+([^\s;#].*)", re.MULTILINE)
_MASK = str.maketrans("acgtu", "NNNNN")


def hard_masked(text: str) -> str:
    """Put N for each base in lower case."""
    return text.translate(_MASK)


def stream_pieces(location: str, tally: Counter[str] | None = None, limit: int = MAX_CONTIGS) -> Iterator[Piece]:
    """Yield a header and the first letters after it, or None and further letters of the same sequence.

    The letters may be empty. What `letters.clean` takes out is counted in `tally`.
    """
    if is_2bit(location):
        return _2bit_pieces(location)
    return _fasta_pieces(location, Counter() if tally is None else tally, RecordLimit(location, limit, "\n>"))


def _2bit_pieces(location: str) -> Iterator[Piece]:
    with open_2bit(location) as file:
        for name in file.lengths:
            contig = file.contig(name)
            for start in range(0, contig.length or 1, _CHUNK):
                yield None if start else name, file.letters(contig, start, start + _CHUNK)


def _fasta_pieces(location: str, tally: Counter[str], limit: RecordLimit) -> Iterator[Piece]:
    line, started = 0, False
    with open_text(location) as handle:
        while chunk := handle.read(_CHUNK):
            chunk = f"\n{chunk}{handle.readline(_CHUNK)}"
            if ">" not in chunk:
                parts = [chunk]
            else:
                parts = chunk.split("\n>") if chunk.count(">") == chunk.count("\n>") else _HEADER.split(chunk)
            if not started and (stray := _CONTENT.search(parts[0])):
                place = f"{location}, line {line + line_at(parts[0], stray.start()) - 1}"
                raise InputError(f"{place}: not FASTA: expected a header with '>', found {excerpt(stray[1])}")
            limit.add(len(parts) - 1)
            for k, part in enumerate(parts):
                header, _, body = part.partition("\n")
                started = started or k > 0
                try:
                    if started:
                        yield header.strip() if k else None, clean(body, tally)
                except NotDnaError as error:
                    raise InputError(f"{location}, line {line + 1 + error.line}: {error.cause}") from None
                line += part.count("\n") + 1
            line -= 2  # The next chunk goes on in the line where this one ends, after a newline of our own.
    if not started:
        raise InputError(f"{location}: the file is empty")
