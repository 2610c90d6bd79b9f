"""Bare matrices with or without a title: JASPAR, HOMER, CIS-BP, UniPROBE, HOCOMOCO, spreadsheets and others."""

import contextlib
import functools
import re
from collections.abc import Iterator
from dataclasses import replace

from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.formats.motifs.blocks import find_blocks
from motifdask.formats.motifs.cells import bases_in
from motifdask.formats.motifs.entries import Entry, attempt
from motifdask.formats.motifs.layout import Block, layouts, motif_of, values_of
from motifdask.formats.motifs.matrix import even, log10_of

_DERIVED = ("energy matrix", "reverse complement", "enrichment score matrix")
_CISBP = ("Motif", "TF Name", "RBP Name", "Gene")
_FIELD = re.compile(rf"({'|'.join(_CISBP)})[\s,;]+(\S+)")
_UNIPROBE = re.compile(r"(?:Gene|Protein):\s*+(\S+)(.*)")
_SEED = re.compile(r"\d+\s+([ACGT.]{4,})\s+\S+()")
_NAME_KEY = re.compile(r"(?i)(motif[ _]?|#)?(name|id) ?[:=]\s*+(?=\S)|>letter-probability matrix (?=[^\s:]++[^:]*+:)")
_NO_NAME = re.compile(
    r"(?i)(?!Motif \d+:)[a-z ]++[:=]\s|[^\s,;]*+[,;][^,;]*+[,;]|(\"?[a-z]++\"?[\t|]){3}"
    r"|(?=[a-z ,;-]*+[.:]?$).*\b(matrix|frequenc(y|ies)|probabilit(y|ies)|counts?|pos|positions?|results?|values)\b"
)
"""A remark such as `width = 6`, the heads of columns, or a caption that says what the numbers are."""
_PROSE = re.compile(r'"?((?!Motif \d+:)[A-Za-z][a-z]{3,}[.,]?\s|[^\s\d]++\s(.*\s)?[a-z]{2,}\s|.*\s(of|for|from)\s)')
"""Starts with an ordinary word, or goes on like a sentence."""
_HOMER = re.compile(r"(?i)> *[ACGTURYSWKMBDHVNX]++(?: *\t([^\t]*+)\t|\s++(\S++)\s)\s*+[+-]?[\d.]++(e\S+)?(\s|$)")
"""A title of consensus, name and threshold."""


def recognises(text: str) -> bool:
    """Look for a matrix. A table of regions names no bases, and has large numbers with unlike sums."""
    with contextlib.suppress(InputError):
        for block in find_blocks(text.rpartition("\n")[0], "", 1):  # The last line may be cut.
            named = bases_in(block.head) or block.row_bases or ">" in "".join(block.titles)
            for values in map(values_of, layouts(block).values()):
                if named or (len(values) > 2 and (even(values.sum(1)) or abs(values).max() < 30)):
                    return True
    return False


def read(text: str, origin: str, first: int) -> Iterator[Entry]:
    """Read every matrix in `text`. One without a title has no name."""
    blocks = _probabilities_only(find_blocks(text, origin, first))
    usual = functools.cache(lambda: {tall for choice in map(layouts, blocks) if len(choice) == 1 for tall in choice})
    among_others = len({title.split()[0] for block in blocks for title in block.titles[-1:]}) > 1
    for block in blocks:
        homer = not block.row_bases and _HOMER.match("".join(block.titles[-1:]))
        name, description = ((homer[1] or homer[2] or "").strip(), "") if homer else _name(block.titles, among_others)
        entry = attempt(motif_of, block, name, description, (lambda: {True}) if homer else usual)
        evalue = re.search(r"E-Value: (\S+)", description)
        yield replace(entry, log10_evalue=log10_of(evalue[1])) if evalue and isinstance(entry, Motif) else entry


def _probabilities_only(blocks: list[Block]) -> list[Block]:
    """Seed-and-Wobble gives each motif four times. Keep its probabilities, under the titles of the first."""
    headings = ["".join(block.titles[-1:]).lower() for block in blocks]
    kept, titles = [], list[str]()
    for block, heading in zip(blocks, headings, strict=True):
        titles += block.titles[:-1] if heading.startswith((*_DERIVED, "probability matrix")) else block.titles
        if not heading.startswith(_DERIVED):
            kept.append(replace(block, titles=titles))
            titles = []
    return kept if "probability matrix" in headings else blocks


def _name(titles: list[str], among_others: bool) -> tuple[str, str]:
    """Give a name, or none, and a description. Prose is a caption, unless it tells its matrix from others."""
    fields = {match[1]: match[2] for match in map(_FIELD.fullmatch, titles) if match}
    if fields and not (len(titles) == 1 and fields.get("Motif", "").rstrip(":").isdigit()):
        names = [fields[key] for key in _CISBP if key in fields]
        return names[0], "".join(names[1:2])
    if match := next(filter(None, [*map(_UNIPROBE.match, titles), *map(_SEED.fullmatch, titles)]), None):
        return match[1], " ".join(match[2].split())
    marked = [title for title in titles if title.startswith(">")]
    keyed = [title[key.end() :].partition(": ")[0] for title in marked or titles if (key := _NAME_KEY.match(title))]
    last = "".join(titles[-1:])
    bare = "" if _NO_NAME.match(last[:200]) or (_PROSE.match(last[:200]) and not among_others) else last
    line = next(iter(keyed or [title[1:] for title in marked]), bare)
    name, *rest = re.sub(r"^Motif (\d+):", r"Motif_\1", line).split() or [""]
    return name.strip('"'), " ".join(rest).strip('"')
