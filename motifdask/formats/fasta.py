"""FASTA, and files with one bare sequence a line."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, TextIO

from motifdask.core.errors import InputError
from motifdask.core.limits import MAX_SEQUENCE_LENGTH
from motifdask.formats.letters import NotDnaError, clean, counted, is_dna
from motifdask.formats.records import Records, make_records, name_of
from motifdask.formats.text import excerpt, line_at, open_text

_CHUNK = 1 << 22
_CONTENT = re.compile(r"^[^\S\n]*+([^\s;#].*)", re.MULTILINE)
_OTHER_FORMATS = (
    (r"@(HD|SQ|RG|PG)\t", "SAM, with aligned reads: call peaks first"),
    (r"@.*\n.*\n\+", "FASTQ, with sequencing reads: convert it with `seqtk seq -A`, or call peaks first"),
    (r"LOCUS\s|ID   \S+;", "a GenBank or EMBL record: download it as FASTA"),
    (r"CLUSTAL|MUSCLE", "an alignment: save it as FASTA"),
    (r"(?s).*?^(MEME version|P[0O]\s+A\s)", "a motif file"),
    (r"(?i)<(!doctype html|html)", "a web page: the download may have failed"),
    (r"version https://git-lfs", "a Git LFS pointer: run `git lfs pull`"),
    (r"(\S+\t){3}\d+\t\d+\t\S+\t[-+.?]\t", "GFF or GTF: convert the regions to BED"),
)


class Record(NamedTuple):
    """One sequence of a FASTA file."""

    name: str  # the first word of the header
    header: str
    text: str


def parse_fasta(text: str, name: str) -> Records:
    """Read the DNA sequences in `text`, which came from the file called `name`."""
    if not text.startswith(">"):
        first = _CONTENT.search(text)
        if first is None:
            raise InputError(f"{name}: the file {'holds only comments' if text.strip() else 'is empty'}")
        if not first[1].startswith(">"):
            return _parse_bare(text, name, first)
    before, *blocks = f"\n{text}".split("\n>")
    parts = [block.partition("\n") for block in blocks]
    headers, texts = [part[0].strip() for part in parts], [part[2].replace("\n", "") for part in parts]
    tally: Counter[str] = Counter()
    if ">" in before or not is_dna("".join(texts)):
        records = list(_records(iter([before[1:], *(f">{block}" for block in blocks)][not before :]), name, tally))
        headers, texts = [record.header for record in records], [record.text for record in records]
    return make_records(headers, texts, name, tally)


def stream_fasta(location: str) -> Iterator[Record]:
    """Read a FASTA file of any size, holding one sequence at a time. Names may repeat, and texts may be empty."""
    with open_text(location) as handle:
        head = handle.read(_CHUNK)
        first = _CONTENT.search(head)
        if first is None:
            raise InputError(f"{location}: the file is empty")
        if not first[1].startswith(">"):
            raise _not_fasta(head, location, first)
        yield from _records(_blocks(head, handle, location), location, Counter())


def looks_like_fasta(head: str) -> bool:
    """Tell whether a file that starts with `head` holds FASTA, or bare sequences."""
    first = _CONTENT.search(head)
    return first is not None and (first[1].startswith(">") or (is_dna(word := first[1].strip()) and len(word) > 5))


def _blocks(chunk: str, handle: TextIO, name: str) -> Iterator[str]:
    """Cut a stream at each newline that a '>' follows."""
    pieces: list[str] = []
    size = 0
    while chunk:
        if chunk.startswith(">") and pieces and pieces[-1].endswith("\n"):
            pieces[-1], chunk = pieces[-1][:-1], f"\n{chunk}"
        first, *others = chunk.split("\n>")
        pieces.append(first)
        if (size := size + len(first) - first.count("\n")) > MAX_SEQUENCE_LENGTH:
            raise InputError(f"{name}: a sequence is longer than the limit of {MAX_SEQUENCE_LENGTH:,} bases")
        for other in others:
            block, pieces, size = "".join(pieces), [">", other], len(other) - other.count("\n")
            yield block
        chunk = handle.read(_CHUNK)
    yield "".join(pieces)


def _records(blocks: Iterator[str], name: str, tally: Counter[str]) -> Iterator[Record]:
    """Read `blocks`, which joined by newlines are the file. One may hold further, indented headers."""
    line = 1
    for block in blocks:
        parts = [block]
        if block.find(">", 1) > 0:
            parts = re.split(r"\n(?=(?:[^\S\n]|\ufeff)*>)", block)
        for part in parts:
            header, _, body = part.partition("\n")
            header = header.lstrip("\ufeff").strip()
            try:
                if header.startswith(">"):
                    yield Record(name_of(header[1:]), header[1:].strip(), clean(body, tally))
            except NotDnaError as error:
                raise InputError(f"{name}, line {line + 1 + error.line}: {error.cause}") from None
            line += part.count("\n") + 1


def _parse_bare(text: str, name: str, first: re.Match[str]) -> Records:
    """Read a file without headers: each line is a sequence, or a name, a tab and a sequence."""
    label, _, rest = first[1].strip().partition("\t")
    named = is_dna(rest) and len(rest) > 5 and not is_dna(label)
    if not (named or re.fullmatch(r"[A-Za-z.-]+", label)) or re.search(r"(?m)^[^\S\n]*>", text):
        raise _not_fasta(text, name, first)
    headers, texts, tally = [], [], Counter[str]()
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and not line.startswith((";", "#")):
            header, _, body = line.partition("\t") if named else (f"line{number}", "", line)
            if not body or re.search(r"\s", body):
                raise InputError(f"{name}, line {number}: not FASTA, and not one sequence a line: {excerpt(line)}")
            try:
                texts.append(clean(body, tally))
            except NotDnaError as error:
                raise InputError(f"{name}, line {number}: not FASTA, and {error.cause}") from None
            headers.append(header)
    records = make_records(headers, texts, name, tally)
    if not named:
        records.notes.append(f"no FASTA headers: read as {counted(len(texts), 'sequence')}, one a line")
    return records


def _not_fasta(text: str, name: str, first: re.Match[str]) -> InputError:
    head = text[first.start(1) : first.start(1) + 100_000]
    for pattern, kind in _OTHER_FORMATS:
        if re.match(pattern, head, re.MULTILINE):
            return InputError(f"{name}: not FASTA; it is {kind}")
    place = f"{name}, line {line_at(text, first.start(1))}"
    return InputError(f"{place}: not FASTA: expected a header that starts with '>', found {excerpt(first[1])}")
