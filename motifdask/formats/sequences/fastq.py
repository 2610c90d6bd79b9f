"""FASTQ, as the reads of SELEX and CLIP come. The qualities are checked for length, and not used."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from motifdask.core.errors import InputError
from motifdask.files.text import excerpt
from motifdask.formats.sequences.letters import NotDnaError, clean, is_dna
from motifdask.formats.sequences.records import Records, make_records

_START = re.compile(r"\s*+@(?!(HD|SQ|RG|PG|CO)\t).*\n(?:[A-Za-z.]*+[^\S\n]*+\n)++\+")
_UNCALLED = str.maketrans(".", "N")  # Early Illumina machines wrote a dot.


def looks_like_fastq(head: str) -> bool:
    """Tell whether a file that starts with `head` holds FASTQ."""
    return _START.match(head) is not None


def parse_fastq(text: str, name: str) -> Records:
    """Read the reads in `text`, which came from the file called `name`."""
    lines, tally = text.rstrip().split("\n"), Counter[str]()
    headers, texts = _in_fours(lines) or map(list, zip(*reads_in(lines, name, tally), strict=True))
    return make_records([header[1:].strip() for header in headers], texts, name, tally)


def _in_fours(lines: list[str]) -> tuple[list[str], list[str]] | None:
    """Read the usual layout quickly. Give None if the file has another, or a fault."""
    headers, texts, marks, qualities = (lines[k::4] for k in range(4))
    regular = (
        list(map(len, texts)) == list(map(len, qualities))
        and len(headers) == len(qualities)
        and {header[:1] for header in headers} == {"@"}
        and {mark[:1] for mark in marks} == {"+"}
    )
    return (headers, texts) if regular and is_dna("".join(texts)) else None


def reads_in(lines: Iterable[str], name: str, tally: Counter[str]) -> Iterator[tuple[str, str]]:
    """Read records whose bases and qualities may be wrapped. A quality may start with @ or +, so they are counted."""
    numbered = enumerate(map(str.strip, lines), 1)
    for first, header in numbered:
        if not header:
            continue
        if not header.startswith("@"):
            raise InputError(f"{name}, line {first}: expected a read's header with '@', found {excerpt(header)}")
        body = []
        for _, line in numbered:
            if line.startswith("+"):
                break
            body.append(line)
        else:
            raise InputError(f"{name}, line {first}: the read has no qualities; the file may be cut short")
        try:
            text = clean("\n".join(body).translate(_UNCALLED), tally)
        except NotDnaError as error:
            raise InputError(f"{name}, line {first + 1 + error.line}: {error.cause}") from None
        bases, qualities = sum(map(len, body)), 0
        while qualities < bases and (following := next(numbered, None)):
            qualities += len(following[1])
        if qualities != bases:
            cause = "the read's bases and qualities differ in number; the file may be cut short"
            raise InputError(f"{name}, line {first}: {cause}")
        yield header, text
