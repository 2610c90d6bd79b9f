"""Bare matrices with or without a title: JASPAR, HOCOMOCO, Cluster-Buster, GimmeMotifs, XXmotif and others."""

import re
from collections.abc import Iterator
from dataclasses import replace

from motifdask.core.errors import InputError
from motifdask.core.motif import Motif
from motifdask.formats.motifs import cisbp, homer, uniprobe
from motifdask.formats.motifs.blocks import find_blocks
from motifdask.formats.motifs.entries import Entry, attempt
from motifdask.formats.motifs.layout import Block, by_position, positions
from motifdask.formats.motifs.matrix import log10_of, make_motif

_NAME_KEY = re.compile(r"(?i)(?:motif[ _]?)?(?:name|id) ?[:=]\s*+(?=\S)|>letter-probability matrix (?=[^\s:]++[^:]*+:)")
_NO_NAME = re.compile(
    r"(?i)(?!Motif \d+:)[a-z ]++[:=]\s|[^\s,;]*+[,;][^,;]*+[,;]"
    r"|(?=[a-z -]*+[.:]?$).*\b(?:matrix|frequenc(?:y|ies)|probabilit(?:y|ies)|counts?|positions?)\b"
)
"""A remark such as `width = 6`, the heads of columns, or a caption."""


def recognises(text: str) -> bool:
    """Look for a matrix whose bases are named or whose positions have like sums, as a table of regions has neither."""
    try:
        blocks = [block for block in find_blocks(text.rpartition("\n")[0] + "\n0 0", "", 1) if not block.fault]
    except InputError:
        return False
    return any(block.row_bases or block.column_order or ">" in "".join(block.titles) for block in blocks)


def read(text: str, origin: str, first: int) -> Iterator[Entry]:
    """Read every matrix in `text`. One without a title has no name."""
    blocks = uniprobe.probabilities_only(find_blocks(text, origin, first))
    layouts = [None if block.fault else homer.title(block) is not None or by_position(block) for block in blocks]
    agreed = set(layouts) - {None}
    usual = agreed.pop() if len(agreed) == 1 else None
    for block, layout in zip(blocks, layouts, strict=True):
        yield block.fault or attempt(_motif, block, usual if layout is None else layout)


def _motif(block: Block, rows_are_positions: bool | None) -> Motif:
    titles = block.titles
    name, description = homer.title(block) or cisbp.title(titles) or uniprobe.title(titles) or _title(titles)
    motif = make_motif(name, positions(block, rows_are_positions), block.place, description)
    if block.rna:
        motif = replace(motif, rna=True, strands=1)
    evalue = re.search(r"E-Value: (\S+)", description)
    return replace(motif, log10_evalue=log10_of(evalue[1])) if evalue else motif


def _title(titles: list[str]) -> tuple[str, str]:
    marked = [title for title in titles if title.startswith(">")]
    keyed = [title[key.end() :].partition(": ")[0] for title in marked or titles if (key := _NAME_KEY.match(title))]
    bare = [title for title in titles[-1:] if not _NO_NAME.match(title[:200])]
    line = next(iter(keyed or [title[1:] for title in marked] or bare), "")
    name, *rest = re.sub(r"^Motif (\d+):", r"Motif_\1", line).split() or [""]
    return name.strip('"'), " ".join(rest).strip('"')
