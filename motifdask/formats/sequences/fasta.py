"""FASTA, and files with one bare sequence a line."""

import itertools
import re
from collections import Counter

from motifdask.core.errors import InputError
from motifdask.core.wording import counted
from motifdask.files.text import excerpt, line_at
from motifdask.formats.sequences.letters import NotDnaError, clean, is_dna, is_mostly_bases
from motifdask.formats.sequences.records import Records, make_records

_LINES_TRIED = 20
_HEADER = re.compile(r"\n[^\S\n]*+>")
_CONTENT = re.compile(r"^[^\S\n]*+([^\s;#].*)", re.MULTILINE)
_OTHER_FORMATS = (
    (r"@(HD|SQ|RG|PG)\t", "SAM, with aligned reads: call peaks first"),
    (r"LOCUS\s|ID   \S+;", "a GenBank or EMBL record: download it as FASTA"),
    (r"GRanges object with", "a printout from R, which may lack rows: save it with write.csv(as.data.frame(x))"),
    (r"(variable|fixed)Step |track type=wiggle", "a wiggle track: call peaks first"),
    (r"CLUSTAL|MUSCLE", "an alignment: save it as FASTA"),
    (r"(?s).*?^(MEME version|P[0O]\s+A\s)", "a motif file"),
    (r"(?i)<(!doctype html|html)", "a web page: the download may have failed"),
    (r"version https://git-lfs", "a Git LFS pointer: run `git lfs pull`"),
)


def parse_fasta(text: str, name: str, advice: str = "") -> Records:
    """Read the DNA sequences in `text`, from the file called `name`. `advice` ends the refusal of an unknown format."""
    if not text.startswith(">"):
        first = _CONTENT.search(text)
        if first is None:
            raise InputError(f"{name}: the file {'holds only comments' if text.strip() else 'is empty'}")
        if not first[1].startswith(">"):
            return _parse_bare(text, name, first, advice)
    lines = f"\n{text}"
    before, *blocks = lines.split("\n>") if text.count(">") == lines.count("\n>") else _HEADER.split(lines)
    parts = [block.partition("\n") for block in blocks]
    texts, tally = [part[2].replace("\n", "") for part in parts], Counter[str]()
    if not is_dna("".join(texts)):
        for k, (_, _, body) in enumerate(parts):
            try:
                texts[k] = clean(body, tally)
            except NotDnaError as error:
                line = "\n".join([before, *blocks[:k]]).count("\n") + 2 + error.line
                raise InputError(f"{name}, line {line}: {error.cause}") from None
    return make_records([part[0].strip() for part in parts], texts, name, tally)


def looks_like_fasta(head: str) -> bool:
    """Tell whether a file that starts with `head` holds FASTA, or bare sequences."""
    lines = (match[1].strip() for match in _CONTENT.finditer(head))
    first = next(lines, "")
    if not first.startswith(">"):
        # A word such as "strand" is spelt in IUPAC letters too, so the lines must mostly be plain bases.
        bodies = [line.partition("\t")[2] or line for line in (first, *itertools.islice(lines, _LINES_TRIED))]
        return len(bodies[0]) > 5 and is_dna(bodies[0]) and is_mostly_bases("".join(bodies))
    # Matrices have such headers too, but no run of letters under them.
    return re.search("[A-Za-z]{3}", next((line for line in lines if not line.startswith(">")), "")) is not None


def _parse_bare(text: str, name: str, first: re.Match[str], advice: str) -> Records:
    """Read a file without headers: each line is a sequence, or a name, a tab and a sequence."""
    label, _, rest = first[1].strip().partition("\t")
    named = is_dna(rest) and len(rest) > 5 and not is_dna(label)
    if not (named or re.fullmatch(r"[A-Za-z.-]+", label)) or _HEADER.search(text):
        raise _not_fasta(text, name, first, advice)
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


def _not_fasta(text: str, name: str, first: re.Match[str], advice: str) -> InputError:
    head = text[first.start(1) : first.start(1) + 100_000]
    for pattern, kind in _OTHER_FORMATS:
        if re.match(pattern, head, re.MULTILINE):
            return InputError(f"{name}: not FASTA; it is {kind}")
    place = f"{name}, line {line_at(text, first.start(1))}"
    return InputError(f"{place}: not FASTA: expected a header that starts with '>', found {excerpt(first[1])}{advice}")
