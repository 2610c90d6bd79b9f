"""FASTA."""

import re

from motifdask.core.errors import InputError
from motifdask.formats.records import Records, unique_names

_NOT_DNA = re.compile(r"[^ACGTUNRYSWKMBDHVXacgtunryswkmbdhvx\s]")


def parse_fasta(text: str, name: str) -> Records:
    """Read the DNA sequences in `text`, which came from the file called `name`."""
    before, *blocks = f"\n{text}".split("\n>")
    if before.strip():
        raise InputError(f"{name}: not FASTA: the first line does not start with '>'")
    if not blocks:
        raise InputError(f"{name}: the file is empty")
    headers, texts, line = [], [], before.count("\n") + 1
    for block in blocks:
        header, _, body = block.partition("\n")
        if bad := _NOT_DNA.search(body):
            place = line + 1 + body.count("\n", 0, bad.start())
            hint = "; this looks like protein" if bad[0].upper() in "EFILPQ" else ""
            raise InputError(f"{name}, line {place}: {bad[0]!r} is not a DNA letter{hint}")
        headers.append(header.strip())
        texts.append("".join(body.split()))
        line += block.count("\n") + 1
    names = [header.split()[0] if header else "unnamed" for header in headers]
    return Records(unique_names(names), headers, texts)
